namespace Centroidal.Tests;

public class SparsePointsTests
{
    [Fact]
    public void Sparse_rows_are_viewed_in_place_and_read_like_dense_ones()
    {
        float[] values = [1, 2, 0, 3];
        var points = Points.WrapSparse(values, [0, 3, 1, 2], [0, 2, 2, 4], 4).WithWeights([1, 2, 3]);
        values[0] = 5;

        float[][] expected = [[5, 0, 0, 2], [0, 0, 0, 0], [0, 0, 3, 0]];
        Assert.True(points.IsSparse);
        Assert.Equal(expected, points.ToArray());
        Assert.Equal(expected, points.ToDense().ToSparse().ToArray());
        Assert.Equal([1.0, 2, 3], points.ToDense().ToSparse().Weights.ToArray());
        Assert.Equal((2, 0), (points[0, 3], points[0, 2]));
        Assert.Equal([2], points.GetSparseRow(2).Columns);
        Assert.Equal([5.0, 2], points.ToDense().GetSparseRow(0).Values);
        Assert.Equal([0, 0, 3, 0, 5, 0, 0, 2], points.Take([2, 0]).ToValues());
        Assert.Equal([3.0, 1], points.Take([2, 0]).Weights.ToArray());
        Assert.Equal([0, 0, 0, 0, 0, 0, 3, 0], points.Slice(1, 2).ToValues());
        Assert.Throws<ArgumentOutOfRangeException>(() => points[3, 0]);
        Assert.Throws<ArgumentOutOfRangeException>(() => points[0, 4]);
    }

    [Fact]
    public void Columns_out_of_order_are_sorted_in_a_copy_and_repeats_are_added()
    {
        int[] columns = [2, 0, 2, 1];
        var points = Points.WrapSparse<double>([1, 2, 4, 8], columns, [0, 3, 4], 3);
        Assert.Equal([2, 0, 5, 0, 8, 0], points.ToValues());
        Assert.Equal([2, 0, 2, 1], columns);
    }

    [Theory]
    [InlineData(new[] { 0 }, new[] { 0, 2 }, "1 column indices for 2 values")]
    [InlineData(new[] { 0, 1 }, new[] { 1, 2 }, "must run from 0")]
    [InlineData(new[] { 0, 1 }, new[] { 0, 1 }, "must run from 0")]
    [InlineData(new[] { 0, 1 }, new int[0], "must run from 0")]
    [InlineData(new[] { 0, 1 }, new[] { 0, 3, 2 }, "Row 2 starts at value 3")]
    [InlineData(new[] { 0, 3 }, new[] { 0, 1, 2 }, "Row 2 has a value at the column index 3")]
    [InlineData(new[] { -1, 0 }, new[] { 0, 2 }, "column index -1")]
    public void Arrays_that_disagree_are_refused(int[] columns, int[] starts, string expected) => Assert.Contains(
        expected,
        Assert.Throws<ClusteringException>(() => Points.WrapSparse<float>([1, 2], columns, starts, 3)).Message);

    [Fact]
    public void A_bad_value_is_named_by_its_row_and_its_column()
    {
        var rows = Documents.Make().ToVectors();
        rows[76] = new SparseVector([3, 4000], [1, double.NaN]);
        var points = Points.OfVectors(rows, 9_003, single: true);
        var model = KMeansModel.FromCentroids(points.Slice(0, 3));
        Action[] calls =
        [
            () => KMeans.Fit(points, 3), () => KMeans.Fit(points, new KMeansOptions(3) { Metric = Metric.Cosine }),
            () => MiniBatchKMeans.Fit(points, new MiniBatchOptions(3)), () => model.Predict(points),
            () => model.Distances(points), () => Dispersion.Of(points, new int[points.Count]),
        ];
        Assert.All(calls, call =>
            Assert.StartsWith("Row 77 holds NaN in column 4001", Assert.Throws<ClusteringException>(call).Message));
    }

