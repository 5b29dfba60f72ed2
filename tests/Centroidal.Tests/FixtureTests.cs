using System.Globalization;
using System.Text.Json.Nodes;

namespace Centroidal.Tests;

/// <summary>Models that earlier releases saved must load and predict for ever, so a fixture is never changed.</summary>
/// <remarks>
/// For a new kind or format, add a recipe under a new name and run the tests with UPDATE_SNAPSHOTS=1.
/// </remarks>
public class FixtureTests
{
    private const int Dimensions = 4, TableRows = 30;

    private static readonly string Folder = Path.Combine(Repository.Root, "tests", "Centroidal.Tests", "Fixtures");

    private static readonly Dictionary<string, Func<Points, ClusteringModel>> Recipes = new()
    {
        ["kmeans"] = Method(new KMeansOptions(5)),
        ["kmeans-named"] = rows => KMeansModel.FromCentroids(rows.Take([0, 1, 2]), names: ["north", "süd", "<3>"]),
        ["kmeans-cosine"] = Method(new KMeansOptions(5) { Metric = Metric.Cosine }),
        ["kmeans-dot"] = Method(new KMeansOptions(5) { Metric = Metric.Dot }),
        ["kmeans-manhattan"] = Method(new KMeansOptions(5) { Metric = Metric.Manhattan }),
        ["kmeans-minkowski"] = Method(new KMeansOptions(5) { Metric = Metric.Minkowski(3.5) }),
        ["minibatch"] = Method(new MiniBatchOptions(5) { BatchSize = 32 }),
        ["kmeans-sparse"] = rows => KMeansModel.FromCentroids(rows.Take([0, 1, 2]).Map(x => x < 4 ? 0 : x).ToSparse()),
        ["soft"] = Method(new SoftOptions(5)),
        ["gmm"] = Method(new GaussianMixtureOptions(5)),
        ["gmm-diagonal"] = Method(new GaussianMixtureOptions(5) { Covariance = CovarianceKind.Diagonal }),
        ["gmm-tied"] = Method(new GaussianMixtureOptions(5) { Covariance = CovarianceKind.Tied }),
        ["gmm-spherical"] = Method(new GaussianMixtureOptions(5) { Covariance = CovarianceKind.Spherical }),
        ["hierarchical"] = Method(new HierarchicalOptions([6, 3])),
        ["capacitated"] = Method(new CapacitatedOptions(5, 22)),
        ["medoids"] = Method(new KMedoidsOptions(5) { Metric = Metric.Manhattan }),
        ["dbscan"] = Method(new DbscanOptions { Eps = 1.8 }),
        ["hdbscan"] = Method(new HdbscanOptions { MinSize = 6, MinSamples = 4 }),
        ["hdbscan-weighted"] = rows =>
            Hdbscan.Fit(
                rows.WithWeights([.. Enumerable.Range(0, rows.Count).Select(row => row % 3 * 0.75)]), new()).Model,
        ["kmeans-haversine"] = OfProbes(new KMeansOptions(5) { Metric = Metric.Haversine }),
        ["medoids-haversine"] = OfProbes(new KMedoidsOptions(5) { Metric = Metric.Haversine }),
        ["dbscan-haversine"] = OfProbes(new DbscanOptions { Metric = Metric.Haversine, Eps = 150, MinSamples = 3 }),
        ["hdbscan-haversine"] = OfProbes(new HdbscanOptions { Metric = Metric.Haversine, MinSize = 3 }),
        ["medoids-precomputed"] = OfProbes(new KMedoidsOptions(5) { Metric = Metric.Precomputed }),
        ["dbscan-precomputed"] = OfProbes(new DbscanOptions { Metric = Metric.Precomputed, Eps = 4, MinSamples = 3 }),
        ["hdbscan-precomputed"] = OfProbes(new HdbscanOptions { Metric = Metric.Precomputed, MinSize = 3 }),
        ["pipeline-standard"] = Steps(new ScalerOptions(Scaling.Standard)),
        ["pipeline-minmax"] = Steps(new ScalerOptions(Scaling.MinMax)),
        ["pipeline-center"] = Steps(new ScalerOptions(Scaling.Center)),
        ["pipeline-unit"] = Steps(new ScalerOptions(Scaling.Unit)),
        ["pipeline-pca"] = Steps(new ScalerOptions(Scaling.Standard), new PcaOptions(2)),
        ["pipeline-robust"] = Steps(new ScalerOptions(Scaling.Robust)),
        ["pipeline-log"] = Steps(new LogOptions { Columns = [0, 2] }),
        ["pipeline-onehot"] = rows => Steps(
            new ScalerOptions(Scaling.Standard), new OneHotOptions(new(["plan"], [["basic", "süd", "<3>"]])))(
            Sample.Make(rows.Count, Dimensions, rows.IsSingle, (row, column) =>
                column == Dimensions - 1 ? Code(rows[row, column]) : rows[row, column])),
        ["pipeline-filled"] = rows => Pipeline.Fit(
            rows, new(new SoftOptions(5)) { ColumnNames = ["a", "b", "c", "d"], FillValues = [1, 2, 3, 4] }).Model,
    };

    public static TheoryData<string> Names => [.. Saved.Union(Wanted.Select(fixture => fixture.Name))];

    private static IEnumerable<string> Saved =>
        Directory.GetFiles(Folder, "*.json").Select(Path.GetFileNameWithoutExtension).Order();

