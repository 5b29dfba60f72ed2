using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The weighted mean of each cluster of a labelling.</summary>
internal static class ClusterMeans
{
    /// <summary>
    /// One row of doubles per cluster; negative labels are left out. A cluster whose rows all have weight 0 gets their
    /// plain mean, and one without rows gets zeros. They are sparse if the rows are.
    /// </summary>
    public static Points Of(Points points, ReadOnlySpan<int> labels, int clusterCount, FitContext context)
    {
        if (points.IsSparse)
            return OfSparse(points, labels, clusterCount, context);
        var members = new Membership(labels, clusterCount);
        var means = Points.Allocate(clusterCount, points.Dimensions, single: false);
        context.For(clusterCount, (cluster, _) => Mean(points, members[cluster], means.Doubles(cluster)));
        return means;
    }

    /// <summary>Moves each centre that has rows to their mean, and returns the same centres.</summary>
    public static Points Overwrite(Points centres, Points points, ReadOnlySpan<int> labels, FitContext context)
    {
        var (means, sizes) = (Of(points, labels, centres.Count, context), Numbering.Sizes(labels, centres.Count));
        for (var cluster = 0; cluster < centres.Count; cluster++)
        {
            if (sizes[cluster] > 0)
                means.CopyRow(cluster, centres, cluster);
        }
        return centres;
    }

    /// <summary>The same, from sums that were gathered elsewhere.</summary>
    public static Points Overwrite(Points centres, ClusterSums sums)
    {
        var mean = new double[centres.Dimensions];
        for (var cluster = 0; cluster < centres.Count; cluster++)
        {
            if (sums.Rows(cluster) == 0)
                continue;
            sums.Mean(cluster, mean);
            centres.WriteRow(cluster, mean);
        }
        return centres;
    }

    private static Points OfSparse(Points points, ReadOnlySpan<int> labels, int clusterCount, FitContext context)
    {
        var (hasWeight, weights) = (new bool[clusterCount], new double[points.Count]);
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0 && points.Weight(row) > 0)
                hasWeight[labels[row]] = true;
        }
        for (var row = 0; row < labels.Length; row++)
            weights[row] = labels[row] >= 0 && hasWeight[labels[row]] ? points.Weight(row) : 1;
        var rows = MetricView.AsStored(points.Reweighted(weights), Metric.Euclidean, context);
        return Points.OfVectors(SparseSum.Means(rows, labels, clusterCount, context), points.Dimensions, false);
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
