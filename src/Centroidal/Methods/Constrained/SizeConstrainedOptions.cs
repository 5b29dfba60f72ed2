namespace Centroidal;

/// <summary>The settings of <see cref="SizeConstrainedKMeans"/>. Give at least one of the two limits.</summary>
/// <param name="ClusterCount">The number of clusters, k; at most 10,000.</param>
public sealed record SizeConstrainedOptions(int ClusterCount) : CentroidOptions(ClusterCount)
{
    /// <summary>The fewest rows in a cluster. By default there is no limit.</summary>
    public int? MinSize { get; init; }

    /// <summary>The most rows in a cluster. By default there is no limit.</summary>
    public int? MaxSize { get; init; }

    internal override bool SuitsSamples => false;

    internal override int FewestClusters(Points points) =>
        MaxSize is > 0 and int most ? FitContext.RangeCount(RowBuffer.RowsWithWeight(points).Length, most) : 1;

    internal override ClusteringResult Fit(Points points, FitContext context) =>
        SizeConstrainedKMeans.Run(points, this, context);
}
