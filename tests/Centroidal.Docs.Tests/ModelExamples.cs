using System.Text.Json.Nodes;

namespace Centroidal.Docs.Tests;

public sealed class ModelExamples : Example
{
    private readonly Page page = new("docs/models.md");

    [Fact]
    public void A_saved_model_is_the_file_that_is_shown()
    {
        var result = KMeans.Fit(Sample.Rows([0, 0], [0, 2], [0, 4], [9, 0], [9, 2]), new KMeansOptions(2));

        #region docs/models.md
        result.Model.Save("model.json");
        KMeansModel model = ModelFile.Load<KMeansModel>("model.json");
        #endregion

        Assert.Equal([0, 2, 9, 1], model.Centroids.ToValues());
        var shown = JsonNode.Parse(Assert.Single(page.TextsIn("json")));
        Assert.Equal(shown.ToJsonString(), File.ReadAllText("model.json"));
    }

    [Fact]
    public void A_newer_version_is_refused_and_an_unknown_key_is_not()
    {
        var file = JsonNode.Parse(Assert.Single(page.TextsIn("json")));
        file["model"]["note"] = "anything";
        File.WriteAllText("model.json", file.ToJsonString());
        Assert.Equal(2, ModelFile.Load<ClusteringModel>("model.json").ClusterCount);

        file["version"] = (int)file["version"] + 1;
        File.WriteAllText("model.json", file.ToJsonString());
        var error = Assert.Throws<InvalidDataException>(() => ModelFile.Load<ClusteringModel>("model.json"));
        Assert.Contains("Upgrade", error.Message);
    }

    [Fact]
    public void Every_kind_and_key_is_described()
    {
        ClusteringOptions[] methods =
        [
            new KMeansOptions(3), new MiniBatchOptions(3), new SoftOptions(3), new HierarchicalOptions([3, 2]),
            new CapacitatedOptions(3, 20), new KMedoidsOptions(3), new DbscanOptions(), new HdbscanOptions(),
            new GaussianMixtureOptions(3),
        ];
        var points = Sample.Blobs(30, 2, blobs: 3);
        var models = Array.ConvertAll(methods, method => Pipeline.Fit(points, new PipelineOptions(method)
        {
            Steps = [new ScalerOptions(Scaling.Standard), new PcaOptions(2)],
            ColumnNames = ["x", "y"],
            FillValues = [0, 0],
        }).Model);

        var types = typeof(ClusteringModel).Assembly.GetExportedTypes()
            .Where(type => type.IsSubclassOf(typeof(ClusteringModel)));
        Assert.Equal([typeof(PipelineModel)], types.Except(models.Select(model => model.Method.GetType())));
        foreach (var model in models)
        {
            model.Save("model.json");
            var names = Names(JsonNode.Parse(File.ReadAllText("model.json")));
            Assert.All(names, name => Assert.Contains($"`{name}`", page.Prose));
        }
    }

    /// <summary>The keys at any depth, and the values of those that are called kind.</summary>
    private static IEnumerable<string> Names(JsonNode node) => node switch
    {
        JsonObject keys =>
            keys.SelectMany(key => Names(key.Value).Append(key.Key == "kind" ? (string)key.Value : key.Key)),
        JsonArray items => items.SelectMany(Names),
        _ => [],
    };
}
