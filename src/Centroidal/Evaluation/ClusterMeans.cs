using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The weighted mean of each cluster of a labelling.</summary>
internal static class ClusterMeans
{
    /// <summary>
    /// One row of doubles per cluster; negative labels are left out. A cluster whose rows all have weight 0 gets their
    /// plain mean, and one without rows gets zeros.
    /// </summary>
    public static Points Of(Points points, ReadOnlySpan<int> labels, int clusterCount, Work work)
    {
        var members = new Membership(labels, clusterCount);
        var means = Points.Allocate(clusterCount, points.Dimensions, single: false);
        work.For(clusterCount, (cluster, _) => Mean(points, members[cluster], means.Doubles(cluster)));
        return means;
    }

    [MethodImpl(Compile.Hot)]
    private static void Mean(Points points, ReadOnlySpan<int> rows, Span<double> mean)
    {
        var sums = new ClusterSums(1, points.Dimensions);
        foreach (var row in rows)
            sums.Add(0, new Row(points, row), points.Weight(row));
        if (sums.Rows(0) > 0)
            sums.Mean(0, mean);
        else if (!rows.IsEmpty)
            Mean(points.Reweighted(null), rows, mean);
    }
}
