namespace Centroidal;

/// <summary>Fits a pipeline for each value of one setting, and scores the fits.</summary>
public static class Sweep
{
    /// <summary>Varies any setting. Steps are fitted again only when they change.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="values">The values to try, in order.</param>
    /// <param name="configure">Gives the pipeline for a value.</param>
    /// <param name="options">How to score the fits.</param>
    /// <param name="progress">Told as each fit begins.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The rows, or the options for some value, cannot be used.</exception>
    public static SweepResult Run(
        Points points, IReadOnlyList<double> values, Func<double, PipelineOptions> configure,
        SweepOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentNullException.ThrowIfNull(configure);
        Require.AtLeast(values.Count, 1, "The number of values to try");
        var log = LogFor(points, options);
        (PipelineOptions Pipeline, PreparedRows Rows)? last = null;
        for (var i = 0; i < values.Count; i++)
        {
            var pipeline = configure(values[i]);
            var context = Pipeline.ContextFor(pipeline, progress, cancellationToken);
            context.Report("sweep", i, values.Count);
            var rows = last is { } known && PrepareAlike(known.Pipeline, pipeline)
                ? known.Rows
                : PreparedRows.Of(points, pipeline, context.Quiet());
            log.Add(values[i], rows.Cluster(pipeline.Method, context.Quiet()), pipeline.Method.Metric, context.Quiet());
            last = (pipeline with { Steps = [.. pipeline.Steps] }, rows);
        }
        return new SweepResult(log.Trials, log.Diagnostics("At "));
    }

    /// <summary>Varies the number of principal components, which are found once, after the pipeline's steps.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="componentCounts">The numbers of components to try, in order.</param>
    /// <param name="pipeline">
    /// The method and the steps before PCA. If the last step is a PCA, the sweep's replaces it.
    /// </param>
    /// <param name="options">How to score the fits.</param>
    /// <param name="progress">Told as each fit begins.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The rows, the options or some number cannot be used.</exception>
    public static SweepResult OverComponents(
        Points points, IReadOnlyList<int> componentCounts, PipelineOptions pipeline, SweepOptions? options = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(componentCounts);
        Require.AtLeast(componentCounts.Count, 1, "The number of values to try");
        Require.AtLeast(componentCounts.Min(), 1, "The number of components");
        var context = Pipeline.ContextFor(pipeline, progress, cancellationToken);
        var log = LogFor(points, options);
        var before = pipeline.Steps is [.., PcaOptions]
            ? pipeline with { Steps = [.. pipeline.Steps.SkipLast(1)] }
            : pipeline;
        var rows = PreparedRows.Of(points, before, context);
        var pca = PcaFit.Run(rows.Transformed, new PcaOptions(componentCounts.Max()), context);
        for (var i = 0; i < componentCounts.Count; i++)
        {
            context.Report("sweep", i, componentCounts.Count);
            var fit = rows.Then(pca.First(componentCounts[i]), context).Cluster(pipeline.Method, context.Quiet());
            log.Add(componentCounts[i], fit, pipeline.Method.Metric, context.Quiet());
        }
        return new SweepResult(log.Trials, log.Diagnostics("At "));
    }

    private static TrialLog LogFor(Points points, SweepOptions? options)
    {
        if (options is ChooseKOptions search)
        {
            const string Idle = "on a sweep, which tries the values that it is given";
            Require.Unset(search.MinClusters != new ChooseKOptions().MinClusters, nameof(search.MinClusters), Idle);
            Require.Unset(search.MaxClusters is not null, nameof(search.MaxClusters), Idle);
        }
        return new TrialLog(points, options ?? new SweepOptions());
    }

    private static bool PrepareAlike(PipelineOptions x, PipelineOptions y) =>
        x.Steps.SequenceEqual(y.Steps)
        && ReferenceEquals(x.ColumnNames, y.ColumnNames) && ReferenceEquals(x.FillValues, y.FillValues);
}

/// <summary>The outcome of a <see cref="Sweep"/>.</summary>
public sealed class SweepResult
{
    internal SweepResult(IReadOnlyList<Trial> trials, IReadOnlyList<Diagnostic> notes) =>
        (Trials, Diagnostics, Warnings) = (trials, notes, Diagnostic.Messages(notes));

    /// <summary>The scores for each value, in the order tried.</summary>
    public IReadOnlyList<Trial> Trials { get; }

    /// <summary>Whatever was sampled or left unfinished, as sentences for a person.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="Warnings"/>, each with its code and facts.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}
