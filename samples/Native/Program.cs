// Fits each method, and saves, loads and uses its model. The output is the same with and without Native AOT.
using System.Text.Json;
using System.Text.Json.Serialization;
using Centroidal;

var blobs = Generate.Blobs(2000, 128, 64).Points;
var rows = Points.From(blobs.ToArray(), row => Array.ConvertAll(row, value => (float)value));
ClusteringOptions[] methods =
[
    new KMeansOptions(64) { Metric = Metric.Cosine }, new MiniBatchOptions(8), new BisectingOptions(8),
    new BalancedOptions(8), new HierarchicalOptions([8, 2]), new SizeConstrainedOptions(8) { MaxSize = 260 },
    new CapacitatedOptions(8, 300), new SoftOptions(8), new KMedoidsOptions(8), new DbscanOptions(),
    new HdbscanOptions(), new GaussianMixtureOptions(4), new OpticsOptions(), new AgglomerativeOptions(8),
];
foreach (var method in methods)
{
    var options = new PipelineOptions(method) { Steps = [new ScalerOptions(Scaling.Standard), new PcaOptions(100)] };
    var json = JsonSerializer.Serialize(options, Json.Default.PipelineOptions);
    var fit = await Pipeline.FitAsync(rows, JsonSerializer.Deserialize(json, Json.Default.PipelineOptions)!);
    var digest = fit.Labels.Aggregate(0u, (hash, label) => (31 * hash) + (uint)label);
    Console.Write($"{method.GetType().Name}: {fit.Clustering.ClusterCount} clusters, labels {digest:x8}");
    if (fit.Model is not null)
    {
        using var file = new MemoryStream();
        await fit.Model.SaveAsync(file);
        file.Position = 0;
        var model = await ModelFile.LoadAsync<ClusteringModel>(file);
        Console.Write($", the last row is in {model.PredictOne(rows[rows.Count - 1])}");
    }
    Console.WriteLine();
}

[JsonSerializable(typeof(PipelineOptions))]
internal sealed partial class Json : JsonSerializerContext;
