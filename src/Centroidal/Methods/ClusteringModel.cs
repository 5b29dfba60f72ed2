namespace Centroidal;

/// <summary>
/// What a fit has learnt: it labels new rows. Models are immutable and safe to share between threads.
/// </summary>
public abstract class ClusteringModel
{
    private protected ClusteringModel()
    {
    }

    /// <summary>The number of values in each row that the model takes.</summary>
    public abstract int Dimensions { get; }

    /// <summary>The number of clusters.</summary>
    public abstract int ClusterCount { get; }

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
        Require.Dimensions(points, Dimensions, "the model");
        return Label(points, new FitContext(threads, null, cancellationToken));
    }

    /// <summary>Labels rows whose dimensions, but not yet whose values, have been checked.</summary>
    internal abstract int[] Label(Points points, FitContext context);

    /// <summary>Writes the model's "kind", and then all that is needed to read it back.</summary>
    internal abstract void Write(ModelWriter writer);
}
