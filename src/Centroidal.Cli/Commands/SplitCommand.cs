using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class SplitCommand : Command
{
    private static readonly Flag Cluster = new("--cluster", "C", "The label of the cluster to split.");

    private static readonly Flag Into = new("--into", "M", "The number of parts. Default: 2.");

    private static readonly Flag NewLabels = new("--new-labels", "FILE",
        "Write each row's new cluster, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    private static readonly Flag Centroids = new("--centroids", "FILE", "Write the parts' centres, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public override string Name => "split";

    public override string Purpose => "Split one cluster of an existing labelling.";

    public override string Details => "Runs k-means on that cluster's rows. One part keeps its label, the others get " +
        "the next unused numbers, and no other row changes. Labels that are words are first numbered in sorted order.";

    public override string[] Examples =>
    [
        "centroidal split vectors.npy --labels labels.npy --cluster 0 --into 3 --new-labels finer.npy",
        "centroidal split customers.csv --labels segment --cluster family --scale standard --output finer.csv",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Split", [GivenLabels.Flag, Cluster, Into, MethodFlags.Metric, .. MethodFlags.OfStarts, MethodFlags.Refine,
            KMeansMethod.Oversampling]),
        new("Output", [NewLabels, LabelFiles.Output, Centroids, Pictures.Plot]),
        InputFlags.Choice,
        Steps.PipelineFlags,
        ScaleFlags.DeviceGroup,
        InputFlags.Layout,
        Session.Flags,
    ];

    public override void Run(Session session)
    {
        var arguments = session.Arguments;
        if (!arguments.Has(GivenLabels.Flag))
            throw arguments.Missing(GivenLabels.Flag, "labels.csv");
        var name = arguments.Text(Cluster) ?? throw arguments.Missing(Cluster, "0");
        // The number of parts is passed on as -k. Without --into, a file of centres sets it.
        if (arguments.Has(Into) || MethodFlags.CentreFile(arguments) is null)
            arguments = arguments.With(MethodFlags.K, Wording.Whole(arguments.Integer(Into, 2) ?? 2));
        var plan = new FitPlan(session, arguments, samples: false);
        using var engine = Engine.Open(session, () => ScaleFlags.NeedsCpu(plan));

        var input = Input.Read(session);
        plan.DescribeMethod(session.Summary);
        var given = new GivenLabels(input);
        var cluster = Find(given, name);
        var pipeline = plan.For(input);
        var method = pipeline.Method;
        input.CheckMetric(session.Summary, method.Metric, pipeline.Steps.Count, method);
        var prepared = session.Timed("fit", () => PreparedRows.Of(input.Points, pipeline.Steps, session.Context));
        var (steps, rows) = (prepared.Preparation.Steps, prepared.Transformed);
        var options = (KMeansOptions)prepared.Preparation.WithTransformedStart(method, session.Context) with
        {
            Device = engine.Device,
        };
        var split = session.Timed("fit", () =>
            ClusterSplit.Fit(rows, given.Numbers, cluster, options, session.Progress, session.Cancellation));

        int[] partOf = [.. split.Labels.Select(label => split.PartLabels.IndexOf(label))];
        var centres = prepared.Preparation.InOwnUnits(
            split.Parts.Centroids, options.Metric, input.Points, partOf, session.Context);
        var shares = Categorical.SharesAmong(input, partOf, centres.Count);
        Steps.Describe(session.Summary, steps, input.ColumnNames);
        Describe(session, input, given, split, centres, shares, steps.Count > 0);
        LabelFiles.Write(session, input, [split.Labels.AsMemory()]);
        session.Files.Write(NewLabels, path =>
            DataWriter.WriteLabels(path, input.Data.AlignLabels(split.Labels.AsSpan())));
        session.Files.Write(Centroids, path => DataWriter.WriteCentroids(path,
            Categorical.Centroids(centres, shares, input), [.. split.PartLabels.Select(CentroidSet.DefaultName)],
            Categorical.CentroidColumns(input)));
        if (arguments.Has(Pictures.Plot))
            Drawing.OfLabels(session, input, rows, steps, split.Labels, options.Metric);
    }

    private static int Find(GivenLabels given, string name)
    {
        var labels = ClusterTable.CountLabels(given.Numbers).Labels;
        var index = Array.FindIndex(labels, label => given.NameOf(label) == name);
        return index >= 0 ? labels[index] : throw new FailureException(
            $"No cluster has the label '{name}'. Give --cluster one of " +
                $"{Wording.List(Array.ConvertAll(labels, given.NameOf), "or")}.");
    }

    private static void Describe(
        Session session, Input input, GivenLabels given, SplitResult split, Points centres, Categorical.Shares shares,
        bool afterSteps)
    {
        var (summary, parts) = (session.Summary, split.Parts);
        var (labels, sizes, noise) = ClusterTable.CountLabels(split.Labels);
        summary.Facts.Add("clusters", labels.Length).Add("names", labels.Select(given.NameOf))
            .Add("sizes", sizes).Add("noise", noise)
            .Add("parts", split.PartLabels);
        summary.Gap();
        if (given.Names is { } names)
        {
            var numbered = Wording.List([.. names.Select((name, label) => $"{label} for {name}")]);
            summary.Line($"The labels were numbered: {numbered}.");
        }
        summary.Line(
            $"Split cluster {given.NameOf(split.PartLabels[0])} into {parts.ClusterCount} parts, which makes " +
            $"{ClusterTable.Count(labels.Length, noise)}; k-means {FitSummary.Ending(parts)}.");
        var table = ClusterTable.Start(
            parts.SizeArray, parts.Labels.Length, part => Wording.Whole(split.PartLabels[part]));
        ClusterTable.AddCentres(table, centres, input.Data);
        if (input.Categories is { } categories)
            Categorical.Describe(summary, table, centres.Count, shares, categories);
        summary.Table(table);
        FitSummary.DescribeCentres(summary, parts, afterSteps);
        if (Scores.Compare(session, input, split.Labels) is { } agreement)
            Scores.Describe(summary, agreement, input.Truth!);
        summary.Warn(parts.Diagnostics);
    }
}
