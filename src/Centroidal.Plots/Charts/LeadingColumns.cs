namespace Centroidal.Plots;

/// <summary>
/// The columns of wide sparse rows that vary most. The first principal components lie mostly in them, and they are few
/// enough to be held dense.
/// </summary>
internal sealed class LeadingColumns
{
    public const int Count = 512;

    private readonly bool byDirection;
    private readonly FitContext context;

    // Each column's place among the leading ones, from 1; or 0.
    private readonly int[] places;

    public LeadingColumns(Points rows, bool byDirection, FitContext context)
    {
        (this.byDirection, this.context, places) = (byDirection, context, new int[rows.Dimensions]);
        var variances = ColumnStatistics.Of(View(rows.Reweighted(null)), context).Variance;
        var leading = Numbering.Descending(variances)[..Count];
        for (var place = 0; place < Count; place++)
            places[leading[place]] = place + 1;
        Share = Total.Of(variances) is > 0 and var total ? leading.Sum(column => variances[column]) / total : 1;
    }

    /// <summary>Their share of the variance.</summary>
    public double Share { get; }

    /// <summary>Dense rows of these columns, scaled by the length of the whole row if only directions count.</summary>
    public Points Of(Points points)
    {
        var (rows, leading) = (View(points), Points.Allocate(points.Count, Count, points.IsSingle));
        var values = new double[1 + Count];
        for (var index = 0; index < points.Count; index++)
        {
            var row = rows.Sparse(index);
            Array.Clear(values);
            for (var i = 0; i < row.Length; i++)
                values[places[row.Columns[i]]] = row.Values[i];
            leading.WriteRow(index, values.AsSpan(1));
        }
        return leading;
    }

    private MetricView View(Points points) => byDirection
        ? MetricView.OfDirections(points.ToSparse(), context, keepSparse: true)
        : MetricView.AsStored(points.ToSparse(), Metric.Euclidean, context);
}
