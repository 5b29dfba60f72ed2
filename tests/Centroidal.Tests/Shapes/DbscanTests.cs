using System.Globalization;

namespace Centroidal.Tests;

public class DbscanTests
{
    public static TheoryData<string> Kinds => [.. Awkward.Kinds];

    [Theory, MemberData(nameof(Kinds))]
    public void Clusters_are_those_of_a_flood_fill_on_awkward_rows(string kind)
    {
        foreach (var (dimensions, single) in new[] { (2, true), (5, false), (11, true) })
            AssertExactAtManyScales(Awkward.Rows(kind, 400, dimensions, single), Metric.Euclidean);
    }

    [Theory, InlineData("cosine"), InlineData("manhattan"), InlineData("minkowski:1.5")]
    public void Other_metrics_work(string name)
    {
        AssertExactAtManyScales(Sample.Blobs(300, 3, 5), Metric.Parse(name));
        AssertExactAtManyScales(Sample.Blobs(300, 10, 5), Metric.Parse(name));
    }

    [Theory, InlineData(2, 45, 1), InlineData(2, 70, 2), InlineData(9, 2, 1), InlineData(9, 4, 2)]
    public void Rows_exactly_eps_apart_are_neighbours(int dimensions, int side, double eps)
    {
        var points = Sample.Grid(1200, dimensions, side);
        var distances = Naive.Distances(points);
        foreach (var minSamples in new[] { 1, 4, 25 })
            AssertExact(points, distances, new DbscanOptions { Eps = eps, MinSamples = minSamples, Threads = 4 });
    }

    [Fact]
    public void A_contested_row_joins_the_cluster_found_first_though_it_is_smaller_and_farther()
    {
        var result = Dbscan.Fit(Sample.Column(0, 1, 2, 10, 20, 29, 37, 38, 39, 39, 39), new DbscanOptions { Eps = 10 });
        Assert.Equal([1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0], result.Labels);
        Assert.Equal([1, 0, -1], result.Model.Predict(Sample.Column(20, 21, 50)));
    }

    [Theory, InlineData(2, 0.4), InlineData(10, 2.6), InlineData(2, null)]
    public void Weights_act_as_repeated_rows(int dimensions, double? eps)
    {
        var (weighted, repeated, origins) = Naive.Weigh(Sample.Blobs(500, dimensions, 4), 1);
        var options = new DbscanOptions { Eps = eps, MinSamples = 6 };
        var (result, expected) = (Dbscan.Fit(weighted, options), Dbscan.Fit(repeated, options));
        Assert.True(expected.ClusterCount > 1);
        Assert.Equal(expected.Eps, result.Eps);
        Assert.Equal(expected.Labels, origins.Select(row => result.Labels[row]));
        Assert.Equal(expected.Model.Predict(weighted), result.Labels);
    }

    [Fact]
    public void Ten_weights_of_a_tenth_make_one_sample()
    {
        var points = Sample.Column(new double[10]).WithWeights([.. Enumerable.Repeat(0.1, 10)]);
        Assert.Equal(0, Dbscan.Fit(points, new DbscanOptions { Eps = 1, MinSamples = 1 }).NoiseCount);
    }

    [Fact]
    public void Without_eps_the_knee_is_taken_and_announced()
    {
        var (blobs, noise) = (Sample.Blobs(900, 2, 1), Sample.Uniform(30, 2));
        var points = Sample.Make(930, 2, false, (row, column) =>
            row < 900 ? blobs[row, column] + (40 * (row % 3)) : 200 * noise[row - 900, column]);
        var result = Dbscan.Fit(points, new DbscanOptions());
        Assert.Equal(3, result.ClusterCount);
        Assert.InRange(result.NoiseCount, 25, 45);
        Assert.Contains($"{result.Eps.ToString(CultureInfo.InvariantCulture)} was taken from the knee",
            Assert.Single(result.Warnings));
        var curve = result.KDistances;
        Assert.Equal(
            Naive.Distances(points).Select(row => row.Order().ElementAt(4)).OrderDescending(), curve.Distances);
        Assert.Equal(
            curve.Distances.Count(distance => distance <= curve.Distances[curve.EpsIndex]), result.CoreRows.Length);
        Assert.Equal(curve.Distances, Dbscan.KDistances(points, new DbscanOptions { Eps = 9 }).Distances);
        Assert.Equal(result.Labels, Dbscan.Fit(points, new DbscanOptions { Eps = result.Eps }).Labels);
        Assert.Equal(result.Labels, Dbscan.Fit(points.Map(value => value * 1e-9), new DbscanOptions()).Labels);
    }

