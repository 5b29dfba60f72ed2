namespace Centroidal;

/// <summary>The settings of <see cref="SoftKMeans"/>.</summary>
/// <param name="ClusterCount">The number of clusters, k.</param>
public sealed record SoftOptions(int ClusterCount) : CentroidOptions(ClusterCount)
{
    /// <summary>
    /// Higher values give harder memberships, and values that are too low merge centres. It does not depend on the
    /// data's unit. By default it is set from how tight the clusters of plain k-means are, so that they stay apart;
    /// <see cref="SoftModel.Sharpness"/> tells the value.
    /// </summary>
    public double? Sharpness { get; init; }

    internal override ClusteringResult Fit(Points points, FitContext context) => SoftKMeans.Run(points, this, context);
}
