namespace Centroidal.Cli;

/// <summary>The scores of one labelling: their flags, and their place in the summary.</summary>
internal static class Scores
{
    /// <summary>The default sample size for a silhouette, in every command but <c>score</c>.</summary>
    public const int UsualSample = 10_000;

    public static readonly Flag Sample = new("--sample", "N|all",
        $"Estimate the silhouette from N rows, drawn by cluster. Default: all for score, otherwise {UsualSample}.");

    public static readonly Flag Noise = new("--noise", "cluster|exclude",
        "Whether scores count the rows labelled -1 as one more cluster (default) or leave them out.");

    public static NoiseRule NoiseRule(Arguments arguments) =>
        arguments.Choice(Noise) == "exclude" ? Centroidal.NoiseRule.Exclude : Centroidal.NoiseRule.AsCluster;

    public static int? SampleSize(Arguments arguments, int? usual) =>
        arguments.Text(Sample) == "all" ? null : arguments.Integer(Sample, 2) ?? usual;

    public static SilhouetteOptions SilhouetteOptions(Session session, int? usualSample) => new()
    {
        Metric = MethodFlags.MetricOf(session.Arguments),
        Noise = NoiseRule(session.Arguments),
        SampleSize = SampleSize(session.Arguments, usualSample),
        Seed = MethodFlags.SeedOf(session.Arguments),
        Threads = session.Threads,
    };

    /// <summary>The silhouette, or null and a warning where the labels have none.</summary>
    public static Silhouette? Silhouette(
        Session session, Points points, IReadOnlyList<int> labels, SilhouetteOptions options)
    {
        if (options.Metric == Metric.Dot)
        {
            options = options with { Metric = Metric.Cosine };
            session.Summary.Warn("The silhouette uses the cosine metric, since the dot product is not a distance.");
        }
        try
        {
            var silhouette = Centroidal.Silhouette.Of(points, labels, options, session.Progress, session.Cancellation);
            session.Summary.Warn(silhouette.Diagnostics);
            return silhouette;
        }
        catch (ClusteringException error) when (error is { Row: null, Code: not DiagnosticCode.ShapeMismatch })
        {
            session.Summary.Warn(error.Diagnostic);
            return null;
        }
    }

    /// <summary>How the labels agree with --truth, or null if it was not given or no row is left to compare.</summary>
    public static Contingency? Compare(Session session, Input input, IReadOnlyList<int> labels)
    {
        var noise = NoiseRule(session.Arguments);
        if (input.Truth is not { } truth || (noise == Centroidal.NoiseRule.Exclude && labels.All(label => label == -1)))
            return null;
        var table = Contingency.Of(truth.Codes, labels, input.Points.Weights, noise);
        if (table.NoiseCount > 0)
        {
            session.Summary.Warn(noise == Centroidal.NoiseRule.Exclude
                ? "Purity, ARI and NMI leave out the noise."
                : "Purity, ARI and NMI count the noise as a cluster; --noise exclude leaves it out.");
        }
        return table;
    }

    public static Facts AddTo(Facts facts, Contingency agreement) => facts.Add("purity", agreement.Purity)
        .Add("ari", agreement.AdjustedRandIndex).Add("nmi", agreement.NormalizedMutualInformation)
        .Add("ami", agreement.AdjustedMutualInformation).Add("homogeneity", agreement.Homogeneity)
        .Add("completeness", agreement.Completeness).Add("vMeasure", agreement.VMeasure)
        .Add("rand", agreement.RandIndex).Add("fowlkesMallows", agreement.FowlkesMallowsIndex);

    /// <summary>Adds each cluster's commonest class to a table whose rows are the given clusters.</summary>
    public static void AddMajorities(TextTable table, Func<int, int> clusterOf, Contingency agreement, Classes truth)
    {
        var majorities = agreement.Majorities.ToDictionary(majority => majority.Cluster);
        table.Text("mostly", row => Of(row) is { } majority ? truth.Names[majority.TrueLabel] : "-");
        table.Figures("purity", row => NumberText.Score(Of(row)?.Purity));

        ClusterMajority? Of(int row) => majorities.GetValueOrDefault(clusterOf(row));
    }

    public static void Describe(Summary summary, Contingency agreement, Classes truth)
    {
        AddTo(summary.Facts, agreement).Add("majorities", agreement.Majorities.Select(majority => new Facts()
            .Add("cluster", majority.Cluster).Add("label", truth.Names[majority.TrueLabel])
            .Add("purity", majority.Purity)));
        summary.Line($"Against the truth: purity {NumberText.Score(agreement.Purity)}, " +
            $"ARI {NumberText.Score(agreement.AdjustedRandIndex)}, " +
            $"NMI {NumberText.Score(agreement.NormalizedMutualInformation)} (1 is a perfect match).");
    }

    public static void DescribeSilhouette(Summary summary, double? mean)
    {
        summary.Facts.Add("silhouette", mean);
        if (mean is not null)
            summary.Line($"Silhouette {NumberText.Score(mean)} (from -1 to 1; higher means better separated).");
    }

    public static void DescribeInertia(Summary summary, double inertia, bool afterSteps)
    {
        summary.Facts.Add("inertia", inertia);
        summary.Line($"Inertia {NumberText.Number(inertia)} (the sum of squared distances to the centres" +
            (afterSteps ? ", after scaling or PCA)." : ")."));
    }
}
