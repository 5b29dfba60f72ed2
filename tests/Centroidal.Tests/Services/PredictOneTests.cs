namespace Centroidal.Tests;

[Trait("Area", "Kernel")]
public class PredictOneTests
{
    private static readonly string[] Metrics = ["euclidean", "cosine", "dot", "manhattan", "minkowski:2.5"];

    public static MatrixTheoryData<string, int, bool> Shapes => new(Metrics, [1, 5, 19, 130], [true, false]);

    public static MatrixTheoryData<string, int> DensityShapes => new(Metrics.Where(name => name != "dot"), [3, 12]);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Rows_halfway_between_two_centres_get_the_batchs_labels(string name, int dimensions, bool single)
    {
        var metric = Metric.Parse(name);
        var centres = Sample.Blobs(70, dimensions, 5, single: single).Map(x => x - 7);
        ClusteringModel[] models = [KMeansModel.FromCentroids(centres, metric), new KMedoidsModel(centres, metric)];
        foreach (KMeansModel model in models)
        {
            AssertAgrees(model, Halfway(model, single: true));
            AssertAgrees(model, Halfway(model, single: false));
            var isEuclidean = name is "euclidean" or "cosine" || (name == "dot" && model is not KMedoidsModel);
            Assert.Equal(isEuclidean && dimensions >= 16 && ByteLanes.IsAccelerated, model.IsFiltered);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-130, 0)]
    [InlineData(1e-200, 0)]
    [InlineData(1e130, 0)]
    [InlineData(1, 1e12)]
    public void Ties_far_rows_and_extreme_units_get_the_plain_labels(double unit, double offset)
    {
        var centres = Sample.Grid(100, 24, 2).Map(x => (x * unit) + offset);
        var model = KMeansModel.FromCentroids(centres);
        foreach (var reach in new[] { 1, 1e6 })
        {
            var rows = Sample.Grid(200, 24, 3, seed: 2).Map(x => (x * unit * reach) + offset);
            Assert.Equal(Plain.Labels(rows, centres), OneByOne(model, rows));
        }
    }

