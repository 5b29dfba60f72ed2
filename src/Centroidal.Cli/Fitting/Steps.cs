namespace Centroidal.Cli;

/// <summary>Scaling and PCA: their flags, and what the summary says of them.</summary>
internal static class Steps
{
    public static readonly Flag Scale = new("--scale", "none|standard|minmax|center|unit",
        "Rescale first: each column to mean 0 and deviation 1 (standard, best for columns in different units), " +
        "from 0 to 1 (minmax) or to mean 0 (center); or each row to length 1 (unit). Default: none.");

    public static readonly Flag Components = new("--pca", "N|FRACTION",
        "Then keep N principal components, or enough for a fraction of the variance, such as 0.9.");

    public static FlagGroup Flags { get; } = new("Steps", [Scale, Components]);

    public static List<StepOptions> Options(Arguments arguments)
    {
        var steps = new List<StepOptions>();
        if (arguments.Choice(Scale) is not (null or "none"))
            steps.Add(new ScalerOptions(arguments.Choice<Scaling>(Scale)!.Value));
        const string Expected = "a whole number from 1 up, or a fraction between 0 and 1";
        if (Arguments.TryInteger(arguments.Text(Components) ?? "", out var count) && count >= 1)
            steps.Add(new PcaOptions(count));
        else if (arguments.Number(Components, Expected, share => share is > 0 and < 1) is { } fraction)
            steps.Add(PcaOptions.Explaining(fraction));
        return steps;
    }

    /// <summary>
    /// Fits the steps for a command that has no pipeline to do so, and gives the rows as they leave them.
    /// </summary>
    public static (List<FittedStep> Steps, Points Rows) Fit(Session session, List<StepOptions> steps, Points points)
    {
        var fitted = new List<FittedStep>();
        foreach (var step in steps)
        {
            fitted.Add(step is PcaOptions pca
                ? Pca.Fit(points, pca, session.Threads, session.Cancellation)
                : Scaler.Fit(points, ((ScalerOptions)step).Scaling, session.Threads, session.Cancellation));
            points = fitted[^1].Transform(points, session.Threads, session.Cancellation);
        }
        return (fitted, points);
    }

    public static Points Apply(Session session, IReadOnlyList<FittedStep> steps, Points points)
    {
        foreach (var step in steps)
            points = step.Transform(points, session.Threads, session.Cancellation);
        return points;
    }

    /// <summary>Centres back in the data's own units, by the rule of <see cref="PipelineResult.Centroids"/>.</summary>
    /// <param name="steps">The steps that the rows went through.</param>
    /// <param name="metric">The fit's metric.</param>
    /// <param name="centres">The centres, in the last step's coordinates.</param>
    /// <param name="original">The rows before the steps.</param>
    /// <param name="labels">Each row's centre, or -1.</param>
    public static Points InOwnUnits(
        IReadOnlyList<FittedStep> steps, Metric metric, Points centres, Points original, IReadOnlyList<int> labels)
    {
        centres = steps.Reverse().Aggregate(centres, (points, step) => step.InverseTransform(points));
        var onlyDirections = metric == Metric.Cosine || metric == Metric.Dot
            || steps.Any(step => step is Scaler { Scaling: Scaling.Unit });
        if (steps.Count == 0 || !onlyDirections)
            return centres;
        var scored = Dispersion.Of(original, labels, NoiseRule.Exclude);
        return Points.From(Enumerable.Range(0, centres.Count).Select(cluster =>
            scored.Clusters.AsSpan().BinarySearch(cluster) is >= 0 and var index
                ? scored.Centroids.GetRow(index)
                : centres.GetRow(cluster)));
    }

    public static void Describe(Summary summary, IReadOnlyList<FittedStep> steps)
    {
        foreach (var step in steps)
        {
            if (step is Pca pca)
            {
                summary.Facts.Add("components", pca.OutputDimensions)
                    .Add("explainedVariance", pca.ExplainedVarianceRatio);
                summary.Line($"Kept {Words.Count(pca.OutputDimensions, "principal component")}, with " +
                    $"{Words.Percent(pca.ExplainedVarianceRatio.Sum())} of the variance.");
                continue;
            }
            summary.Line(((Scaler)step).Scaling switch
            {
                Scaling.Standard => "Scaled each column to mean 0 and deviation 1.",
                Scaling.MinMax => "Scaled each column to run from 0 to 1.",
                Scaling.Center => "Moved each column to mean 0.",
                _ => "Scaled each row to length 1.",
            });
        }
    }
}
