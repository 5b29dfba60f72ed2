using System.Runtime.CompilerServices;
using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class FitCommand : Command
{
    public const string FirstExample =
        "centroidal fit customers.csv --scale standard --output clustered.csv --report report.html";

    public static readonly Flag Centroids = new("--centroids", "FILE",
        "Write the centres in the data's own units, as .csv, .npy or a sparse .npz.")
    { Writes = FileKind.Points };

    public static readonly Flag Model = new("--model", "FILE",
        "Save the steps and the clusters as JSON, for 'centroidal predict'.")
    { Writes = FileKind.Model };

    public static readonly Flag WithSilhouette = new("--silhouette", null,
        "Also measure how well the clusters are separated.");

    public override string Name => "fit";

    public override string Purpose => "Cluster the rows of a file.";

    public override string Details => InputFlags.About + " The summary shows each cluster's size and centre; no file " +
        "is written unless a flag asks for it. A flag that the chosen method would ignore is an error.";

    public override string[] Examples =>
    [
        "centroidal fit customers.csv",
        FirstExample,
        "centroidal fit customers.csv -k 4 --columns age,income --truth segment --plot clusters.png",
        "centroidal fit vectors.npy -k 100 --metric cosine --labels labels.npy --model vectors.json",
        "centroidal fit moons.csv --truth label --method dbscan --eps 0.2",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Clusters", [MethodFlags.K, FitPlan.Range, MethodFlags.Name, MethodFlags.Metric, RowGroups.By]),
        new("Output",
            [LabelFiles.Output, LabelFiles.WithDistance, LabelFiles.Labels, Centroids, Model, Describing.Flag]),
        new("Pictures", [Pictures.Report, Pictures.Plot, Pictures.KPlot, Pictures.Images, Pictures.ImageWidth]),
        InputFlags.Choice,
        Steps.PipelineFlags,
        new("Scores", [WithSilhouette, Pictures.SilhouettePlot, Scores.Sample, Scores.Noise]),
        .. Method.Groups(this),
        new("Large data", [ScaleFlags.Memory, ScaleFlags.Checkpoint, ScaleFlags.Device]),
        ClusterFlags.Group,
        InputFlags.Layout,
        Session.Flags,
    ];

    public override void Run(Session session)
    {
        var arguments = session.Arguments;
        var wantsSilhouette = arguments.Has(WithSilhouette) || arguments.Has(Pictures.SilhouettePlot)
            || arguments.Has(Pictures.Report);
        var plan = new FitPlan(session, arguments, samples: wantsSilhouette);
        RefuseUnusedFlags(arguments, plan, wantsSilhouette);
        if (arguments.Has(ClusterFlags.Address))
        {
            FitOnCluster(session, plan);
            return;
        }
        arguments.Refuse("applies only with --cluster.", ClusterFlags.Details);
        var streams = Streaming.IsChosen(session, 1 + plan.Steps.Count, () => NeedsMemory(arguments, plan));
        using var engine = Engine.Open(session, () => ScaleFlags.NeedsCpu(plan));
        if (streams)
            StreamedFit.Run(session, plan, engine);
        else if (arguments.Has(RowGroups.By))
            GroupedFit.Run(session, plan, engine);
        else
            FitInMemory(session, plan, engine, wantsSilhouette);
    }

    private static void RefuseUnusedFlags(Arguments arguments, FitPlan plan, bool wantsSilhouette)
    {
        LabelFiles.RefuseUnusedFlags(arguments);
        if (!plan.Method.CanPredict)
        {
            arguments.Refuse($"has nothing to save, since --method {plan.Method.Name} cannot label new rows. Use " +
                "--labels or --output.", Model);
        }
        if (!plan.ChoosesK)
            arguments.Refuse("applies only when k is left to be chosen.", Pictures.KPlot);
        if (arguments.Integer(Pictures.ImageWidth, 1) is not null && !arguments.Has(Pictures.Images))
            arguments.Refuse("applies only with --images.", Pictures.ImageWidth);
        if (wantsSilhouette || plan.ChoosesK)
            return;
        arguments.Refuse("applies only to a silhouette. Add --silhouette, or leave it out.", Scores.Sample);
        if (!arguments.Has(InputFlags.Truth))
            arguments.Refuse("applies only to scores. Add --silhouette or --truth, or leave it out.", Scores.Noise);
    }

    private static Obstacle? NeedsMemory(Arguments arguments, FitPlan plan) => StreamedFit.ObstacleOf(arguments, plan)
        ?? Steps.NeedsMemory(arguments) ?? ScaleFlags.FirstOf(arguments, Describing.Flag, LabelFiles.WithDistance);

    // A separate method, never inlined, so that Orleans loads only if a cluster is asked for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void FitOnCluster(Session session, FitPlan plan)
    {
        var arguments = session.Arguments;
        var obstacle = arguments.Operands[^1] == "-" ? new Obstacle("Standard input", "Name a file")
            : ScaleFlags.UsesDevice(arguments) ? ScaleFlags.FirstOf(arguments, ScaleFlags.Device)
            : ScaleFlags.FirstOf(arguments, ScaleFlags.Memory) ?? NeedsMemory(arguments, plan);
        if (obstacle is not null)
            throw obstacle.Refusal("on a cluster", "leave out --cluster");
        using var engine = new ClusterEngine(session);
        StreamedFit.Run(session, plan, engine);
    }

    private static void FitInMemory(Session session, FitPlan plan, Engine engine, bool wantsSilhouette)
    {
        var arguments = session.Arguments;
        var input = Input.Read(session);
        Categorical.Advise(session, input.Data);
        var texts = Describing.Read(session, input);
        if (arguments.Has(Pictures.Images))
            Drawing.RequirePixels(session, input);
        plan.DescribeMethod(session.Summary);
        var fit = Fit.Run(session, plan, input, engine);
        var silhouette = !wantsSilhouette ? null
            : arguments.Has(Pictures.Report) ? Drawing.WriteReport(session, plan, fit, texts)
            : Scores.Silhouette(session, fit.Result.Transformed, fit.Result.Labels,
                Scores.SilhouetteOptions(session, Scores.UsualSample));
        FitSummary.Write(session, fit, silhouette, wantsSilhouette);
        var descriptions = texts is null ? null : Describing.Write(session, fit, texts);

        LabelFiles.Write(session, input, fit.Method.Labels(fit),
            () => fit.Result.DistancesToCentroids(session.Threads, session.Cancellation));
        session.Files.Write(Centroids, path => DataWriter.WriteCentroids(
            path, Categorical.Centroids(fit.Result, input), fit.Names, Categorical.CentroidColumns(input)));
        session.Files.Write(Model, path => fit.Result.Model!.Save(path));
        fit.Method.Write(fit, session.Files);
        if (Array.Exists(Pictures.OfFit, arguments.Has))
            Drawing.OfFit(session, fit, silhouette, descriptions);
    }
}
