namespace Centroidal;

/// <summary>Where the covariances of k Gaussians in d dimensions lie; see <see cref="CovarianceKind"/>.</summary>
internal readonly record struct CovarianceLayout(CovarianceKind Kind, int ClusterCount, int Dimensions)
{
    public bool HasMatrices => Kind is CovarianceKind.Full or CovarianceKind.Tied;

    public int RowCount => Kind == CovarianceKind.Tied ? 1 : ClusterCount;

    public long RowLength => HasMatrices ? (long)Dimensions * Dimensions : VarianceCount;

    /// <summary>The variances in each row.</summary>
    public int VarianceCount => Kind == CovarianceKind.Spherical ? 1 : Dimensions;

    /// <summary>The free parameters of the whole mixture: covariances, means, and weights that add up to 1.</summary>
    public double ParameterCount => ((double)RowCount * (HasMatrices ? (RowLength + Dimensions) / 2 : RowLength))
        + (ClusterCount * (Dimensions + 1.0)) - 1;

    public int RowOf(int cluster) => Kind == CovarianceKind.Tied ? 0 : cluster;

    /// <summary>The place of a column's variance within a row.</summary>
    public int VarianceOf(int column) =>
        HasMatrices ? column * (Dimensions + 1) : Kind == CovarianceKind.Diagonal ? column : 0;

    public Points Allocate() => Points.Allocate(RowCount, checked((int)RowLength), single: false);
}
