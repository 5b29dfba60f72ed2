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
        var whole = StreamedKMeans.Fit(BatchSource.Of(rows), options with { Threads = 1 });
        var cut = StreamedKMeans.Fit(BatchSource.Of(rows, 67), options with { Threads = 3 });
        Assert.Equal(whole.Centroids.ToValues(), cut.Centroids.ToValues());
        Assert.Equal(cut.Sizes.OrderDescending(), cut.Sizes);
        var labels = cut.Model.Predict(rows);
        Assert.Equal(Enumerable.Range(0, 9).Select(cluster => (long)labels.Count(cluster)), cut.Sizes);
        Assert.Contains("not refined", Assert.Single(cut.Warnings));
    }

    [Fact]
    public void Seeding_finds_small_clusters_at_the_end_of_the_stream()
    {
        var noise = Sample.Uniform(5000, 2);
        var rows = Sample.Make(5000, 2, false, (row, column) => noise[row, column] + (1000 * Math.Max(row - 4996, 0)));
        var fit = StreamedKMeans.Fit(BatchSource.Of(rows, 300), new KMeansOptions(4));
        Assert.Equal([4997, 1, 1, 1], fit.Sizes.ToArray());
    }

    [Fact]
    public void A_draw_keeps_the_rows_that_measuring_every_one_would()
    {
        var rows = Sample.Blobs(3000, 10, 7).WithWeights([.. Enumerable.Range(0, 3000).Select(row => row % 3 * 1.0)]);
        var draw = new WeightedReservoir(rows.Take([0, 1, 2, 3]).Copy(false), 25, 99);
        var costs = rows.ToRows().Select(row =>
            draw.Centres.ToRows().Min(centre => row.Zip(centre, (x, y) => (x - y) * (x - y)).Sum())).ToArray();
        var expected = Enumerable.Range(0, 3000)
            .OrderByDescending(row => draw.Rank(row, row % 3 * costs[row])).Take(25);
        var drawn = new StreamedPass(BatchSource.Of(rows, 100), default, new FitContext()).Draw(draw);
        Assert.Equal(expected, drawn.Best().Select(row => (int)row.Index));
    }

    [Fact]
    public void A_draw_of_one_row_is_in_proportion_to_weight()
    {
        var rows = Sample.Column(0, 1, 2).WithWeights([1, 0, 3]);
        var pass = new StreamedPass(BatchSource.Of(rows), default, new FitContext(1));
        var random = new SeededRandom(1);
        var drawn = Enumerable.Range(0, 1000)
            .Select(_ => pass.Draw(new WeightedReservoir(null, 1, random.NextBits())).Best()[0].Index).ToArray();
        Assert.DoesNotContain(1, drawn);
        Assert.InRange(drawn.Count(2), 705, 795);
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
        Refused("Refinement needs", source, options with { Refinement = Refinement.Standard });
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
