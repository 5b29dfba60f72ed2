namespace Centroidal;

/// <summary>Euclidean or cosine k-means on rows that are read in batches and never held whole.</summary>
/// <remarks>
/// From the same starting centres it gives the centres and labels of <see cref="KMeans"/>. Otherwise it starts from
/// k-means|| over all rows, or from random rows if those are asked for, and does not refine.
/// </remarks>
public static class StreamedKMeans
{
    /// <summary>Clusters the rows, reading them once per pass.</summary>
    /// <param name="source">The rows.</param>
    /// <param name="options">The settings.</param>
    /// <param name="checkpoint">
    /// A file that is rewritten after every pass, and left in place. If it exists, the fit resumes from it.
    /// </param>
    /// <param name="progress">Told of each round of seeding and each pass.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The rows, the options or the checkpoint cannot be used.</exception>
    public static KMeansSummary Fit(
        IBatchSource source, KMeansOptions options, string? checkpoint = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(options);
        Require.Unset(
            options.MemoryBudget > 0, nameof(options.MemoryBudget), "on a stream, whose source sets its memory");
        var context = new FitContext(options.Threads, progress, cancellationToken);
        return OutOfCoreFit.Run(new StreamedPass(source, options.Metric, context), options, context, checkpoint);
    }

    /// <summary>Labels and measures each batch that has rows, as the result is enumerated.</summary>
    /// <param name="model">The centres.</param>
    /// <param name="source">The rows.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static IEnumerable<Assignment> Assign(
        KMeansModel model, IBatchSource source, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(source);
        return new CheckedBatches(source, new FitContext(threads, null, cancellationToken)).Read().Select(batch =>
            RowErrors.From(batch.First, () => model.Assign(batch.Rows, threads, cancellationToken)));
    }
}
