namespace Centroidal;

/// <summary>What stands in for a cluster's centre when the method has none, in any metric.</summary>
internal static class ClusterMiddles
{
    /// <summary>The clusters' means, in the rows' own units and precision. That of places lies on the globe.</summary>
    public static Points Means(Points points, Metric metric, int[] labels, int clusterCount, FitContext context) =>
        metric.Kind == MetricKind.Haversine
            ? Globe.ToPlaces(
                ClusterMeans.Of(Globe.ToVectors(points, context), labels, clusterCount, context), points.IsSingle)
            : ClusterMeans.Overwrite(
                Points.Allocate(clusterCount, points.Dimensions, points.IsSingle), points, labels, context);

    /// <summary>
    /// For distances without coordinates: each cluster's row with the least weighted sum of distances to the others.
    /// </summary>
    public static MetricView Medoids(MetricView rows, int[] labels, int clusterCount, FitContext context)
    {
        var (members, sums) = (new Membership(labels, clusterCount), new double[rows.Count]);
        context.ForRanges(rows.Count, FitContext.RangeSize(rows.Count), (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                foreach (var other in labels[row] < 0 ? [] : members[labels[row]])
                    sums[row] += rows.Points.Weight(other) * rows.Cost(row, rows, other);
            }
        });
        var medoids = Array.ConvertAll(Numbering.Identity(clusterCount), cluster => members[cluster].ToArray()
            .DefaultIfEmpty().MinBy(row => rows.Points.Weight(row) > 0 ? sums[row] : double.PositiveInfinity));
        return rows.Beside(rows.Points.Take(medoids));
    }

    /// <summary>The weighted sum of squared distances to those medoids.</summary>
    public static double MedoidInertia(MetricView rows, int[] labels, int clusterCount, FitContext context)
    {
        var (medoids, inertia) = (Medoids(rows, labels, clusterCount, context), 0.0);
        for (var row = 0; row < labels.Length; row++)
            inertia += labels[row] < 0 ? 0
                : rows.Points.Weight(row) * Math.Pow(rows.Cost(row, medoids, labels[row]), 2);
        return inertia;
    }
}
