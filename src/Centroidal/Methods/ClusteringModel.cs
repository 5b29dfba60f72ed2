namespace Centroidal;

/// <summary>
/// What a fit has learnt: it labels new rows. Models are immutable and safe to share between threads.
/// </summary>
public abstract partial class ClusteringModel
{
    /// <summary>Fewer rows than this are labelled one by one, which costs less than setting up a batch.</summary>
    internal const int MinBatch = 32;

    private protected ClusteringModel()
    {
    }

    /// <summary>The number of values in each row that the model takes.</summary>
    public abstract int Dimensions { get; }

    /// <summary>The number of clusters.</summary>
    public abstract int ClusterCount { get; }

    /// <summary>A row for each cluster, such as its centroid or its Gaussian's mean, if the model has them.</summary>
    internal virtual Points? OwnCentres => null;

    /// <summary>The names of those.</summary>
    internal virtual IReadOnlyList<string>? CentreNames => null;

    /// <summary>Labels rows of either precision.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>A cluster number for each row, or -1 for a row that belongs to none.</returns>
    /// <exception cref="ClusteringException">
    /// The rows have other dimensions, or a value that cannot be used.
    /// </exception>
    public int[] Predict(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireBatch(points, threads);
        if (points.Count < MinBatch && new int[points.Count] is var few && TryLabelEach(points, few, cancellationToken))
            return few;
        return Label(points, ContextFor(points, threads, cancellationToken));
    }

    /// <summary>Labels rows whose dimensions, but not yet whose values, have been checked.</summary>
    internal abstract int[] Label(Points points, FitContext context);

    /// <summary>Writes the model's "kind", and then all that is needed to read it back.</summary>
    internal abstract void Write(ModelWriter writer);

    /// <summary>The threads for a call on these rows: only the caller's, if they are little work.</summary>
    private protected FitContext ContextFor(Points points, int threads, CancellationToken cancellation)
    {
        var isSmall = points.Count * (ClusterCount + 16.0) * (Dimensions + 16) < WorkerPool.MinSharedWork;
        return new FitContext(isSmall && threads >= 0 ? 1 : threads, null, cancellation);
    }

    private protected void RequireBatch(Points points, int threads)
    {
        Require.Dimensions(points, Dimensions, "the model");
        Require.AtLeast(threads, 0, "The number of threads");
    }
}
