namespace Centroidal;

/// <summary>Steps and then a clustering method, which fit, predict and save as one.</summary>
public static class Pipeline
{
    /// <summary>Fits each step to the output of the one before, and clusters the last one's.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static PipelineResult Fit(
        Points points, PipelineOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        Run(points, options, ContextFor(options, progress, cancellationToken));

    /// <summary>
    /// The same on a thread of its own, so that the fit holds none of the thread pool's. Without steps, this is the
    /// async form of any method.
    /// </summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static Task<PipelineResult> FitAsync(
        Points points, PipelineOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        OwnThread.Run(() => Fit(points, options, progress, cancellationToken), cancellationToken);

    internal static PipelineResult Run(Points points, PipelineOptions options, FitContext context) =>
        PreparedRows.Of(points, options, context).Cluster(options.Method, context);

    internal static FitContext ContextFor(
        PipelineOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        new(MethodOf(options).Threads, progress, cancellation);

    /// <summary>The method, once no part of the options is null.</summary>
    internal static ClusteringOptions MethodOf(PipelineOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(options.Method);
        ArgumentNullException.ThrowIfNull(options.Steps);
        return options.Method;
    }
}