    private static IEnumerable<(string Name, bool IsSingle, Func<Points, ClusteringModel> Fit)> Wanted =>
        from recipe in Recipes
        from single in new[] { true, false }
        select ($"{recipe.Key}-float{(single ? 32 : 64)}", single, recipe.Value);

    [Theory]
    [MemberData(nameof(Names))]
    public void A_saved_model_predicts_its_recorded_labels(string name)
    {
        var model = Load(name);
        var recorded = File.ReadAllText(PathOf(name + ".labels")).Split(' ')
            .Select(label => int.Parse(label, CultureInfo.InvariantCulture)).ToArray();
        Assert.True(recorded.Distinct().Count() > 2);
        Assert.Equal(recorded, model.Predict(Probes(model, single: true)));
        Assert.Equal(recorded, model.Predict(Probes(model, single: false)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Saving_it_again_loses_nothing(string name)
    {
        using var stream = new MemoryStream();
        Load(name).Save(stream);
        var saved = JsonNode.Parse(File.ReadAllText(PathOf(name + ".json")));
        var again = JsonNode.Parse(stream.ToArray());
        Assert.SkipUnless((int)saved["version"] == (int)again["version"], "The fixture has an older format.");
        Assert.True(JsonNode.DeepEquals(saved, again));
    }

    [Fact]
    public void Every_kind_of_model_and_step_has_a_fixture()
    {
        var models = Saved.Select(Load).ToArray();
        var steps = models.OfType<PipelineModel>().SelectMany(model => model.Steps).ToArray();
        var kinds = typeof(ModelFile).Assembly.GetTypes().Where(type =>
            !type.IsAbstract && (type.IsSubclassOf(typeof(ClusteringModel)) || type.IsSubclassOf(typeof(FittedStep))));
        Assert.Equal(kinds.ToHashSet(), models.Concat<object>(steps).Select(item => item.GetType()).ToHashSet());
        Assert.Empty(Enum.GetValues<Scaling>().Except(steps.OfType<Scaler>().Select(scaler => scaler.Scaling)));
    }

    [Fact]
    public void Every_recipe_has_its_fixture()
    {
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
            RecordMissingFixtures();
        Assert.All(Wanted, fixture => Assert.True(File.Exists(PathOf(fixture.Name + ".json")), fixture.Name));
    }

    private static void RecordMissingFixtures()
    {
        if (!File.Exists(PathOf("probes.csv")))
        {
            // Sixteenths are exact in both precisions.
            var rows = Sample.Blobs(30, Dimensions, 5, side: 12).ToRows()
                .Concat(Sample.Uniform(50, Dimensions).Map(x => 12 * x).ToRows());
            File.WriteAllLines(PathOf("probes.csv"), rows.Select(row =>
                string.Join(',', row.Select(x => (Math.Round(16 * x) / 16).ToString(CultureInfo.InvariantCulture)))));
        }
        foreach (var (name, single, fit) in Wanted.ExceptBy(Saved, fixture => fixture.Name))
        {
            var model = fit(Sample.Blobs(100, Dimensions, 5, single: single, side: 12));
            model.Save(PathOf(name + ".json"));
            File.WriteAllText(PathOf(name + ".labels"), string.Join(' ', model.Predict(Probes(model, single))) + "\n");
        }
    }

    private static Func<Points, ClusteringModel> Method(ClusteringOptions options) =>
        rows => options.Fit(rows, new FitContext()).Model;

    private static Func<Points, ClusteringModel> Steps(params StepOptions[] steps) =>
        rows => Pipeline.Fit(rows, new PipelineOptions(new KMeansOptions(5)) { Steps = steps }).Model;

    /// <summary>A fit of the first probes, as places or as a table of distances.</summary>
    private static Func<Points, ClusteringModel> OfProbes(ClusteringOptions options) => rows => Method(options)(
        Recast(options.Metric == Metric.Haversine ? 2 : TableRows, rows is Points<float>).Slice(0, TableRows));

    /// <summary>The probes as places about 180°, or as their Manhattan distances to the first probes.</summary>
    private static Points Recast(int dimensions, bool single)
    {
        double[][] rows = [.. File.ReadAllLines(PathOf("probes.csv")).Select(line =>
            Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];
        return Sample.Make(rows.Length, dimensions, single, (row, column) => dimensions == 2
            ? rows[row][column] + (174 * column)
            : Plain.Cost(rows[row], rows[column], Metric.Manhattan));
    }

    private static string PathOf(string file) => Path.Combine(Folder, file);

    private static ClusteringModel Load(string name) => ModelFile.Load<ClusteringModel>(PathOf(name + ".json"));

    /// <summary>Rows in and between the clusters, with gaps or codes if the model takes them.</summary>
    private static Points Probes(ClusteringModel model, bool single)
    {
        if (model.Dimensions is 2 or TableRows)
            return Recast(model.Dimensions, single);
        var rows = File.ReadAllLines(PathOf("probes.csv")).Select(line => line.Split(',')).ToArray();
        return Sample.Make(rows.Length, Dimensions, single, (row, column) =>
            (model, double.Parse(rows[row][column], CultureInfo.InvariantCulture)) switch
            {
                (PipelineModel { FillValues: not null }, _) when row % 7 == column => double.NaN,
                (PipelineModel { Categories: not null }, var value) when column == Dimensions - 1 => Code(value),
                (_, var value) => value,
            });
    }

    /// <summary>The code of one of three categories, or -1 for none.</summary>
    private static double Code(double value) => Math.Clamp(Math.Floor(value / 3) - 1, -1, 2);
}
