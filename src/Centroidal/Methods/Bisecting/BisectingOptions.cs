namespace Centroidal;

/// <summary>
/// The settings of <see cref="BisectingKMeans"/>. The initialization, restarts, limit on passes and tolerance apply to
/// each split, and the tolerance is 0.01 by default here. Starting centres are refused.
/// </summary>
public sealed record BisectingOptions : CentroidOptions
{
    /// <summary>The default settings for k clusters.</summary>
    public BisectingOptions(int clusterCount) : base(clusterCount) => Tolerance = 0.01;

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
