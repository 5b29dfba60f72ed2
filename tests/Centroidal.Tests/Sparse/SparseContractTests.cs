using static Centroidal.Tests.ContractTests;

namespace Centroidal.Tests;

/// <summary>The rules of <see cref="ContractTests"/> on sparse rows.</summary>
public class SparseContractTests
{
    /// <summary>The methods that read sparse rows as they are.</summary>
    private static readonly string[] Sparse =
        ["kmeans", "kmeans random", "kmeans parallel", "kmeans thorough", "kmeans cosine", "minibatch", "bisecting"];

    public static TheoryData<string> All => [.. Methods.Keys];

    public static TheoryData<string> Names => [.. Sparse];

    [Theory]
    [MemberData(nameof(All))]
    public void Small_sparse_rows_are_fitted_and_labelled_as_dense_ones(string name)
    {
        var dense = Sample.Blobs(200, 6, 4).Map(x => x < 6 ? 0 : x);
        ClusteringResult expected = Fit(name, dense), actual = Fit(name, dense.ToSparse());
        Assert.Equal(expected.Labels.AsEnumerable(), actual.Labels);
        Assert.Equal(expected.Model?.Predict(dense), expected.Model?.Predict(dense.ToSparse()));
        Assert.Equal(expected.Model?.Predict(dense.Slice(0, 2)), expected.Model?.Predict(dense.ToSparse().Slice(0, 2)));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Rows_too_wide_for_a_dense_copy_are_fitted_or_refused(string name)
    {
        var points = Documents.Make(1200).Widened(250_000);
        if (Sparse.Contains(name))
        {
            var result = Fit(name, points);
            Assert.Equal(result.Labels, result.Model!.Predict(points));
            return;
        }
        var error = Assert.Throws<ClusteringException>(() => Fit(name, points));
        Assert.Contains("A dense copy of 1,200 x 250,000 values would need 1.1 GB", error.Message);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Labels_and_inertia_belong_to_the_returned_centres(string name)
    {
        var (points, metric) = (Documents.Make(), Methods[name](1).Metric);
        var fit = (KMeansResult)Fit(name, points);
        Assert.True(fit.Centroids.IsSparse);
        Assert.Equal(Plain.Labels(points, fit.Centroids, metric), fit.Labels);
        Assert.Equal(1, fit.Inertia / Plain.TotalCost(points, fit.Centroids, fit.Labels, metric), 1e-12);
        Assert.Equal(fit.Sizes.OrderDescending(), fit.Sizes);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Methods[name](1).Fit(points, new FitContext(0, null, new CancellationToken(true))));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Threads_do_not_change_a_bit(string name)
    {
        var (points, options) = (Documents.Make(5000, words: 8), Methods[name](1));
        var alone = (KMeansResult)options.Fit(points, new FitContext(1));
        var shared = (KMeansResult)options.Fit(points, new FitContext(5));
        Assert.Equal(alone.Labels.AsEnumerable(), shared.Labels);
        Assert.Equal(alone.Centroids.ToValues(), shared.Centroids.ToValues());
        Assert.Equal(alone.Inertia, shared.Inertia);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_unit_does_not_matter(string name)
    {
        var points = Documents.Make(topics: 4, words: 40, single: false);
        var expected = Fit(name, points).Labels.AsEnumerable();
        foreach (var unit in new[] { 1e-100, 3e70 })
        {
            var scaled = points.ToVectors().Select(row => SparseVector.Of(row.Row.Scaled(unit)));
            Assert.Equal(expected, Fit(name, Points.OfVectors([.. scaled], points.Dimensions, single: false)).Labels);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Weights_act_as_repeated_rows_and_zero_as_none(string name)
    {
        var (points, random) = (Documents.Make(topics: 4, words: 40, single: false), new Random(4));
        double[] weights = [.. Enumerable.Range(0, points.Count).Select(row => row == 0 ? 0.0 : random.Next(4))];
        int[] repeats = [.. weights.SelectMany((weight, row) => Enumerable.Repeat(row, (int)weight))];
        var weighted = (KMeansResult)Fit(name, points.WithWeights(weights));
        var repeated = (KMeansResult)Fit(name, points.Take(repeats));
        Assert.Equal(repeated.Labels, repeats.Select(row => weighted.Labels[row]));
        // Mini-batches sample rows, so their draws agree only in expectation.
        Assert.Equal(1, weighted.Inertia / repeated.Inertia, name == "minibatch" ? 5e-3 : 1e-6);
    }

    private static ClusteringResult Fit(string name, Points points) => Methods[name](3).Fit(points, new FitContext());
}
