using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The steps before a method: their flags, and what the summary says of them.</summary>
internal static class Steps
{
    public static readonly Flag Scale = new("--scale", "none|standard|robust|minmax|center|unit",
        "Rescale first: each column to mean 0 and deviation 1 (standard, best for columns in different units), " +
        "to median 0 and interquartile range 1 (robust, for outliers), from 0 to 1 (minmax) or to mean 0 (center); " +
        "or each row to length 1 (unit). Default: none.");

    public static readonly Flag Components = new("--pca", "N|FRACTION",
        "Then keep N principal components, or enough for a fraction of the variance, such as 0.9.");

    public static readonly Flag Log = new("--log", "A,B|auto",
        "Take logarithms of these columns before scaling; auto takes the skewed amounts. Zeros are allowed.")
    { Repeats = true };

    public static FlagGroup PipelineFlags { get; } = new("Steps", [Categorical.Flag, Log, Scale, Components]);

    /// <summary>The steps that do not depend on the data's columns.</summary>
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

    /// <summary>All the steps, in order: logarithms, scaling of columns, categories, scaling of rows, PCA.</summary>
    public static List<StepOptions> Options(Arguments arguments, Input input)
    {
        var steps = Options(arguments);
        if (input.Categories is { } categories)
        {
            if (!arguments.Has(Scale) && input.Data.ColumnNames.Count > 0)
                steps.Insert(0, new ScalerOptions(Scaling.Standard));
            var place = steps is [ScalerOptions { Scaling: not Scaling.Unit }, ..] ? 1 : 0;
            steps.Insert(place, new OneHotOptions(categories));
        }
        if (arguments.List(Log) is { } names)
            steps.Insert(0, new LogOptions { Columns = names is ["auto"] ? null : Features(names, input.Data) });
        return steps;
    }

    /// <summary>The first step that cannot be fitted to a stream, or null.</summary>
    public static Obstacle? NeedsMemory(Arguments arguments) => arguments.Choice(Scale) == "robust"
        ? new Obstacle($"{Scale} robust", "Use standard")
        : ScaleFlags.FirstOf(arguments, Categorical.Flag, Log);

    /// <param name="summary">The summary.</param>
    /// <param name="steps">The fitted steps.</param>
    /// <param name="columns">The names of the columns that they take, if known.</param>
    public static void Describe(Summary summary, IReadOnlyList<FittedStep> steps, IReadOnlyList<string>? columns = null)
    {
        foreach (var step in steps)
        {
            if (step is Pca pca)
            {
                summary.Facts.Add("components", pca.OutputDimensions)
                    .Add("explainedVariance", pca.ExplainedVarianceRatio);
            }
            summary.Line(step switch
            {
                Pca kept => $"Kept {Wording.Count(kept.OutputDimensions, "principal component")}, with " +
                    $"{NumberText.Percent(kept.Share)} of the variance.",
                LogScaler log => DescribeLog(log, columns),
                OneHotEncoder { Categories.Names: var names } =>
                    $"Used the categories of {Wording.List(names)}, each with the say of one numeric column.",
                Scaler { Scaling: Scaling.Standard } => "Scaled each column to mean 0 and deviation 1.",
                Scaler { Scaling: Scaling.Robust } => "Scaled each column to median 0 and interquartile range 1.",
                Scaler { Scaling: Scaling.MinMax } => "Scaled each column to run from 0 to 1.",
                Scaler { Scaling: Scaling.Center } => "Moved each column to mean 0.",
                _ => "Scaled each row to length 1.",
            });
        }
    }

    private static string DescribeLog(LogScaler log, IReadOnlyList<string>? columns)
    {
        string[] names = [.. Enumerable.Range(0, log.InputDimensions).Where(column => log.Scales[column] > 0)
            .Select(column => columns?[column] ?? $"column {column + 1}")];
        return names.Length > 0
            ? $"Took logarithms of {Wording.List(names)}."
            : "Took no logarithms, since no column holds skewed amounts.";
    }

    /// <summary>The indices among the numeric features of the file's columns that --log names.</summary>
    private static int[] Features(string[] references, Dataset data)
    {
        var features = data.ColumnNames.ToList();
        // The table of sparse rows holds only their labels.
        var columns = data.Points.IsSparse && data.ColumnNames is ColumnNames own ? own : data.Table.Columns;
        return [.. columns.FindAll(references).Select(column => columns[column]).Select(name =>
            features.IndexOf(name) is >= 0 and var index ? index : throw new UsageException(
                $"{Log} has {Wording.Quote(name)}, which is not one of the numeric features, " +
                $"{Wording.QuoteList(features)}. Leave it out."))];
    }
}
