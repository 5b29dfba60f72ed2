using Centroidal.Onnx;

namespace Centroidal.Cli;

/// <summary>Only <see cref="Run"/> names the ONNX package, so no other command loads it.</summary>
internal sealed class ExportCommand : Command
{
    private static readonly Flag Onnx = new("--onnx", "FILE", "Write the graph to this .onnx file. Required.")
    { Writes = FileKind.Onnx };

    public override string Name => "export";

    public override string[] Operands => ["MODEL"];

    public override string Purpose => "Write a saved model as ONNX, to serve it from any language.";

    public override string Details => "MODEL is a file from 'centroidal fit --model'. The graph applies its steps " +
        "and finds the nearest centre. It takes 'features', float32 rows with the fit's columns in order, and gives " +
        "'labels' and 'distances'. At near ties its labels may differ from those of predict.";

    public override string[] Examples => ["centroidal export model.json --onnx model.onnx"];

    public override FlagGroup[] Groups => [new("Output", [Onnx, Session.Json, Session.Quiet])];

    public override string? InsteadOf(string flag) => flag switch
    {
        "--model" or "--output" or "-o" => $"Name the model first, and the new file with --onnx: {Examples[0]}",
        _ => null,
    };

    public override void Run(Session session)
    {
        var (arguments, summary) = (session.Arguments, session.Summary);
        if (!arguments.Has(Onnx))
            throw arguments.Missing(Onnx, "model.onnx");
        var path = arguments.Operands[0];
        var model = session.Timed("read", () => File.Exists(path)
            ? ModelFile.Load<ClusteringModel>(path)
            : throw new FailureException(
                $"There is no file {path}. Check the path, or save a model with 'centroidal fit --model'."));
        session.Files.Write(Onnx, model.SaveOnnx);

        var pipeline = model as PipelineModel;
        summary.Facts.Add("dimensions", model.Dimensions);
        summary.Line($"The graph takes float32 rows of {Wording.Count(model.Dimensions, "column")} as 'features', " +
            $"and gives 'labels' and 'distances' for {Wording.Count(model.ClusterCount, "cluster")}.");
        if (pipeline?.ColumnNames is { } columns)
        {
            summary.Facts.Add("columns", columns);
            summary.Line($"The columns, in order: {Wording.QuoteList(columns)}.");
        }
        summary.Facts.Add("clusters", model.ClusterCount);
        if (pipeline?.Steps.OfType<OneHotEncoder>().Any() == true)
            summary.Warn("Give each category as its index in the file's 'categories' metadata, or -1 if it has none.");
        if (Omission(pipeline?.Method ?? model) is { } omission)
            summary.Warn(omission);
    }

    private static string? Omission(ClusteringModel method) => method switch
    {
        CapacitatedModel => "The graph gives each row its nearest centre, whatever the capacity.",
        HierarchicalModel => "The graph gives the labels of the first level only.",
        SoftModel => "The graph gives no memberships.",
        _ => null,
    };
}
