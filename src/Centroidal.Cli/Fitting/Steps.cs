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
        if (arguments.Text(Components) is { } text)
        {
            steps.Add(Arguments.TryInteger(text, out var count) && count >= 1 ? new PcaOptions(count) : PcaOptions.Explaining(
                arguments.Number(Components, "a whole number from 1 up, or a fraction between 0 and 1", share => share is > 0 and < 1)!.Value));
        }
        return steps;
    }

    /// <summary>Fits the steps for a command that has no pipeline to do so, and leaves the rows as they give them.</summary>
    public static List<FittedStep> Fit(Session session, List<StepOptions> steps, ref Points points)
    {
        var fitted = new List<FittedStep>();
        foreach (var step in steps)
        {
            fitted.Add(step is PcaOptions pca
                ? Pca.Fit(points, pca, session.Threads, session.Cancellation)
                : Scaler.Fit(points, ((ScalerOptions)step).Scaling, session.Threads, session.Cancellation));
            points = fitted[^1].Transform(points, session.Threads, session.Cancellation);
        }
        return fitted;
    }

    public static Points Apply(Session session, IReadOnlyList<FittedStep> steps, Points points)
    {
        foreach (var step in steps)
            points = step.Transform(points, session.Threads, session.Cancellation);
        return points;
    }

    public static void Describe(Summary summary, IReadOnlyList<FittedStep> steps)
    {
        foreach (var step in steps)
        {
            if (step is Pca pca)
            {
                summary.Facts.Add("components", pca.OutputDimensions).Add("explainedVariance", pca.ExplainedVarianceRatio);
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
