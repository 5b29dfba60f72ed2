namespace Centroidal;

/// <summary>
/// The settings of <see cref="BisectingKMeans"/>. The initialization, restarts, limit on passes and tolerance apply to
/// each split. Here the tolerance is a share of the cluster's mean squared distance to its centre, and 0.02 by
/// default, since later splits and the final labels matter more than a split's last passes. Starting centres are
/// refused.
/// </summary>
public sealed record BisectingOptions : CentroidOptions
{
    /// <summary>The default settings for k clusters.</summary>
    public BisectingOptions(int ClusterCount) : base(ClusterCount) => Tolerance = 0.02;

    /// <summary>Which cluster is split next. By default the one with the most inertia.</summary>
    public BisectingStrategy Strategy { get; init; }

    internal override ClusteringResult Fit(Points points, FitContext context) =>
        BisectingKMeans.Run(points, this, context);
}

/// <summary>Which cluster bisecting k-means splits next. One whose rows are all alike is passed over.</summary>
public enum BisectingStrategy
{
    /// <summary>The one with the most inertia, or cost under other metrics.</summary>
    LargestInertia,

    /// <summary>The one with the most rows, by weight.</summary>
    LargestSize,
}
