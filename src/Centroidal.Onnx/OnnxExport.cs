using System.Text.Json.Nodes;
using Google.Protobuf;
using Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace Centroidal.Onnx;

/// <summary>Writes a model's steps and its nearest-centre rule as an ONNX graph.</summary>
/// <remarks>
/// The input <c>features</c> is float32, rows x dimensions. The output <c>labels</c> is int64, with -1 for a row that
/// the model would refuse, and <c>distances</c> is float32, rows x clusters. Between them the graph computes in
/// float64. It has no exact recheck, so labels may differ from the model's at near ties.
/// </remarks>
public static class OnnxExport
{
    // Those of ONNX 1.8, the first to have every operator that is needed, so that old runtimes open the file too.
    private const int IrVersion = 7, Opset = 13;

    /// <summary>The bytes of an ONNX file, which ONNX Runtime also takes directly.</summary>
    /// <exception cref="ClusteringException">The model has no centres, or a step that ONNX cannot hold.</exception>
    public static byte[] ToOnnx(this ClusteringModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var pipeline = model as PipelineModel;
        var centres = RequireCentres(pipeline?.Method ?? model);

        var graph = new Graph("centroidal");
        var rows = graph.Cast(graph.Input("features", DataType.Float, null, model.Dimensions), DataType.Double);
        var (labels, distances) =
            CentroidNodes.Add(graph, pipeline is null ? rows : StepNodes.Add(graph, rows, pipeline), centres);
        graph.Output("labels", labels, DataType.Int64, [null]);
        graph.Output("distances", distances, DataType.Float, null, model.ClusterCount);

        var file = new ModelProto
        {
            IrVersion = IrVersion,
            OpsetImport = { new OperatorSetIdProto { Version = Opset } },
            ProducerName = "Centroidal",
            Graph = graph.Proto,
            MetadataProps = { Entry("metric", centres.Metric.ToString()), Entry("names", Json(centres.Names)) },
        };
        if (pipeline?.ColumnNames is { } columns)
            file.MetadataProps.Add(Entry("columns", Json(columns)));
        if (pipeline?.Steps.OfType<OneHotEncoder>().FirstOrDefault()?.Categories is { } categories)
            file.MetadataProps.Add(Entry("categories", Json(categories)));
        return file.ToByteArray();
    }

    /// <summary>Writes an ONNX file. If the model is refused, the file is left as it was.</summary>
    /// <inheritdoc cref="ToOnnx" path="/exception"/>
    public static void SaveOnnx(this ClusteringModel model, string path) => File.WriteAllBytes(path, model.ToOnnx());

    /// <summary>The kinds are listed, since a new kind with centres need not label a row by the nearest.</summary>
    private static KMeansModel RequireCentres(ClusteringModel method) => method.GetType() == typeof(KMeansModel)
        || method is MiniBatchModel or SoftModel or HierarchicalModel or CapacitatedModel or KMedoidsModel
        ? (KMeansModel)method
        : throw new ClusteringException(DiagnosticCode.Unsupported,
            "Only a model that labels each row by its nearest centre can be written as ONNX, and a " +
            $"{method.GetType().Name} does not. Fit k-means or one of its variants, or label rows with Centroidal " +
            "itself.");

    private static StringStringEntryProto Entry(string key, string value) => new() { Key = key, Value = value };

    private static string Json(IEnumerable<string> texts) => Array(texts).ToJsonString();

    private static string Json(Categories categories) => new JsonArray([.. categories.Names.Select((name, column) =>
        new JsonObject { ["name"] = name, ["values"] = Array(categories.Values[column]) })]).ToJsonString();

    private static JsonArray Array(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);
}
