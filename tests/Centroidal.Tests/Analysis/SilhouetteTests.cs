namespace Centroidal.Tests;

[Trait("Area", "Kernel")]
public class SilhouetteTests
{
    [Fact]
    public void A_small_case_gives_the_values_worked_out_by_hand()
    {
        var silhouette = Silhouette.Of(Sample.Column(0, 1, 5, 7, 20), [9, 9, 4, 4, 1_000_000]);
        Near.Equal([5.0 / 6, 0.8, 2.5 / 4.5, 4.5 / 6.5, 0], silhouette.Values);
        Assert.Equal([(4, 2), (9, 2), (1_000_000, 1)], silhouette.Clusters.Select(x => (x.Cluster, x.Size)));
        Assert.Equal(((5.0 / 6) + 0.8) / 2, silhouette.Clusters[1].Mean, 1e-15);
        Assert.Equal(silhouette.Values.Average(), silhouette.Mean, 1e-15);
        Assert.Empty(silhouette.Warnings);
        Assert.Equal(0, Silhouette.Of(Sample.Column(3, 3, 3, 3), [0, 0, 1, 1]).Mean);
    }

    [Theory]
    [InlineData("euclidean", 1300, 3, 2)]
    [InlineData("euclidean", 150, 1, 90)]
    [InlineData("euclidean", 250, 700, 2)]
    [InlineData("cosine", 131, 11, 5)]
    [InlineData("manhattan", 131, 8, 5)]
    [InlineData("minkowski:3", 77, 5, 4)]
    [InlineData("minkowski:1.5", 77, 9, 4)]
    public void Every_metric_and_shape_matches_a_plain_loop(string name, int count, int dimensions, int clusters)
    {
        var (metric, random) = (Metric.Parse(name), new Random(count));
        var points = Sample.Blobs(count, dimensions, clusters, single: dimensions % 2 == 1, side: 4);
        int[] labels = [.. Enumerable.Range(0, count).Select(row => random.Next(4) == 0 ? 0 : row % clusters)];
        var silhouette = Silhouette.Of(points, labels, new() { Metric = metric, Threads = 3 });
        Near.Equal(PlainValues(points, labels, metric), silhouette.Values);
        Assert.Equal<double>(
            silhouette.Values, Silhouette.Of(points, labels, new() { Metric = metric, Threads = 1 }).Values);
    }

    [Fact]
    public void Awkward_values_lose_no_digits()
    {
        int[] labels = [.. Enumerable.Range(0, 120).Select(row => row % 18)];
        foreach (var (kind, single) in Awkward.Kinds.SelectMany(kind => new[] { (kind, true), (kind, false) }))
        {
            var points = Awkward.Rows(kind, 120, 10, single);
            Near.Equal(PlainValues(points, labels, default), Silhouette.Of(points, labels).Values);
        }
    }

    [Fact]
    public void Weights_are_repeats_or_shares()
    {
        var points = Sample.Blobs(100, 3, 4, side: 5);
        int[] labels = [.. Enumerable.Range(0, 100).Select(row => row == 0 ? 7 : row % 4)];
        var weighted = Silhouette.Of(points.WithWeights(Repeated.Weights(100)), labels);
        var repeated = Silhouette.Of(points.Take(Repeated.Rows(100)), Repeated.Labels(labels));
        Near.Equal(repeated.Values, Repeated.Rows(100).Select(row => weighted.Values[row]));
        Assert.Equal(repeated.Mean, weighted.Mean, 1e-13);
        Assert.All(weighted.Values, value => Assert.InRange(value, -1, 1));
        var shares = points.WithWeights([.. Enumerable.Repeat(0.01, 100)]);
        Near.Equal(Silhouette.Of(points, labels).Values, Silhouette.Of(shares, labels).Values);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("minkowski:3")]
    public void A_distant_row_without_weight_changes_nothing(string name)
    {
        var options = new SilhouetteOptions { Metric = Metric.Parse(name) };
        var points = Sample.Column(0, 1, 5, 7, 1e130).WithWeights([1, 1, 1, 1, 0]);
        var expected = Silhouette.Of(Sample.Column(0, 1, 5, 7), [0, 0, 1, 1], options).Mean;
        Assert.Equal(expected, Silhouette.Of(points, [0, 0, 1, 1, 1], options).Mean, 1e-14);
    }

