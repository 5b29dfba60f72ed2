using System.Text.Json;
using Centroidal.Data;
using Microsoft.ML.OnnxRuntime;

namespace Centroidal.Onnx.Tests;

/// <summary>Runs exported graphs in ONNX Runtime, and holds them to the models that they came from.</summary>
public sealed class ExportTests
{
    private static readonly string[] Metrics = ["euclidean", "cosine", "dot", "manhattan", "minkowski:3"];

    public static MatrixTheoryData<string, Scaling?, bool> Pipelines =>
        new(Metrics, [null, .. Enum.GetValues<Scaling>()], [false, true]);

    [Theory]
    [MemberData(nameof(Pipelines))]
    public void The_sample_gets_the_models_labels_and_distances(string metric, Scaling? scaling, bool pca)
    {
        var rows = Singles(DataFile.Read(Path.Combine(Repository.Root, "samples", "customers.csv")).Points);
        List<StepOptions> steps = scaling is { } kind ? [new ScalerOptions(kind)] : [];
        if (pca)
            steps.Add(new PcaOptions(2));
        AssertAgrees(Fit(rows, new KMeansOptions(5) { Metric = Metric.Parse(metric) }, [.. steps]), rows);
    }

    [Theory]
    [InlineData("euclidean", false)]
    [InlineData("cosine", false)]
    [InlineData("cosine", true)]
    public void Embeddings_get_the_models_labels(string metric, bool steps)
    {
        var rows = Sample.Blobs(1500, 384, blobs: 40, single: true, side: 0.5);
        var options = new KMeansOptions(60) { Metric = Metric.Parse(metric), Refinement = Refinement.None };
        AssertAgrees(Fit(rows, options, steps ? [new ScalerOptions(Scaling.Standard), new PcaOptions(32)] : []), rows);
    }

