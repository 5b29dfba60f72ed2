namespace Centroidal.Tests;

public class BalancedTests
{
    [Fact]
    public void Sizes_are_more_even_than_plain_k_means_gives()
    {
        var rows = Sample.Uniform(6000, 6, single: true).Map(value => Math.Log(value));
        var (balanced, plain) =
            (BalancedKMeans.Fit(rows, new(150)), KMeans.Fit(rows, new(150) { Refinement = Refinement.None }));
        Assert.True(balanced.Sizes.Sum(size => size * size) < plain.Sizes.Sum(size => size * size));
        Assert.True(balanced.Sizes.Min() > plain.Sizes.Min());
        Assert.InRange(balanced.Inertia / plain.Inertia, 0.9, 1.15);
    }

    [Fact]
    public void A_centre_that_serves_one_stray_row_is_sent_to_halve_the_largest_cluster()
    {
        var rows = Sample.Column([.. Enumerable.Range(0, 40).Select(row => row / 40.0), 3]);
        var result =
            BalancedKMeans.Fit(rows, new(2) { InitialCentroids = Sample.Column(0.5, 3), CentroidNames = ["a", "b"] });
        Assert.All(result.Sizes, size => Assert.InRange(size, 14, 27));
        Assert.Equal(["a", "b"], result.Model.Names);
    }

    [Theory]
    [InlineData("blobs", "euclidean", 40, 100)]
    [InlineData("ties", "euclidean", 2, 144)]
    [InlineData("ties", "euclidean", 6, 300)]
    [InlineData("outlier", "euclidean", 5, 50)]
    [InlineData("two worlds", "euclidean", 9, 30)]
    [InlineData("mixed scales", "euclidean", 3, 64)]
    [InlineData("blobs", "cosine", 5, 37)]
    [InlineData("blobs", "dot", 5, 20)]
    [InlineData("blobs", "euclidean", 3, 1)]
    [InlineData("blobs", "euclidean", 3, 1500)]
    public void Rows_have_their_nearest_centre_and_no_cluster_is_empty(
        string kind, string metric, int dimensions, int k)
    {
        var rows = Awkward.Rows(kind, 1500, dimensions, single: k % 2 == 0);
        var options = new BalancedOptions(k) { Metric = Metric.Parse(metric), Restarts = k == 37 ? 2 : 1 };
        var result = BalancedKMeans.Fit(rows, options);
        Family.LabelsAreNearest(rows, result);
        Assert.Equal(k, result.Sizes.Count(size => size > 0));
        Family.Same(result, BalancedKMeans.Fit(rows, options with { Threads = 1 }));
    }

    [Fact]
    public void Weights_count_and_bad_settings_are_refused()
    {
        var rows = Sample.Column(0, 1, 10, 11, 1e9).WithWeights([3, 1, 1, 1, 0]);
        Assert.Equal([0.25, 10.5], BalancedKMeans.Fit(rows, new(2)).Centroids.ToValues());
        Family.Refused(() => BalancedKMeans.Fit(rows, new(2) { Metric = Metric.Manhattan }), "manhattan");
        Family.Refused(() => BalancedKMeans.Fit(rows, new(2) { FinalIterations = -1 }), "final passes");
    }
}
