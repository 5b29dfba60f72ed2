namespace Centroidal;

/// <summary>
/// The settings of <see cref="BisectingKMeans"/>. The initialization, restarts, limit on passes and tolerance apply to
/// each split. Starting centres are refused.
/// </summary>
/// <param name="ClusterCount">The number of clusters, k.</param>
public sealed record BisectingOptions(int ClusterCount) : CentroidOptions(ClusterCount)
{
    /// <summary>Which cluster is split next. By default the one with the most inertia.</summary>
    public BisectingStrategy Strategy { get; init; }

    internal override ClusteringResult Fit(Points points, Work work) => BisectingKMeans.Run(points, this, work);
}

/// <summary>Which cluster bisecting k-means splits next. One whose rows are all alike is passed over.</summary>
public enum BisectingStrategy
{
    /// <summary>The one with the most inertia, or cost under other metrics.</summary>
    LargestInertia,

    /// <summary>The one with the most rows, by weight.</summary>
    LargestSize,
}
