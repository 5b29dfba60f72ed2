namespace Centroidal.Tests;

public class StreamedTests
{
    public static TheoryData<string, bool> Kinds =>
        [.. Awkward.Kinds.SelectMany(kind => new[] { (kind, true), (kind, false) })];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void From_the_same_start_a_stream_gives_the_fit_in_memory(string kind, bool single)
    {
        var rows = Awkward.Rows(kind, 700, 9, single);
        AssertAsInMemory(rows, new KMeansOptions(6) { InitialCentroids = rows.Take([1, 2, 3, 4, 5, 6]) });
    }

    [Theory]
    [InlineData("euclidean", EmptyClusters.Relocate)]
    [InlineData("euclidean", EmptyClusters.Drop)]
    [InlineData("euclidean", EmptyClusters.Keep)]
    [InlineData("cosine", EmptyClusters.Relocate)]
    public void Weights_and_empty_clusters_act_as_in_memory(string metric, EmptyClusters rule)
    {
        // The first batches have no weight at all.
        var weights = Enumerable.Range(0, 600).Select(row => row < 150 ? 0 : row % 4 * 0.75).ToArray();
        var rows = Sample.Blobs(600, 5, 4).WithWeights(weights);
        AssertAsInMemory(rows, new KMeansOptions(5)
        {
            InitialCentroids = rows.Take([0, 0, 1, 1, 2]),
            Metric = Metric.Parse(metric),
            EmptyClusters = rule,
        });
    }

    [Theory]
    [InlineData(Initialization.KMeansPlusPlus, "euclidean")]
    [InlineData(Initialization.Parallel, "cosine")]
    [InlineData(Initialization.Random, "euclidean")]
    public void Seeded_fits_do_not_depend_on_batches_or_threads(Initialization start, string metric)
    {
        var rows = Sample.Grid(2000, 4, 6, single: true).Map(value => value + 1);
        var options = new KMeansOptions(9) { Initialization = start, Metric = Metric.Parse(metric), Restarts = 2 };
        options = options with { SampleBudget = 0 };
        var whole = StreamedKMeans.Fit(BatchSource.Of(rows), options with { Threads = 1 });
        var cut = StreamedKMeans.Fit(BatchSource.Of(rows, 67), options with { Threads = 3 });
        Assert.Equal(whole.Centroids.ToValues(), cut.Centroids.ToValues());
        Assert.Equal(cut.Sizes.OrderDescending(), cut.Sizes);
        var labels = cut.Model.Predict(rows);
        Assert.Equal(Enumerable.Range(0, 9).Select(cluster => (long)labels.Count(cluster)), cut.Sizes);
        Assert.Equal(DiagnosticCode.Sampled, Assert.Single(cut.Diagnostics).Code);
    }

    [Fact]
    public void Seeding_finds_small_clusters_at_the_end_of_the_stream()
    {
        var noise = Sample.Uniform(5000, 2);
        var rows = Sample.Make(5000, 2, false, (row, column) => noise[row, column] + (1000 * Math.Max(row - 4996, 0)));
        var fit = StreamedKMeans.Fit(BatchSource.Of(rows, 300), new KMeansOptions(4) { SampleBudget = 0 });
        Assert.Equal([4997, 1, 1, 1], fit.Sizes.ToArray());
    }

    [Fact]
    public void A_stream_that_fits_in_the_sample_gives_the_default_fit_in_memory()
    {
        var rows = Sample.Uniform(3000, 5);
        var (expected, actual) = (KMeans.Fit(rows, new(12)), StreamedKMeans.Fit(BatchSource.Of(rows, 70), new(12)));
        Assert.Equal(expected.Inertia, actual.Inertia, expected.Inertia * 1e-3);
        Assert.Empty(actual.Warnings);
    }

    [Fact]
    public void A_far_group_that_the_sample_misses_still_gets_a_centre()
    {
        // The three rows lie between two large clusters, near the overall mean, so the sampler does not favour them.
        var noise = Sample.Uniform(60_000, 2);
        var rows =
            Sample.Make(60_000, 2, false, (row, column) => noise[row, column] + (row < 3 ? 0 : row % 2 * 2000 - 1000));
        var fit = StreamedKMeans.Fit(BatchSource.Of(rows, 5000), new KMeansOptions(3) { SampleBudget = 0 });
        Assert.Equal([29_999, 29_998, 3], fit.Sizes.ToArray());
    }

    [Fact]
    public void A_sample_with_too_few_distinct_rows_is_completed_from_the_rest()
    {
        var rows = Sample.Make(50_000, 1, false, (row, _) => row < 4 ? 0.4 + (row / 16.0) : row % 2);
        var fit = StreamedKMeans.Fit(BatchSource.Of(rows, 5000), new KMeansOptions(6) { SampleBudget = 0 });
        Assert.Equal(0, fit.Inertia);
    }

