namespace Centroidal.Tests;

/// <summary>What methods that sample, restart or split must not get wrong.</summary>
public class FarGroupTests
{
    public static TheoryData<string, int> Cases =>
        [.. new[] { "minibatch", "bisecting", "balanced" }.SelectMany(
            method => new[] { 0, 1, 2 }.Select(seed => (method, seed)))];

    [Theory, MemberData(nameof(Cases))]
    public void Two_far_rows_among_many_get_a_centre(string method, int seed)
    {
        var rows = Sample.Make(10_002, 1, false, (row, _) => row < 10_000 ? row % 10 : 10_000);
        var fit = Fit(method, rows, 2, seed);
        Assert.Equal([10_000, 2], fit.Sizes.ToArray());
        Assert.Equal(82_500, fit.Inertia, 100.0);
    }

    [Theory, MemberData(nameof(Cases))]
    public void Several_far_groups_in_many_dimensions_get_centres(string method, int seed)
    {
        var blobs = Sample.Blobs(40_000, 12, 4, single: true);
        var rows = Sample.Make(40_000, 12, true,
            (row, column) => blobs[row, column] + (row % 10_000 < 3 && column == row / 10_000 ? 5000 : 0));
        var fit = Fit(method, rows, 8, seed);
        Assert.Equal([3, 3, 3, 3], fit.Sizes.Skip(4));
        Assert.Equal(fit.Model.Predict(rows), fit.Labels);
    }

    [Fact]
    public void Bisecting_finds_topics_in_long_sparse_rows()
    {
        // Each row has 12 words: half from its topic's 100, and half from 400 that all topics share.
        var (random, values) = (new Random(3), new double[400, 800]);
        for (var row = 0; row < 400; row++)
        {
            for (var word = 0; word < 12; word++)
                values[row, word < 6 ? (row % 4 * 100) + random.Next(100) : 400 + random.Next(400)] = 1;
        }
        Assert.All(BisectingKMeans.Fit(Points.Wrap(values), new(4)).Sizes, size => Assert.InRange(size, 85, 115));
    }

    [Fact]
    public void More_restarts_never_cost_more()
    {
        var rows = Sample.Uniform(300, 20).Map(value => value - 0.5);
        for (var seed = 0; seed < 6; seed++)
        {
            var costs = new[] { 1, 2, 4, 8 }.Select(restarts =>
                KMeans.Fit(rows, new(12) { Metric = Metric.Cosine, Seed = seed, Restarts = restarts }).Cost).ToArray();
            Assert.Equal(costs.OrderDescending(), costs);
        }
    }

    [Theory]
    [InlineData(0), InlineData(1), InlineData(2), InlineData(3)]
    public void Clusters_of_equal_size_are_numbered_by_their_first_row(int seed)
    {
        var (rows, options) = (Sample.Column(5, 0, 9, 0.1, 9.1, 5.1), new KMeansOptions(3) { Seed = seed });
        int[] expected = [0, 1, 2, 1, 2, 0];
        Assert.Equal(expected, KMeans.Fit(rows, options).Labels);
        Assert.Equal(expected, KMedoids.Fit(rows, new(3) { Seed = seed }).Labels);
        Assert.Equal(expected, Fit("bisecting", rows, 3, seed).Labels);
        var streamed = StreamedKMeans.Fit(BatchSource.Of(rows, 2), options with { Refinement = Refinement.None });
        Assert.Equal(expected, streamed.Model.Predict(rows));
    }

    private static KMeansResult Fit(string method, Points rows, int k, int seed) => method switch
    {
        "minibatch" => MiniBatchKMeans.Fit(rows, new(k) { Seed = seed }),
        "bisecting" => BisectingKMeans.Fit(rows, new(k) { Seed = seed }),
        _ => BalancedKMeans.Fit(rows, new(k) { Seed = seed }),
    };
}
