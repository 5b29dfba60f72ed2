namespace Centroidal;

/// <summary>
/// k-means in which each row has a demand, and no cluster's demands may add up to more than a capacity.
/// </summary>
/// <remarks>
/// <para>
/// A row's label is not always its nearest centre. Rows are placed in order of demand / distance, and then moved and
/// swapped while that lowers the cost. The problem is as hard as bin packing, so the result is good but not proven
/// best, and a very tight packing can be missed.
/// </para>
/// <para>
/// Demands do not weigh on centres or inertia. Row weights do, and multiply the demands as repeated rows would, but a
/// row is never divided. Costs and centres are those of <see cref="KMeans"/>, under any metric but the dot product.
/// </para>
/// </remarks>
public static class CapacitatedKMeans
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">
    /// The rows or the options cannot be used, or a row finds no room and that is not allowed.
    /// </exception>
    public static CapacitatedResult Fit(
        Points points, CapacitatedOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return CapacitatedFit.Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }
}
