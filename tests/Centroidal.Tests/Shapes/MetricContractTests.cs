namespace Centroidal.Tests;

/// <summary>The rules under the metrics that are not formulas on columns, for every method that takes them.</summary>
public class MetricContractTests
{
    private const int Count = 150;

    private static readonly Metric Own = Metric.Custom(HaversineTests.Kilometres);

    private static readonly Dictionary<string, ClusteringOptions> Methods = new()
    {
        ["medoids"] = new KMedoidsOptions(3),
        ["single"] = new AgglomerativeOptions(5) { Linkage = Linkage.Single },
        ["complete"] = new AgglomerativeOptions { Linkage = Linkage.Complete, Height = 300 },
        ["average"] = new AgglomerativeOptions(5) { Linkage = Linkage.Average },
        ["graph"] = new AgglomerativeOptions(5) { Linkage = Linkage.Average, NeighborCount = 6 },
        ["dbscan"] = new DbscanOptions { Eps = 45 },
        ["dbscan automatic"] = new DbscanOptions(),
        ["hdbscan"] = new HdbscanOptions(),
        ["optics"] = new OpticsOptions { Eps = 45, MaxEps = 500 },
        ["kmeans"] = new KMeansOptions(3),
        ["ward"] = new AgglomerativeOptions(3),
    };

    public static TheoryData<string> PairwiseNames => [.. Methods.Keys.Except(["kmeans", "ward"])];

    public static TheoryData<string, string> Cases =>
    [
        .. from name in Methods.Keys
           from kind in name is "kmeans" or "ward" ? ["haversine"] : new[] { "haversine", "precomputed", "custom" }
           select (name, kind),
    ];

    [Theory]
    [MemberData(nameof(PairwiseNames))]
    public void Places_their_table_and_their_formula_give_the_same_clusters(string name)
    {
        var places = HaversineTests.Towns(Count);

        var expected = Fit(name, "haversine", places);

        Assert.True(expected.ClusterCount >= 3);
        Assert.Equal(expected.Labels, Fit(name, "precomputed", places).Labels.AsEnumerable());
        Assert.Equal(expected.Labels, Fit(name, "custom", places).Labels.AsEnumerable());
    }