    [Fact]
    public void On_the_moons_dbscan_is_right_though_k_means_has_the_better_silhouette()
    {
        var table = File.ReadLines(Repository.PublicData("tutorial/moons.csv")).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .ToArray();
        var columns =
            ColumnStatistics.Of(MetricView.Of(Sample.Rows(table), default, new FitContext()), new FitContext());
        var points = Sample.Make(table.Length, 2, false, (row, i) => table[row][i] / Math.Sqrt(columns.Variance[i]));
        (double Ari, double Silhouette) Scores(ClusteringResult result) => (
            Math.Round(Contingency.Of([.. table.Select(row => (int)row[2])], result.Labels).AdjustedRandIndex, 2),
            Math.Round(Silhouette.Of(points, result.Labels).Mean, 2));
        Assert.Equal((1, 0.38), Scores(Dbscan.Fit(points, new DbscanOptions { Eps = 0.3 })));
        Assert.Equal((1, 0.38), Scores(Dbscan.Fit(points, new DbscanOptions())));
        Assert.Equal((0.47, 0.5), Scores(KMeans.Fit(points, new KMeansOptions(2) { Restarts = 10 })));
    }

    [Fact]
    public void A_flat_curve_is_said_to_have_no_knee()
    {
        var result = Dbscan.Fit(Sample.Make(40, 1, false, (row, _) => row % 2), new DbscanOptions());
        Assert.Equal([20, 20], result.Sizes);
        Assert.Contains("no knee", Assert.Single(result.Warnings));
    }

    [Theory, InlineData(0.5), InlineData(1e-6)]
    public void A_saved_model_repeats_the_labels_even_if_all_is_noise(double eps)
    {
        var points = Sample.Blobs(200, 2, 3, single: true);
        var result = Dbscan.Fit(points, new DbscanOptions { Eps = eps, Metric = Metric.Manhattan });
        Assert.Equal(result.Labels, Naive.Reload(result.Model, DbscanModel.Read).Predict(points));
        Assert.Equal(result.ClusterCount == 0, result.Warnings.Any(warning => warning.Contains("Every row is noise")));
        Assert.Throws<InvalidDataException>(() =>
            Naive.Reload(result.Model, DbscanModel.Read, text => text.Replace("\"dimensions\":2", "\"dimensions\":0")));
        Assert.Throws<InvalidDataException>(() =>
            Naive.Reload(result.Model, DbscanModel.Read, text => text.Replace("\"eps\":", "\"eps\":-")));
    }

    [Fact]
    public void Huge_neighbourhoods_are_neither_stored_nor_walked()
    {
        var points =
            Sample.Make(200_000, 2, true, (row, column) => (row % 2 * 5000) + (column == 0 ? row % 997 : row % 991));
        var result = Dbscan.Fit(points, new DbscanOptions { Eps = 900 });
        Assert.Equal([100_000, 100_000], result.Sizes);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        var three = Sample.Column(1, 2, 3);
        Naive.Refused("above 0", () => Dbscan.Fit(three, new DbscanOptions { Eps = 0 }));
        Naive.Refused("at least 1", () => Dbscan.Fit(three, new DbscanOptions { MinSamples = 0 }));
        Naive.Refused("only 3 rows", () => Dbscan.Fit(three, new DbscanOptions()));
        Naive.Refused("dot product", () => Dbscan.Fit(three, new DbscanOptions { Metric = Metric.Dot }));
        Naive.Refused(
            "Row 1 ", () => Dbscan.Fit(three, new DbscanOptions { Eps = 1 }).Model.Predict(Sample.Column(double.NaN)));
    }

    private static void AssertExactAtManyScales(Points points, Metric metric)
    {
        var distances = Naive.Distances(points, metric);
        foreach (var rank in new[] { 2, 5, 60 })
        {
            var eps = distances.Select(row => row.Order().Where(distance => distance > 0).ElementAt(rank)).Order()
                .ElementAt(150);
            AssertExact(points, distances, new DbscanOptions { Eps = eps * 1.001, Metric = metric });
        }
    }

    private static void AssertExact(Points points, double[][] distances, DbscanOptions options)
    {
        var (labels, cores) = Naive.Dbscan(distances, options.Eps.Value, options.MinSamples);
        var result = Dbscan.Fit(points, options);
        Assert.Equal(cores, result.CoreRows);
        Assert.Equal(Naive.Partition(labels), Naive.Partition(result.Labels));
        Assert.Equal(result.Sizes.OrderDescending(), result.Sizes);
        Assert.Equal(result.Labels, result.Model.Predict(points));
    }
}