    [Fact]
    public void Statistics_are_those_of_the_dense_rows()
    {
        var points = Documents.Make(unit: false).Map(x => x == 2 ? -3 : x).WithWeights(Documents.Weights(500));
        ColumnStatistics expected = Of(points), actual = Of(points.ToSparse());
        Assert.Equal(expected.Minimum, actual.Minimum);
        Assert.Equal(expected.Maximum, actual.Maximum);
        Assert.Equal(expected.Mean, actual.Mean, (x, y) => Math.Abs(x - y) < 1e-13);
        Assert.Equal(expected.Variance, actual.Variance, (x, y) => Math.Abs(x - y) < 1e-13);

        static ColumnStatistics Of(Points rows) =>
            ColumnStatistics.Of(MetricView.AsStored(rows, default, new FitContext()), new FitContext());
    }

    [Fact]
    public void The_other_calls_answer_as_they_do_for_dense_rows()
    {
        var dense = Sample.Blobs(80, 4, 3).Map(x => x < 5 ? 0 : x);
        int[] labels = [.. Enumerable.Range(0, 80).Select(row => row % 3)];
        double[] ones = [.. labels.Select(_ => 1.0)];
        Func<Points, object>[] calls =
        [
            rows => NearestNeighbors.Find(rows, rows.Slice(0, 5), new NeighborOptions(3)).Indices(4).ToArray(),
            rows => SoftKMeans.Fit(dense, new SoftOptions(3)).Model.Memberships(rows).ToValues(),
            rows => GaussianMixture.Fit(dense, new GaussianMixtureOptions(3)).Model.LogDensities(rows),
            rows => Hdbscan.Fit(dense, new HdbscanOptions()).Model.Strengths(rows),
            rows => HierarchicalKMeans.Fit(dense, new HierarchicalOptions([3, 2])).Model.PredictLevels(rows),
            rows => CapacitatedKMeans.Fit(dense, new CapacitatedOptions(3, 30)).Model.Predict(rows, ones),
            rows => Dbscan.KDistances(rows, new DbscanOptions()).Distances.ToArray(),
            rows => KMeansSteps.Update(rows, labels, KMeansSteps.PlusPlus(rows, 3)).ToValues(),
            rows => StreamedKMeans.Fit(BatchSource.Of(rows, 30), new KMeansOptions(3)).Inertia,
            rows => ChooseK.Run(rows, new PipelineOptions(new KMeansOptions(2))).Suggested,
            rows => Pipeline.Fit(dense, new PipelineOptions(new KMeansOptions(3))).Model!.Diagnose(rows).Count,
            rows => Batch.Fit([rows, rows], new KMeansOptions(3))[1].Labels.ToArray(),
            .. new[] { Metric.Dot, Metric.Manhattan }.Select(metric => (Func<Points, object>)(rows =>
                KMeansModel.FromCentroids(rows.Slice(0, 3), metric).Distances(rows).ToValues())),
        ];
        Assert.All(calls, call => Assert.Equal(call(dense), call(dense.ToSparse())));
    }

    [Fact]
    public void Steps_take_a_dense_copy_or_refuse()
    {
        var dense = Sample.Grid(60, 5, 3);
        StepOptions[] steps =
            [new PcaOptions(2), new LogOptions(), .. Enum.GetValues<Scaling>().Select(kind => new ScalerOptions(kind))];
        foreach (var step in steps)
        {
            var options = new PipelineOptions(new KMeansOptions(3)) { Steps = [step, new PcaOptions(2)] };
            var (expected, actual) = (Pipeline.Fit(dense, options), Pipeline.Fit(dense.ToSparse(), options));
            Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
            Assert.Equal(expected.Labels, expected.Model!.Predict(dense.ToSparse()));
            Assert.Equal(expected.Transformed.ToValues(), actual.Model!.Transform(dense.ToSparse()).ToValues());
            var error = Assert.Throws<ClusteringException>(() => Pipeline.Fit(dense.Widened(3_000_000), options));
            Assert.Contains("A dense copy of 60 x 3,000,000 values would need 1.3 GB", error.Message);
        }
    }
}
