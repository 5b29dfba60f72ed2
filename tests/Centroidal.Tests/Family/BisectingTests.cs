namespace Centroidal.Tests;

public class BisectingTests
{
    [Fact]
    public void The_tree_has_each_split_at_the_inertia_before_it()
    {
        var result = BisectingKMeans.Fit(Sample.Column(0, 1, 2, 10, 12, 1000), new(3));
        Assert.Equal([1, 11, 1000], result.Centroids.ToValues());
        Assert.Equal(4, result.Inertia);
        Assert.Equal([(0, 1, 5), (2, 3, 6)], result.Merges.Select(split =>
            (Math.Min(split.Left, split.Right), Math.Max(split.Left, split.Right), split.Size)));
        Family.Close(
            [25 + 16 + 9 + 25 + 49, 1_000_249 - (1025 * 1025 / 6.0)], result.Merges.Select(split => split.Height));
    }

    [Fact]
    public void The_strategy_chooses_the_cluster_and_passes_over_identical_rows()
    {
        var rows = Sample.Column(0, 0, 1, 1, 1, 1000, 1020);
        Assert.Equal([5, 1, 1], BisectingKMeans.Fit(rows, new(3)).Sizes.ToArray());
        Assert.Equal(
            [3, 2, 2], BisectingKMeans.Fit(rows, new(3) { Strategy = BisectingStrategy.LargestSize }).Sizes.ToArray());
        Assert.Equal([3, 2, 1, 1],
            BisectingKMeans.Fit(rows, new(4) { Strategy = BisectingStrategy.LargestSize }).Sizes.ToArray());
        Assert.Empty(BisectingKMeans.Fit(rows, new(1)).Merges);
        Family.Refused(() => BisectingKMeans.Fit(rows, new(5)), "5", "4");
        Family.Refused(() =>
            BisectingKMeans.Fit(rows, new(1) { InitialCentroids = Sample.Column(1) }), "starting centres");
    }

    [Fact]
    public void Weights_count_and_a_row_without_any_does_not() => Assert.Equal(
        [0.25, 10.5], BisectingKMeans.Fit(Sample.Column(0, 1, 10, 11, 1e9).WithWeights([3, 1, 1, 1, 0]), new(2))
            .Centroids.ToValues());

    [Theory]
    [InlineData("blobs", "euclidean", 20)]
    [InlineData("ties", "euclidean", 2)]
    [InlineData("two worlds", "euclidean", 9)]
    [InlineData("outlier", "euclidean", 5)]
    [InlineData("blobs", "cosine", 5)]
    [InlineData("blobs", "dot", 5)]
    [InlineData("ties", "manhattan", 3)]
    [InlineData("blobs", "minkowski:3", 2)]
    public void Rows_have_their_nearest_centre_and_the_tree_rises(string kind, string metric, int dimensions)
    {
        var rows = Awkward.Rows(kind, 5000, dimensions, single: true);
        var options = new BisectingOptions(13) { Metric = Metric.Parse(metric), Restarts = 2 };
        var result = BisectingKMeans.Fit(rows, options);
        Family.LabelsAreNearest(rows, result);
        Family.Same(result, BisectingKMeans.Fit(rows, options with { Threads = 1 }));
        Assert.Equal(
            Enumerable.Range(0, 24), result.Merges.SelectMany(split => new[] { split.Left, split.Right }).Order());
        Assert.All(result.Merges, (split, i) => Assert.True(Math.Max(split.Left, split.Right) < 13 + i));
        Assert.Equal(result.Merges.Select(split => split.Height).Order(), result.Merges.Select(split => split.Height));
        Assert.Equal(5000, result.Merges[^1].Size);
    }
}
