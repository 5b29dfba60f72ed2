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

    public static void Describe(Summary summary, IReadOnlyList<FittedStep> steps)
    {
        foreach (var step in steps)
        {
            if (step is Pca pca)
            {
                summary.Facts.Add("components", pca.OutputDimensions)
                    .Add("explainedVariance", pca.ExplainedVarianceRatio);
                summary.Line($"Kept {Wording.Count(pca.OutputDimensions, "principal component")}, with " +
                    $"{NumberText.Percent(pca.Share)} of the variance.");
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
