namespace Centroidal;

/// <summary>
/// Under limits, equal rows may have to be shared among clusters, so there may be more centres than distinct rows.
/// </summary>
internal static class CoincidingCentres
{
    /// <summary>Checks the rows and the options. A row with weight for each cluster is enough.</summary>
    public static CentroidFit Fit(Points points, CentroidOptions options, FitContext context)
    {
        var fit = new CentroidFit(points, options, context, mayStayEmpty: true);
        if (RowBuffer.RowsWithWeight(points).Length is var count && count < options.ClusterCount)
            throw DistinctRows.TooFew(count, options.ClusterCount, Metric.Euclidean, isAll: true, isWeighted: false);
        return fit;
    }

    /// <summary>
    /// A start with a centre on each distinct row, and each further one where the load for each centre is greatest.
    /// Null if centres are supplied, or there are enough distinct rows for an ordinary start.
    /// </summary>
    public static Points? Start(CentroidFit fit, CentroidOptions options, Func<int, double> loadOf)
    {
        var (rows, k) = (fit.Rows, options.ClusterCount);
        if (options.InitialCentroids is not null || DistinctRows.CountUpTo(rows, k) >= k)
            return null;
        var places = RowBuffer.RowsWithWeight(rows.Points).GroupBy(row => row, new DistinctRows(rows))
            .Select(copies => (Row: copies.Key, Count: copies.Count(), Load: copies.Sum(loadOf))).ToArray();
        var further = places
            .SelectMany(place => Enumerable.Range(1, Math.Min(place.Count, k) - 1)
                .Select(centres => (place.Row, Load: place.Load / centres)))
            .OrderByDescending(candidate => candidate.Load).Select(candidate => candidate.Row);
        return rows.TakeCentres([.. places.Select(place => place.Row).Concat(further).Take(k)]);
    }
}