    [Fact]
    public void A_sample_stands_for_the_weight_of_all_rows()
    {
        var rows =
            Sample.Blobs(40_000, 3, 7).WithWeights([.. Enumerable.Range(0, 40_000).Select(row => row % 5 * 1.0)]);
        var pass = new StreamedPass(BatchSource.Of(rows, 1000), default, new FitContext());
        var builder = new SampleBuilder(expected: 1000);
        pass.Sample(ImportanceSampler.Of(pass.Summarise(), 4000, key: 1), builder);
        var sample = builder.Rows;
        Assert.InRange(sample.Count, 3000, 5000);
        Assert.InRange(sample.Weights.ToArray().Sum(), 76_000, 84_000);
        Assert.Equal(KMeansSteps.Mean(rows), KMeansSteps.Mean(sample), (x, y) => Math.Abs(x - y) < 0.5);
    }

    [Fact]
    public void A_stream_labels_long_rows_by_the_quantized_search_as_a_plain_loop_does()
    {
        var rows = Sample.Blobs(4000, 200, 256, single: true);
        var (centres, context) = (rows.Slice(0, 256), new FitContext());
        var batch = MetricView.Of(rows.Slice(0, 2000), default, context);
        Assert.Equal(
            ByteLanes.IsAccelerated, QuantizedLabeller.TryCreate(batch, batch.Beside(centres), context) is not null);
        var pass = new StreamedPass(BatchSource.Of(rows, 2000), default, context);
        pass.Assign(centres);
        Assert.Equal(Numbering.Sizes(Plain.Labels(rows, centres), 256).Select(size => (long)size), pass.Sizes());
    }

    [Theory]
    [InlineData(Scaling.Standard)]
    [InlineData(Scaling.MinMax)]
    [InlineData(Scaling.Unit)]
    public void A_streamed_scaler_is_the_one_in_memory(Scaling scaling)
    {
        var rows = Sample.Blobs(500, 3, 4).Map(value => value + 1e4);
        var source = BatchSource.Of(rows, 37);
        var scaled = source.Transform(source.FitScaler(scaling)).ReadBatches(default).SelectMany(Sample.ToValues);
        Assert.Equal(
            Scaler.Fit(rows, scaling).Transform(rows).ToValues(), scaled, (x, y) => Math.Abs(x - y) < 1e-10);
    }

    [Fact]
    public void What_cannot_be_done_is_refused_with_its_place()
    {
        var (rows, options) = (Sample.Uniform(100, 2), new KMeansOptions(3));
        var source = BatchSource.Of(rows, 10);
        Refused("refines only the sample", source, options with { Refinement = Refinement.Standard });
        Refused("manhattan", source, options with { Metric = Metric.Manhattan });
        var holed = Sample.Make(99, 2, true, (row, _) => row == 57 ? double.NaN : row);
        Refused("Row 58 holds NaN", BatchSource.Of(holed, 10), options);
        var scaler = Scaler.Fit(rows, Scaling.Standard);
        Refused("Row 58 holds NaN", BatchSource.Of(holed, 10).Transform(scaler), options);
        var few = BatchSource.Of(Sample.Grid(100, 1, 2), 10);
        Refused("from 2 distinct rows", few, options);
        Refused("from 2 distinct rows", few, options with { InitialCentroids = Sample.Column(0, 1, 2) });
        Refused("no rows", new Listed([]), options);
        Refused("from row 101 on", new Listed([rows, Sample.Uniform(5, 3)]), options);
        var readings = 0;
        Refused("0 when read again", new Listed(new[] { rows }.Where(_ => readings++ == 0)), options);

        static void Refused(string words, IBatchSource source, KMeansOptions options) => Assert.Contains(
            words, Assert.Throws<ClusteringException>(() => StreamedKMeans.Fit(source, options)).Message);
    }

    private static void AssertAsInMemory(Points rows, KMeansOptions options)
    {
        var expected = KMeans.Fit(rows, options);
        var source = BatchSource.Of(rows, 65);
        var actual = StreamedKMeans.Fit(source, options);
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal(expected.Labels, StreamedKMeans.Assign(actual.Model, source).SelectMany(part => part.Labels));
        Assert.Equal(expected.Sizes.Select(size => (long)size), actual.Sizes);
        Assert.Equal((expected.Iterations, expected.StopReason), (actual.Iterations, actual.StopReason));
        Assert.Equal(expected.Warnings, actual.Warnings);
        Assert.Equal(expected.Inertia, actual.Inertia, expected.Inertia * 1e-12);
    }

    private sealed class Listed(IEnumerable<Points> batches) : IBatchSource
    {
        public IEnumerable<Points> ReadBatches(CancellationToken cancellationToken) => batches;
    }
}
