namespace Centroidal.Cli;

internal sealed class ScoreCommand : Command
{
    private const int MostClassesShown = 30, MostCells = 1_000_000;

    private static readonly Flag Silhouettes = new("--silhouettes", "FILE",
        "Write each row's silhouette, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    public override string Name => "score";

    public override string Purpose => "Score a clustering made anywhere.";

    public override string Details =>
        "Gives the silhouette, the inertia about the clusters' means, Calinski-Harabasz " +
        "and Davies-Bouldin; with --truth also purity, ARI, NMI, AMI, homogeneity, completeness, V-measure, Rand, " +
        "Fowlkes-Mallows and the table of clusters by class. Give the columns and steps that the clustering used. " +
        "Only the silhouette follows --metric; the others are Euclidean, and are left out for places and tables of " +
        "distances.";

    public override string[] Examples =>
    [
        "centroidal score customers.csv --labels segment --scale standard",
        "centroidal score vectors.npy --labels labels.npy --metric cosine --sample 1000",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Scores", [GivenLabels.Flag, MethodFlags.Metric, Scores.Sample, Scores.Noise, MethodFlags.Seed]),
        new("Output", [Silhouettes, Pictures.Plot, Pictures.SilhouettePlot]),
        InputFlags.Choice,
        Steps.PipelineFlags,
        InputFlags.Layout,
        Session.Flags,
    ];

    public override void Run(Session session)
    {
        var (arguments, summary) = (session.Arguments, session.Summary);
        if (!arguments.Has(GivenLabels.Flag))
            throw arguments.Missing(GivenLabels.Flag, "labels.csv");
        var options = Scores.SilhouetteOptions(session, usualSample: null);
        // Bad usage is reported before any data is read.
        _ = Steps.Options(arguments);

        var input = Input.Read(session);
        var (given, stepOptions) = (new GivenLabels(input), Steps.Options(arguments, input));
        var prepared = session.Timed("score", () => PreparedRows.Of(input.Points, stepOptions, session.Context));
        var (steps, rows) = (prepared.Preparation.Steps, prepared.Transformed);
        input.CheckMetric(summary, options.Metric, steps.Count);
        var dispersion = !options.Metric.IsOnColumns ? null : session.Timed("score", () =>
            Dispersion.Of(rows, given.Numbers, options.Noise, session.Threads, session.Cancellation));
        var silhouette = session.Timed("score", () => Scores.Silhouette(session, rows, given.Numbers, options));
        var agreement = session.Timed("score", () => Scores.Compare(session, input, given.Numbers));

        Steps.Describe(summary, steps, input.ColumnNames);
        DescribeClusters(summary, input, given, silhouette, agreement);
        if (dispersion is not null)
            Scores.DescribeInertia(summary, dispersion.Inertia, steps.Count > 0);
        Scores.DescribeSilhouette(summary, silhouette?.Mean);
        summary.Facts.Add("calinskiHarabasz", dispersion?.CalinskiHarabasz)
            .Add("daviesBouldin", dispersion?.DaviesBouldin);
        if (dispersion?.CalinskiHarabasz is { } separation)
        {
            summary.Line($"Calinski-Harabasz {NumberText.Format(separation, "F1")} (higher is better), " +
                $"Davies-Bouldin {NumberText.Score(dispersion.DaviesBouldin)} (lower is better).");
        }
        if (agreement is not null)
            DescribeAgreement(summary, given, agreement, input.Truth!);

        session.Files.Write(Silhouettes, path =>
            LabelFiles.WriteNumbers(path, input, ["silhouette"], (row, _) => silhouette?.Values[row] ?? double.NaN));
        if (arguments.Has(Pictures.Plot) || arguments.Has(Pictures.SilhouettePlot))
        {
            Drawing.OfLabels(session, input, rows, steps, given.Numbers, options.Metric);
            Drawing.OfSilhouette(session, silhouette, given.Numbers);
        }
    }

    private static void DescribeClusters(
        Summary summary, Input input, GivenLabels given, Silhouette? silhouette, Contingency? agreement)
    {
        var (labels, sizes, noise) = ClusterTable.CountLabels(given.Numbers);
        var means = silhouette?.Clusters.ToDictionary(cluster => cluster.Cluster, cluster => cluster.Mean);
        summary.Facts.Add("clusters", labels.Length).Add("names", labels.Select(given.NameOf))
            .Add("sizes", sizes).Add("noise", noise);
        summary.Gap();
        summary.Line($"The labels make {ClusterTable.Count(labels.Length, noise)}.");
        var table = ClusterTable.Start(sizes, given.Numbers.Length, row => given.NameOf(labels[row]));
        if (means is not null)
        {
            summary.Facts.Add("silhouettes", labels.Select(label => means[label]));
            table.Figures("silhouette", row => NumberText.Score(means[labels[row]]));
        }
        if (agreement is not null)
            Scores.AddMajorities(table, row => labels[row], agreement, input.Truth!);
        summary.Table(table);
    }

    private static void DescribeAgreement(Summary summary, GivenLabels given, Contingency agreement, Classes truth)
    {
        Scores.Describe(summary, agreement, truth);
        summary.Line($"AMI {NumberText.Score(agreement.AdjustedMutualInformation)}, " +
            $"homogeneity {NumberText.Score(agreement.Homogeneity)}, " +
            $"completeness {NumberText.Score(agreement.Completeness)}, " +
            $"V-measure {NumberText.Score(agreement.VMeasure)}, Rand {NumberText.Score(agreement.RandIndex)}, " +
            $"Fowlkes-Mallows {NumberText.Score(agreement.FowlkesMallowsIndex)}.");
        var (clusters, classes) = (agreement.Clusters, agreement.Classes);
        if ((long)clusters.Length * classes.Length > MostCells)
        {
            summary.Warn($"The table of {clusters.Length} clusters by {classes.Length} classes is too large to give.");
            return;
        }
        summary.Facts.Add("contingency", new Facts()
            .Add("clusters", clusters.Select(given.NameOf)).Add("classes", classes.Select(code => truth.Names[code]))
            .Add("counts", clusters.Select(cluster => classes.Select(code => agreement.Count(cluster, code)))));
        if (classes.Length > MostClassesShown)
            return;
        var table = new TextTable(clusters.Length, "cluster")
            .Figures("cluster \\ class", row => given.NameOf(clusters[row]));
        foreach (var code in classes)
            table.Figures(truth.Names[code], row => NumberText.Number(agreement.Count(clusters[row], code)));
        summary.Table(table);
    }
}