    [Fact]
    public void The_filters_bounds_hold_and_rule_out_nearly_every_centre()
    {
        Points centres = Sample.Blobs(1000, 384, 1, side: 0), rows = Sample.Blobs(20, 384, 1, seed: 2, side: 0);
        var filter = new ByteFilter(MetricView.Of(centres, default, new FitContext(1)));
        var (bounds, kept) = (new double[1000], 0);
        foreach (var row in rows.Map(x => 3 * x))
        {
            filter.LowerBounds(Row.Of(row), bounds, new double[filter.ScratchLength]);
            double[] costs = [.. centres.ToArray().Select(centre => Plain.Cost(row, centre))];
            Assert.All(costs.Zip(bounds), pair => Assert.True(pair.Second <= pair.First));
            kept += bounds.Count(bound => bound <= costs.Min());
        }
        Assert.InRange(kept, 20, 200);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_nearest_centres_are_the_least_entries_of_the_distances(string name, int dimensions, bool single)
    {
        var metric = Metric.Parse(name);
        var model = KMeansModel.FromCentroids(Sample.Blobs(40, dimensions, 3, single: single).Map(x => x - 9), metric);
        var rows = Sample.Blobs(40, dimensions, 3, seed: 2);
        var (table, written) = (model.Distances(rows), new double[40 * 40]);
        model.Distances(rows, written);
        Assert.Equal(table.ToValues(), written);
        var assignment = model.Assign(rows);
        for (var row = 0; row < rows.Count; row++)
        {
            Assert.Equal(assignment.Labels[row], model.PredictOne(rows.GetRow(row), out var distance));
            Assert.Equal(table[row, assignment.Labels[row]], distance);
            Assert.Equal(distance, assignment.Distances[row], 1e-9);
            foreach (var count in new[] { 2, 7, 50 })
            {
                var (clusters, distances) = (new int[count], new double[count]);
                var found = model.Nearest(rows.GetRow(row), clusters, distances);
                Assert.Equal(Math.Min(count, 40), clusters[..found].Distinct().Count());
                // Under the dot product the order is that of the angles, which rounding can set apart from this.
                var order = Enumerable.Range(0, 40).OrderBy(j => table[row, j]).Take(count);
                Assert.All(order.Zip(clusters), pair => Assert.True(pair.First == pair.Second
                    || (name == "dot" && Math.Abs(table[row, pair.First] - table[row, pair.Second]) < 1e-12)));
                Assert.Equal(clusters[..found].Select(j => table[row, j]), distances[..found]);
            }
        }
    }

    [Theory]
    [InlineData(true, 6, 3)]
    [InlineData(false, 6, 3)]
    [InlineData(true, 300, 40)]
    [InlineData(false, 2100, 230)]
    public void A_pipeline_gives_one_row_the_bits_of_a_batch(bool single, int dimensions, int components)
    {
        var categories = new Categories(["colour"], [["red", "green"]]);
        var numbers = Sample.Blobs(240, dimensions, 4, single: single).Map(x => Math.Exp(x / 4));
        string[] colours = [.. Enumerable.Range(0, 240).Select(row => row % 3 == 0 ? "red" : "green")];
        var rows = categories.Append(numbers, [new("colour", colours)]);
        var model = Pipeline.Fit(rows, new(new KMeansOptions(4) { Refinement = Refinement.None })
        {
            Steps =
            [
                new OneHotOptions(categories), new LogOptions { Columns = [0, 2] }, new ScalerOptions(Scaling.Standard),
                new PcaOptions(components), new ScalerOptions(Scaling.Unit),
            ],
            FillValues = [.. Enumerable.Repeat(1.1, dimensions), 0],
        }).Model;
        rows = Sample.Make(40, rows.Dimensions, single, (i, j) => i == j ? double.NaN : rows[i, j]);
        var table = ((KMeansModel)model.Method).Distances(model.Transform(rows));
        for (var row = 0; row < rows.Count; row++)
        {
            var label = rows is Points<float> floats
                ? model.PredictOne(floats[row], out var distance)
                : model.PredictOne(rows.GetRow(row), out distance);
            Assert.Equal(table[row, label], distance);
        }
        AssertAgrees(model, rows);
    }

    [Theory]
    [MemberData(nameof(DensityShapes))]
    public void Dbscan_gives_one_row_the_batchs_label_at_exactly_eps(string name, int dimensions)
    {
        var metric = Metric.Parse(name);
        var cores = Sample.Grid(300, dimensions, dimensions > 3 ? 3 : 12).Map(x => 0.1 * (x + 1));
        var rows = Sample.Grid(300, dimensions, dimensions > 3 ? 3 : 12, seed: 2).Map(x => 0.1 * (x + 1));
        var nearest = NearestNeighbors.Find(cores, rows, new(1) { Metric = metric });
        var eps = Enumerable.Range(0, 300).Select(row => nearest.Distances(row)[0]).Order().ElementAt(150);
        var model =
            new DbscanModel(new(cores, metric, dimensions), [.. Enumerable.Range(0, 300).Select(i => i % 7)], 7, eps);
        Assert.Equal(8, model.Predict(rows).Distinct().Count());
        AssertAgrees(model, rows);
        Assert.Equal(DiagnosticCode.Unsupported,
            Assert.Throws<ClusteringException>(() => model.PredictOne(rows.GetRow(0), out _)).Code);
    }

    [Fact]
    public void A_model_too_large_for_the_stack_allocates_nothing()
    {
        var model = KMeansModel.FromCentroids(Sample.Uniform(3000, 20, single: true));
        AssertAgrees(model, Sample.Uniform(64, 20, seed: 2, single: true));
    }

    [Fact]
    public void Threads_that_race_to_prepare_a_model_get_the_batchs_labels()
    {
        var centres = Sample.Blobs(1000, 384, 10, single: true, side: 1);
        var rows = Halfway(KMeansModel.FromCentroids(centres), single: true);
        var (expected, model) = (KMeansModel.FromCentroids(centres).Predict(rows), KMeansModel.FromCentroids(centres));
        var runs = new int[8][];
        Thread[] threads = [.. Enumerable.Range(0, 8).Select(i => new Thread(() => runs[i] = OneByOne(model, rows)))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.All(runs, labels => Assert.Equal(expected, labels));
    }

    [Theory]
    [InlineData(1, 384, false)]
    [InlineData(40, 384, false)]
    [InlineData(1000, 3, false)]
    [InlineData(6000, 100, true)]
    public void Only_a_large_batch_asks_other_threads_for_help(int count, int dimensions, bool asks)
    {
        Points fitted = Sample.Blobs(60, dimensions, 4), rows = Sample.Blobs(count, dimensions, 4);
        var soft = SoftKMeans.Fit(fitted, new(4)).Model;
        var limited = CapacitatedKMeans.Fit(fitted, new(4, 6000)).Model;
        var pipeline = Pipeline.Fit(fitted, new(new KMeansOptions(4))
        {
            Steps = [new ScalerOptions(Scaling.Standard), new PcaOptions(2)],
        }).Model;
        var reduced = pipeline.Transform(rows);
        Action[] calls =
        [
            () => soft.Predict(rows, 2), () => soft.Assign(rows, 2), () => soft.Distances(rows, 2),
            () => soft.Memberships(rows, 2), () => limited.Assign(rows, [.. Enumerable.Repeat(1.0, count)], false, 2),
            () => pipeline.Predict(rows, 2), () => pipeline.InverseTransform(reduced, 2),
            () => pipeline.Steps[1].Transform(rows, 2),
        ];
        Assert.All(calls, call =>
        {
            var before = WorkerPool.OwnRequests;
            call();
            Assert.Equal(asks, WorkerPool.OwnRequests > before);
        });
    }

    [Fact]
    public void A_large_batch_is_written_to_the_callers_spans()
    {
        var model = KMeansModel.FromCentroids(Sample.Uniform(50, 30), Metric.Cosine);
        var rows = Sample.Uniform(3000, 30, seed: 2);
        var (labels, distances) = (new int[3001], new double[(3000 * 50) + 1]);
        (labels[^1], distances[^1]) = (-5, -5);
        model.Predict(rows, labels);
        model.Distances(rows, distances);
        Assert.Equal([.. model.Predict(rows), -5], labels);
        Assert.Equal([.. model.Distances(rows).ToValues(), -5], distances);
        Assert.Contains("3000", Assert.Throws<ClusteringException>(() => model.Predict(rows, new int[9])).Message);
    }

    [Theory]
    [InlineData("euclidean", double.NaN, DiagnosticCode.InvalidValue)]
    [InlineData("manhattan", double.PositiveInfinity, DiagnosticCode.InvalidValue)]
    [InlineData("dot", 1e200, DiagnosticCode.InvalidValue)]
    [InlineData("cosine", 0, DiagnosticCode.ZeroRow)]
    [InlineData("minkowski:9", 1e100, DiagnosticCode.Overflow)]
    public void A_bad_row_is_refused_as_in_a_batch(string name, double value, DiagnosticCode code)
    {
        var model = KMeansModel.FromCentroids(Sample.Uniform(40, 20), Metric.Parse(name));
        var rows = Sample.Make(3, 20, false, (row, column) => row < 2 ? 1 : column == 4 ? value : 0);
        Assert.Equal(code, Assert.Throws<ClusteringException>(() => model.PredictOne(rows.GetRow(2))).Code);
        Assert.Equal(code, Assert.Throws<ClusteringException>(() => model.Nearest(rows.GetRow(2), new int[2])).Code);
        Assert.Equal(2, Assert.Throws<ClusteringException>(() => model.Predict(rows, new int[3])).Row);
        Assert.Contains("19", Assert.Throws<ClusteringException>(() => model.PredictOne(new float[19])).Message);
        if (code != DiagnosticCode.Overflow)
            Assert.Equal(2, Assert.Throws<ClusteringException>(() => model.Distances(rows, new double[120])).Row);
    }

    [Fact]
    public void A_row_of_zeros_gets_the_first_centre_under_the_dot_product() => AssertAgrees(
        KMeansModel.FromCentroids(Sample.Uniform(40, 20, single: true), Metric.Dot), Points.Wrap(new float[800], 20));

    /// <summary>Points halfway from a centre to its nearest other centre, and a few bits off them.</summary>
    private static Points Halfway(KMeansModel model, bool single)
    {
        var (centres, random) = (model.Centroids, new Random(1));
        var others = NearestNeighbors.Find(centres, new(1) { Metric = model.Metric });
        return Sample.Make(210, model.Dimensions, single, (row, column) =>
            ((centres[row % 70, column] + centres[others.Indices(row % 70)[0], column]) / 2
                * (1 + (row / 70 * (single ? 1e-7 : 2e-16) * random.Next(-1, 2)))) + 1e-30);
    }

    private static int[] OneByOne(ClusteringModel model, Points rows, int[] labels = null)
    {
        labels ??= new int[rows.Count];
        for (var row = 0; row < labels.Length; row++)
        {
            labels[row] = rows is Points<float> floats
                ? model.PredictOne(floats[row])
                : model.PredictOne(((Points<double>)rows)[row]);
        }
        return labels;
    }

    /// <summary>The batch's own search is the reference, and later rounds must allocate nothing.</summary>
    private static void AssertAgrees(ClusteringModel model, Points rows)
    {
        var (labels, written) = (OneByOne(model, rows), new int[rows.Count]);
        Assert.Equal(model.Label(rows, new FitContext(1)), labels);
        // A collection that another test sets off can add to a thread's count, so the least of a few rounds is taken.
        Assert.Equal(0, Enumerable.Range(0, 4).Min(_ =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            OneByOne(model, rows, written);
            model.Predict(rows, written);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
        Assert.Equal(labels, written);
    }
}