    [Fact]
    public void Noise_is_counted_or_left_out_and_the_result_says_which()
    {
        var points = Sample.Column(0, 1, 5, 7, 2, 30);
        var counted = Silhouette.Of(points, [0, 0, 1, 1, -1, -1]);
        Assert.Equal(Silhouette.Of(points, [0, 0, 1, 1, 2, 2]).Mean, counted.Mean, 1e-15);
        Assert.Equal(["The silhouette counts the 2 rows of noise as a cluster."], counted.Warnings);

        var excluded = Silhouette.Of(points, [0, 0, 1, 1, -1, -1], new() { Noise = NoiseRule.Exclude });
        Assert.Equal(Silhouette.Of(Sample.Column(0, 1, 5, 7), [0, 0, 1, 1]).Mean, excluded.Mean);
        Assert.True(double.IsNaN(excluded.Values[4]));
        Assert.Equal(["The silhouette leaves out the 2 rows of noise."], excluded.Warnings);
    }

    [Fact]
    public void A_sample_is_announced_and_close_and_keeps_a_tiny_cluster()
    {
        var points = Sample.Blobs(6000, 2, 3, side: 9);
        int[] labels = [.. Enumerable.Range(0, 6000).Select(row => row < 3 ? 3 : row % 3)];
        var exact = Silhouette.Of(points, labels, new() { SampleSize = 6000 });
        var sampled = Silhouette.Of(points, labels, new() { SampleSize = 1000 });
        Assert.True(sampled.IsSampled && !exact.IsSampled);
        Assert.InRange(sampled.ScoredCount, 1000, 1003);
        Assert.Equal(sampled.ScoredCount, sampled.Values.Count(double.IsFinite));
        Assert.All(sampled.Values.Take(3), value => Assert.True(double.IsFinite(value)));
        Assert.Equal(exact.Mean, sampled.Mean, 0.03);
        Assert.Contains("of the 6,000 rows", Assert.Single(sampled.Warnings));
    }

    [Fact]
    public void Memory_grows_only_with_the_rows()
    {
        var points = Sample.Uniform(20_000, 8);
        int[] labels = [.. Enumerable.Range(0, points.Count).Select(row => row % 500)];
        var before = GC.GetAllocatedBytesForCurrentThread();
        Silhouette.Of(points, labels, new() { Threads = 1 });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200L * points.Count);
    }

    [Fact]
    public void What_cannot_be_scored_is_refused_with_the_cause()
    {
        var points = Sample.Column(0, 1, 5);
        Assert.Contains("at least 2 clusters", Refusal(points, [0, 0, 0]));
        Assert.Contains("at least 2 rows", Refusal(points, [0, 1, 2]));
        Assert.Contains("2 labels for 3 rows", Refusal(points, [0, 1]));
        Assert.Contains("Count the noise", Refusal(points, [0, 0, -1], new() { Noise = NoiseRule.Exclude }));
        Assert.Contains("dot product", Refusal(points, [0, 0, 1], new() { Metric = Metric.Dot }));
        Assert.StartsWith("Row 2 holds NaN in column 1", Refusal(Sample.Column(0, double.NaN, 5), [0, 0, 1]));
        Assert.Throws<OperationCanceledException>(() => Silhouette.Of(points, [0, 0, 1], null, null, new(true)));
    }

    private static string Refusal(Points points, int[] labels, SilhouetteOptions? options = null) =>
        Assert.Throws<ClusteringException>(() => Silhouette.Of(points, labels, options)).Message;

    private static IEnumerable<double> PlainValues(Points points, int[] labels, Metric metric)
    {
        var rows = points.ToRows();
        var root = metric.Kind switch { MetricKind.Euclidean => 2, MetricKind.Minkowski => metric.Power, _ => 1 };
        return rows.Select((row, i) =>
        {
            var means = Enumerable.Range(0, rows.Length).Where(j => j != i).GroupBy(j => labels[j]).ToDictionary(
                group => group.Key, group => group.Average(j => Math.Pow(Plain.Cost(row, rows[j], metric), 1 / root)));
            if (!means.Remove(labels[i], out var a))
                return 0;
            var b = means.Values.Min();
            return (b - a) / Math.Max(a, b);
        });
    }
}
