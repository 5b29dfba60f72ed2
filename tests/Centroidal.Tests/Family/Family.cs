using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Centroidal.Tests;

/// <summary>What the tests of the k-means variants share.</summary>
internal static class Family
{
    /// <summary>Writes a model and reads it back, after an optional change to its JSON.</summary>
    public static TModel Reload<TModel>(TModel model, Func<ModelReader, TModel> read, Action<JsonNode>? change = null)
        where TModel : ClusteringModel
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        var json = JsonNode.Parse(Encoding.UTF8.GetString(stream.ToArray()))!["model"]!;
        change?.Invoke(json);
        using var document = JsonDocument.Parse(json.ToJsonString());
        return read(new ModelReader(document.RootElement, "model"));
    }

    public static void Refused(Func<object> call, params string[] words)
    {
        var message = Assert.Throws<ClusteringException>(call).Message;
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }

    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9) =>
        Assert.Equal(expected, actual, (x, y) => Math.Abs(x - y) <= tolerance * Math.Max(1, Math.Abs(x)));

    public static void Same(KMeansResult expected, KMeansResult actual)
    {
        Assert.Equal(expected.Labels.ToArray(), actual.Labels.ToArray());
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal((expected.Inertia, expected.Iterations), (actual.Inertia, actual.Iterations));
    }

    /// <summary>Holds a result to the plain nearest centres and their cost, with the largest cluster first.</summary>
    public static void LabelsAreNearest(Points points, KMeansResult result)
    {
        var metric = result.Model.Metric;
        var labels = Plain.Labels(points, result.Centroids, metric);
        Assert.Equal(labels, result.Labels.ToArray());
        Close([Plain.TotalCost(points, result.Centroids, labels, metric)], [result.Cost]);
        Assert.Equal(result.Sizes.OrderDescending(), result.Sizes);
    }
}
