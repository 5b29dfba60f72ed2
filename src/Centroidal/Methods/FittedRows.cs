namespace Centroidal;

/// <summary>The rows of the data that a model keeps, to measure new rows against.</summary>
/// <param name="Points">
/// A copy of them. Under the precomputed metric, where a new row brings its distances, only their indices.
/// </param>
/// <param name="Metric">The fit's metric.</param>
/// <param name="Dimensions">The number of values in a new row.</param>
internal sealed record FittedRows(Points Points, Metric Metric, int Dimensions)
{
    public bool AreIndices => Metric.Kind == MetricKind.Precomputed;

    /// <summary>Some of the caller's rows, with their weights.</summary>
    public static FittedRows Of(Points points, int[] rows, Metric metric) => new(
        (metric.Kind == MetricKind.Precomputed ? DistanceTable.Indices(points) : points).Take(rows), metric,
        points.Dimensions);

    /// <summary>Rows from a model file, of which there may be none.</summary>
    public static FittedRows Checked(Points points, Metric metric, int dimensions, ModelReader reader)
    {
        var rows = new FittedRows(points, metric, dimensions);
        if (points.Count == 0)
            return rows;
        if (points.Dimensions != (rows.AreIndices ? 1 : dimensions))
            throw reader.Damaged($"has rows that do not suit its {dimensions} dimensions");
        if (!rows.AreIndices)
            CentroidSet.RequireUsable(points, metric);
        else if (!Array.TrueForAll(points.ToArray(), row => row[0] >= 0 && row[0] < dimensions && row[0] % 1 == 0))
            throw reader.Damaged($"has an index that is not one of its table's {dimensions} rows");
        return rows;
    }
}
