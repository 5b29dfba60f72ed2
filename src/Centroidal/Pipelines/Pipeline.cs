namespace Centroidal;

/// <summary>Steps and then a clustering method, which fit, predict and save as one.</summary>
public static class Pipeline
{
    /// <summary>Fits each step to the output of the one before, and clusters the last one's.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static PipelineResult Fit(
        Points points, PipelineOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        var context = ContextFor(options, progress, cancellationToken);
        return PreparedRows.Of(points, options, context).Cluster(options.Method, context);
    }

    internal static FitContext ContextFor(
        PipelineOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(options.Method);
        ArgumentNullException.ThrowIfNull(options.Steps);
        return new FitContext(options.Method.Threads, progress, cancellation);
    }
}