    [Theory]
    [InlineData(1e6, 1)]
    [InlineData(1.7e9, 1e4)]
    [InlineData(0, 1e25)]
    [InlineData(0, 1e-25)]
    public void Offsets_and_units_change_no_label(double offset, double unit)
    {
        var rows = Sample.Uniform(2000, 3, single: true).Map(value => offset + (20 * unit * value));
        StepOptions[][] choices = [[], [new ScalerOptions(Scaling.Standard)], [new PcaOptions(2)]];
        foreach (var steps in choices)
            AssertAgrees(Fit(rows, new KMeansOptions(12), steps), rows);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e15)]
    public void Close_centres_are_told_apart_beside_far_ones(double far)
    {
        var model = KMeansModel.FromCentroids(Sample.Column(0, 0.5, 1, far, far + 1));
        var rows = Sample.Uniform(500, 1, single: true);
        Assert.Equal(model.Predict(rows), Run(model, rows).Labels);
    }

    [Fact]
    public void Groups_of_centres_far_from_each_other_keep_their_labels()
    {
        var near = Sample.Uniform(2000, 4);
        var rows = Sample.Make(2000, 4, single: true, (row, column) => (row % 3 * 1e5) + (10 * near[row, column]));
        AssertAgrees(Fit(rows, new KMeansOptions(15)), rows);
    }

    [Fact]
    public void An_exact_tie_between_whole_numbers_goes_to_the_lower_label()
    {
        var (rows, centres) = (Sample.Grid(500, 2, side: 7, single: true), Sample.Grid(6, 2, side: 7, seed: 2));
        var model = KMeansModel.FromCentroids(centres);
        Assert.Equal(model.Predict(rows), Run(model, rows).Labels);
    }

    [Fact]
    public void Every_method_with_centres_is_exported()
    {
        var rows = Sample.Blobs(200, 3, blobs: 4, single: true);
        ClusteringOptions[] methods =
        [
            new KMeansOptions(1), new MiniBatchOptions(4), new SoftOptions(4), new HierarchicalOptions([4, 2]),
            new CapacitatedOptions(4, 60), new BisectingOptions(4), new KMedoidsOptions(4),
            new KMedoidsOptions(4) { Metric = Metric.Cosine }, new KMedoidsOptions(4) { Metric = Metric.Dot },
        ];
        Assert.All(methods, method => AssertAgrees(Fit(rows, method), rows));
    }

    [Fact]
    public void Missing_values_are_filled_as_the_model_fills_them()
    {
        var whole = Sample.Blobs(90, 2, blobs: 3);
        var rows = Sample.Make(90, 2, true, (row, column) => row % 7 == column ? double.NaN : whole[row, column]);
        var options = new PipelineOptions(new KMeansOptions(3)) { FillValues = [5, 15] };
        AssertAgrees(Pipeline.Fit(rows, options).Model, rows);
    }

    [Theory]
    [InlineData("euclidean", 0)]
    [InlineData("manhattan", 0)]
    [InlineData("dot", 0)]
    [InlineData("cosine", -1)]
    public void A_row_that_the_model_refuses_is_labelled_minus_one(string metric, int ofZeros)
    {
        var model = KMeansModel.FromCentroids(Sample.Rows([1, 0], [0, 2]), Metric.Parse(metric));
        var rows = Points.Wrap([float.NaN, 1, 0, 3, 1, float.NegativeInfinity, 0, 0], 2);
        Assert.Equal([-1, 1, -1, ofZeros], Run(model, rows).Labels);
        Assert.Empty(Run(model, Points.Wrap(Array.Empty<float>(), 2)).Labels);
    }

    [Fact]
    public void Logarithms_are_taken_of_the_chosen_columns_with_their_signs()
    {
        var rows = Sample.Uniform(400, 3, single: true).Map(value => value < 0.1 ? 0 : Math.Sinh((12 * value) - 4));
        AssertAgrees(Fit(rows, new KMeansOptions(6), new LogOptions { Columns = [0, 2] }), rows);
    }

    [Fact]
    public void Categories_are_given_as_codes_that_the_file_lists()
    {
        TextColumn[] columns = [Cycle("size", "s", "m", "l", ""), Cycle("town", "Ayr", "Bath", "Cork", "Deal", "Ely")];
        var categories = Categories.Fit(columns);
        var rows = categories.Append(Sample.Uniform(200, 2, single: true), columns);
        StepOptions[] steps = [new ScalerOptions(Scaling.Standard), new OneHotOptions(categories), new PcaOptions(6)];
        var model = Fit(rows, new KMeansOptions(7), steps);
        AssertAgrees(model, rows);
        Assert.Equal([-1, -1, -1, -1],
            Run(model, Sample.Rows([0, 0, 3, 0], [0, 0, 0, 0.5], [0, 0, -2, 0], [0, 0, 0, double.NaN])).Labels);

        using var session = new InferenceSession(model.ToOnnx());
        Assert.StartsWith("""[{"name":"size","values":["l","m","s"]},{"name":"town",""",
            session.ModelMetadata.CustomMetadataMap["categories"]);

        static TextColumn Cycle(string name, params string[] values) =>
            new(name, [.. Enumerable.Range(0, 200).Select(row => values[row % values.Length])]);
    }

    [Fact]
    public void Unit_scaling_leaves_a_row_of_zeros()
    {
        var model = Fit(Sample.Blobs(60, 2, blobs: 3), new KMeansOptions(3), new ScalerOptions(Scaling.Unit));
        Assert.Equal(1, Run(model, Points.Wrap(new float[2], 2)).Distances[0], 0.05);
    }

    [Fact]
    public void The_file_names_its_columns_and_clusters()
    {
        string[] columns = ["größe", "say \"y\""];
        var options = new PipelineOptions(new KMeansOptions(2)) { ColumnNames = columns };
        using var session = new InferenceSession(Pipeline.Fit(Sample.Uniform(9, 2), options).Model.ToOnnx());
        var metadata = session.ModelMetadata.CustomMetadataMap;
        Assert.Equal(columns, JsonSerializer.Deserialize<string[]>(metadata["columns"]));
        Assert.Equal(["centroid0", "centroid1"], JsonSerializer.Deserialize<string[]>(metadata["names"]));
        Assert.Equal("euclidean", metadata["metric"]);
    }

    [Fact]
    public void A_model_without_centres_is_refused_and_the_file_is_kept()
    {
        using var folder = new ScratchFolder();
        var (path, model) = (folder.Write("model.onnx", "earlier"), Fit(Sample.Uniform(50, 2), new DbscanOptions()));
        Assert.Equal(DiagnosticCode.Unsupported, Assert.Throws<ClusteringException>(() => model.SaveOnnx(path)).Code);
        Assert.Equal("earlier", File.ReadAllText(path));
    }

    private static PipelineModel Fit(Points rows, ClusteringOptions method, params StepOptions[] steps) =>
        Pipeline.Fit(rows, new PipelineOptions(method) { Steps = steps }).Model;

    private static Points Singles(Points rows) =>
        Sample.Make(rows.Count, rows.Dimensions, single: true, (row, column) => rows[row, column]);

    private static void AssertAgrees(PipelineModel model, Points rows)
    {
        var (labels, distances) = Run(model, rows);
        Assert.Equal(model.Predict(rows), labels);
        var precise = Points.Wrap(rows.ToValues(), rows.Dimensions);
        var expected = ((KMeansModel)model.Method).Distances(model.Transform(precise)).ToValues();
        var slack = 1e-7 * expected.Max(Math.Abs);
        Assert.Equal(expected.Length, distances.Length);
        for (var i = 0; i < expected.Length; i++)
            Assert.Equal(expected[i], distances[i], slack);
    }

    private static (int[] Labels, float[] Distances) Run(ClusteringModel model, Points rows)
    {
        using var session = new InferenceSession(model.ToOnnx());
        using var features = OrtValue.CreateTensorValueFromMemory(
            Array.ConvertAll(rows.ToValues(), value => (float)value), [rows.Count, rows.Dimensions]);
        using var options = new RunOptions();
        using var outputs = session.Run(options, ["features"], [features], ["labels", "distances"]);
        Assert.Equal([rows.Count], outputs[0].GetTensorTypeAndShape().Shape);
        Assert.Equal([rows.Count, model.ClusterCount], outputs[1].GetTensorTypeAndShape().Shape);
        return (Array.ConvertAll(outputs[0].GetTensorDataAsSpan<long>().ToArray(), label => (int)label),
            outputs[1].GetTensorDataAsSpan<float>().ToArray());
    }
}
