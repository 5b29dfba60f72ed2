using System.Text.Json;
using System.Text.Json.Serialization;

namespace Centroidal.Tests;

public class JsonTests
{
    private static readonly Points Rows = Sample.Blobs(60, 3, 3);

    private static readonly ClusteringOptions[] Methods =
    [
        new KMeansOptions(2) { InitialCentroids = Rows.Take([0, 1]), CentroidNames = ["a", "b"], Observer = _ => { } },
        new MiniBatchOptions(3) { Metric = Metric.Cosine },
        new BisectingOptions(3),
        new BalancedOptions(3),
        new HierarchicalOptions([6, 2]),
        new SizeConstrainedOptions(3) { MaxSize = 25 },
        new CapacitatedOptions(3, 25) { Demands = [.. Enumerable.Repeat(1.0, 60)] },
        new SoftOptions(3),
        new GaussianMixtureOptions(3) { Covariance = CovarianceKind.Tied },
        new KMedoidsOptions(3) { Metric = Metric.Minkowski(3.5) },
        new DbscanOptions { Metric = Metric.Manhattan },
        new HdbscanOptions { MinSamples = 3 },
        new OpticsOptions(),
        new AgglomerativeOptions(3) { Edges = [new(0, 1), new(7, 2)] },
    ];

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, Methods.Length)];

    [Theory]
    [InlineData(typeof(ClusteringOptions))]
    [InlineData(typeof(StepOptions))]
    public void Every_kind_of_options_has_a_name_in_json(Type root) => Assert.Equal(
        root.Assembly.GetExportedTypes().Where(type => type.IsSubclassOf(root) && !type.IsAbstract).ToHashSet(),
        [.. root.GetCustomAttributes(false).OfType<JsonDerivedTypeAttribute>().Select(kind => kind.DerivedType)]);

    [Theory]
    [MemberData(nameof(Indices))]
    public void Options_come_back_whole_and_results_are_written(int index)
    {
        var options = new PipelineOptions(Methods[index])
        {
            Steps = [new ScalerOptions(Scaling.MinMax), PcaOptions.Explaining(0.9999), new PcaOptions(2)],
        };
        var json = JsonSerializer.Serialize(options, JsonSerializerOptions.Web);
        var back = JsonSerializer.Deserialize<PipelineOptions>(json, JsonSerializerOptions.Web);
        Assert.Equal(json, JsonSerializer.Serialize(back, JsonSerializerOptions.Web));
        Assert.Equal(options.Method.Metric, back.Method.Metric);
        PipelineResult expected = Pipeline.Fit(Rows, options), fit = Pipeline.Fit(Rows, back);
        Assert.Equal(expected.Labels, fit.Labels);

        var written = JsonSerializer.SerializeToElement(fit);
        Assert.Equal(fit.Centroids.ToArray(), written.GetProperty("Centroids").Deserialize<double[][]>());
        var own = JsonSerializer.SerializeToElement<object>(fit.Clustering);
        Assert.Equal(fit.Labels, own.GetProperty("Labels").Deserialize<int[]>());
    }

    [Fact]
    public void Settings_that_are_left_out_keep_their_defaults() => Assert.Equal(
        new KMeansOptions(4) { Metric = Metric.Dot },
        JsonSerializer.Deserialize<KMeansOptions>("""{ "ClusterCount": 4, "Metric": "Inner_Product" }"""));

    [Fact]
    public void Other_results_are_written()
    {
        var fit = KMeans.Fit(Points.Wrap(new[] { 0.1f, 0.1f, 7 }, 1), 2);
        Assert.Contains("\"Centroids\":[[0.1],[7]]", JsonSerializer.Serialize(fit));
        Assert.Contains("\"Distances\":[1]", JsonSerializer.Serialize(fit.Model.Assign(Sample.Column(8))));
        Assert.Contains("\"Purity\":1", JsonSerializer.Serialize(Contingency.Of(["a", "a", "b"], fit.Labels)));
        Assert.Contains("\"Best\":3", JsonSerializer.Serialize(ChooseK.Run(Rows, new(new KMeansOptions(2)))));
        Assert.Contains("\"Mean\":", JsonSerializer.Serialize(Silhouette.Of(Rows, KMeans.Fit(Rows, 3).Labels)));
        var neighbours = NearestNeighbors.Find(Sample.Column(0, 1, 5), new(1));
        Assert.Contains("[1,0,1]", JsonSerializer.Serialize(neighbours));
    }

    [Fact]
    public void Categories_come_back_whole()
    {
        var json = JsonSerializer.Serialize<StepOptions>(new OneHotOptions(new(["colour"], [["red", "blue"]])));
        var back = Assert.IsType<OneHotOptions>(JsonSerializer.Deserialize<StepOptions>(json));
        Assert.Equal(["red", "blue"], back.Categories.Values[0]);
    }

    [Theory]
    [InlineData("""{ "Metric": "cosinus" }""", "'cosinus' is not a metric")]
    [InlineData("""{ "Metric": 1 }""", "must be a name")]
    [InlineData("""{ "InitialCentroids": [[1, 2], [3]] }""", "'rows[1]' does not have 2 values")]
    [InlineData("""{ "InitialCentroids": [1, 2] }""", "is not a list")]
    public void A_wrong_value_is_refused(string json, string expected) => Assert.Contains(
        expected, Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<KMeansOptions>(json)).Message);

    [Theory]
    [InlineData("{}")]
    [InlineData("""{ "ComponentCount": 2, "VarianceFraction": 0.5 }""")]
    public void Components_need_a_count_or_a_share_but_not_both(string json) =>
        Assert.Throws<ClusteringException>(() => Pca.Fit(Rows, JsonSerializer.Deserialize<PcaOptions>(json)));
}