    [Theory]
    [MemberData(nameof(PairwiseNames))]
    public void A_table_gives_the_clusters_of_the_rows_that_it_was_made_from(string name)
    {
        var points = Sample.Blobs(200, 3, 5).Map(x => 25 * x);
        var table = Sample.Rows(Naive.Distances(points, Metric.Manhattan));

        var expected = (Methods[name] with { Metric = Metric.Manhattan }).Fit(points, new FitContext());

        var result = (Methods[name] with { Metric = Metric.Precomputed }).Fit(table, new FitContext());
        Assert.Equal(expected.Labels, result.Labels.AsEnumerable());
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Threads_do_not_matter_and_weights_are_repeats(string name, string kind)
    {
        var (weighted, repeated, origins) = Naive.Weigh(HaversineTests.Towns(Count), seed: 2);

        var result = Fit(name, kind, weighted, threads: 1);

        Assert.Equal(result.Labels, Fit(name, kind, weighted, threads: 5).Labels.AsEnumerable());
        // A graph of neighbours counts each row once.
        if (name != "graph")
            Assert.Equal(Fit(name, kind, repeated).Labels, origins.Select(row => result.Labels[row]));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Models_repeat_the_labels_and_label_new_rows_alike(string name, string kind)
    {
        var (places, others) = (HaversineTests.Towns(Count), HaversineTests.Towns(60, seed: 9, spread: 2));
        var result = Fit(name, kind, places);
        if (result.Model is not { } model)
            return;
        var rows = Rows(kind, others, places);

        var labels = model.Predict(rows);

        Assert.Equal(result.Labels, model.Predict(Rows(kind, places, places)));
        Assert.Equal(result.Sizes.OrderDescending(), result.Sizes);
        Assert.Equal(Fit(name, "haversine", places).Model.Predict(others), labels);
        Assert.Equal(labels, rows.ToRows().Select(row => model.PredictOne(row)));
        using var stream = new MemoryStream();
        if (kind == "custom")
        {
            Assert.Contains("cannot be saved", Assert.Throws<ClusteringException>(() => model.Save(stream)).Message);
            return;
        }
        model.Save(stream);
        Assert.Equal(labels, ModelFile.Load<ClusteringModel>(new MemoryStream(stream.ToArray())).Predict(rows));
    }

    [Theory]
    [InlineData("haversine"), InlineData("precomputed"), InlineData("custom")]
    public void Medoids_neighbours_and_silhouettes_measure_in_kilometres(string kind)
    {
        var (places, others) = (HaversineTests.Towns(Count), HaversineTests.Towns(40, seed: 9));
        var (table, toOthers) = (Table(places, places), Table(others, places));
        var (rows, queries) = (Rows(kind, places, places), Rows(kind, others, places));

        var fit = (KMedoidsResult)Fit("medoids", kind, places);
        var (distances, assignment) = (fit.Model.Distances(queries), fit.Model.Assign(queries));
        var nearest = NearestNeighbors.Find(rows, queries, new NeighborOptions(3) { Metric = MetricOf(kind) });
        var silhouette = Silhouette.Of(rows, fit.Labels, new SilhouetteOptions { Metric = MetricOf(kind) });

        double[] own = [.. fit.Labels.Select((label, row) => table[row, fit.MedoidRows[label]])];
        Assert.Equal(own.Sum(), fit.TotalDistance, 1e-6);
        Assert.Equal(own.Sum(x => x * x), fit.Inertia, 1e-3);
        for (var row = 0; row < others.Count; row++)
        {
            Assert.Equal(toOthers[row, fit.MedoidRows[2]], distances[row, 2], 1e-8);
            Assert.Equal(assignment.Labels[row], fit.Model.PredictOne(queries.GetRow(row), out var distance));
            Assert.Equal(assignment.Distances[row], distance, 1e-8);
            Assert.Equal(toOthers.GetRow(row).Order().ElementAt(2), nearest.Distances(row)[2], 1e-8);
            var means = Enumerable.Range(0, 3).Select(cluster =>
                fit.RowsOf(cluster).Where(other => other != row).Average(other => table[row, other])).ToList();
            double a = means[fit.Labels[row]], b = means.Where((_, cluster) => cluster != fit.Labels[row]).Min();
            Assert.Equal((b - a) / Math.Max(a, b), silhouette.Values[row], 1e-10);
        }
    }

    [Theory]
    [InlineData("medoids", "precomputed"), InlineData("average", "precomputed"), InlineData("average", "custom")]
    [InlineData("kmeans", "haversine"), InlineData("ward", "haversine")]
    public void The_number_of_clusters_can_be_chosen(string name, string kind)
    {
        var pipeline = new PipelineOptions(Methods[name] with { Metric = MetricOf(kind) });
        var blobs = Sample.Blobs(90, 2, 1, side: 0);
        var towns = Sample.Make(90, 2, false, (row, column) =>
            (column == 0 ? 0 : 179) + (row % 3 == column ? 2 : 0) + (0.1 * blobs[row, column]));

        var choice = ChooseK.Run(Rows(kind, towns, towns), pipeline);

        Assert.Equal((3, 3), (choice.Best, choice.Elbow));
    }

    [Theory]
    [InlineData("haversine"), InlineData("precomputed"), InlineData("custom")]
    public void What_cannot_take_the_metric_refuses_it(string kind)
    {
        var (metric, places) = (MetricOf(kind), HaversineTests.Towns(30));
        var rows = Rows(kind, places, places);
        ClusteringOptions[] methods =
        [
            new MiniBatchOptions(3), new BisectingOptions(3), new HierarchicalOptions([4, 2]), new BalancedOptions(3),
            new SoftOptions(3), new SizeConstrainedOptions(3) { MinSize = 2 }, new CapacitatedOptions(3, 20),
            .. kind == "haversine" ? [] : new ClusteringOptions[] { new KMeansOptions(3), new AgglomerativeOptions(3) },
        ];

        Assert.All(methods, method => Refused(() => (method with { Metric = metric }).Fit(rows, new FitContext())));
        Refused(() => MiniBatchKMeans.Start(rows, new MiniBatchOptions(3) { Metric = metric }));
        Refused(() => StreamedKMeans.Fit(BatchSource.Of(rows), new KMeansOptions(3) { Metric = metric }));
        if (kind != "custom")
        {
            Refused(() => Pipeline.Fit(
                rows, new(new HdbscanOptions { Metric = metric }) { Steps = [new ScalerOptions(Scaling.Standard)] }));
        }

        void Refused(Func<object> call)
        {
            var error = Assert.Throws<ClusteringException>(call);
            Assert.Equal(DiagnosticCode.Unsupported, error.Code);
            Assert.Contains(kind, error.Message);
        }
    }

    internal static Points Table(Points from, Points to) => Sample.Make(
        from.Count, to.Count, false, (row, column) => HaversineTests.Kilometres(from.GetRow(row), to.GetRow(column)));

    private static Metric MetricOf(string kind) => kind == "custom" ? Own : Metric.Parse(kind);

    private static Points Rows(string kind, Points places, Points fitted) =>
        kind == "precomputed" ? Table(places, fitted).Reweighted(places.RowWeights) : places;

    private static ClusteringResult Fit(string name, string kind, Points places, int threads = 0) =>
        (Methods[name] with { Metric = MetricOf(kind) }).Fit(Rows(kind, places, places), new FitContext(threads));
}
