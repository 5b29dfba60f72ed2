namespace Centroidal;

/// <summary>What a pass that is given sparse centres has, in place of dense sums and dense far rows.</summary>
internal interface ISparsePass
{
    /// <summary>As <see cref="LloydPass.Centre"/>, for all clusters. The caller must not change them.</summary>
    SparseVector[] Means();

    /// <inheritdoc cref="LloydPass.Farthest"/>
    IEnumerable<SparseFarRow> FarRows(Points centres, int count) => [];
}

/// <summary>A row that could start a cluster; its values are as the metric sees them.</summary>
internal sealed record SparseFarRow(SparseVector Values, double Weight, int Cluster);
