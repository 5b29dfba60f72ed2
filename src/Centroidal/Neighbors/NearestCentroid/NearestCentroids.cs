using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Labels rows with their exact nearest centre by measuring every pair, in any metric. Thread-safe.</summary>
internal sealed class NearestCentroids
{
    private readonly PackedCentroids? packed;
    private readonly CostTable? table;
    private readonly SparseCosts? sparse;

    /// <param name="centres">Checked centres, which must not change afterwards.</param>
    /// <param name="scaling">A scaling that suits the rows; by default one that suits the centres.</param>
    public NearestCentroids(MetricView centres, FloatScaling? scaling = null)
    {
        Centres = centres;
        if (centres.IsSparse)
            sparse = SparseCosts.To(centres);
        else if (centres.IsEuclidean)
            packed = new PackedCentroids(scaling ?? new FloatScaling(centres), centres);
        else
            table = new CostTable(centres);
    }

    public MetricView Centres { get; }

    /// <summary>The weighted sum of each labelled row's <see cref="MetricView.Cost"/> to its centre.</summary>
    /// <remarks>Each row's unweighted cost is left in <paramref name="costs"/>, if that is given.</remarks>
    public static double TotalCost(
        MetricView rows, MetricView centres, int[] labels, FitContext context, double[]? costs = null)
    {
        if (!rows.IsSparse)
        {
            return context.Sum(rows.Count, FitContext.RangeSize(rows.Dimensions), (first, end, _) =>
                Measure(rows, centres, labels, costs, first, end));
        }
        var each = SparseCosts.ToOwn(rows, centres, labels, context);
        if (costs is not null)
            each.CopyTo(costs, 0);
        return rows.Points.RowWeights is { } weights ? VectorMath.Dot(each, weights) : Total.Of(each);
    }

    /// <summary>Each row's unweighted <see cref="MetricView.Cost"/> to its centre.</summary>
    public static double[] Costs(MetricView rows, MetricView centres, int[] labels, FitContext context)
    {
        var costs = new double[rows.Count];
        TotalCost(rows, centres, labels, context, costs);
        return costs;
    }

    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    public int[] Label(MetricView rows, FitContext context)
    {
        var labels = new int[rows.Count];
        Label(rows, labels, context);
        return labels;
    }

    /// <inheritdoc cref="Label(MetricView, FitContext)"/>
    public void Label(MetricView rows, int[] labels, FitContext context)
    {
        var size = FitContext.RangeSize((long)Centres.Count * rows.Dimensions);
        if (sparse is not null)
            SparseSearch.Label(rows, sparse, labels, context);
        else if (packed is not null)
            TileSearch.Label(rows, Centres, packed, labels, new TileSearch?[context.Threads], context);
        else
            context.ForRanges(rows.Count, size, (first, end, _) => LabelByTable(rows, first, end, labels));
    }

    [MethodImpl(Compile.Hot)]
    private static double Measure(
        MetricView rows, MetricView centres, int[] labels, double[]? costs, int first, int end)
    {
        var weights = rows.Points.RowWeights;
        if (rows is { IsEuclidean: true, IsPlainSingle: true, Dimensions: < 8 } && centres.IsPlainSingle
            && costs is null && weights is null)
        {
            return ShortRowsCost(rows, centres, labels.AsSpan(0, end), first);
        }
        RowAccessor x = rows.Reader, y = centres.Reader;
        var (isEuclidean, count) = (rows.IsEuclidean, (uint)centres.Count);
        var total = 0.0;
        for (var row = first; row < end; row++)
        {
            if ((uint)labels[row] >= count)
                continue;
            var cost = isEuclidean
                ? Exact.SquaredDistance(x[row], y[labels[row]])
                : rows.Cost(row, centres, labels[row]);
            costs?[row] = cost;
            total += weights is null ? cost : weights[row] * cost;
        }
        return total;
    }

    // A method of its own, whose loop makes no call and so stays in registers.
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static double ShortRowsCost(MetricView rows, MetricView centres, ReadOnlySpan<int> labels, int first)
    {
        RowAccessor x = rows.Reader.PlainSingles, y = centres.Reader.PlainSingles;
        var (count, total) = ((uint)centres.Count, 0.0);
        for (var row = first; row < labels.Length; row++)
        {
            if ((uint)labels[row] < count)
                total += Exact.PlainSquaredDistance(x[row], y[labels[row]]);
        }
        return total;
    }

    [MethodImpl(Compile.Hot)]
    private void LabelByTable(MetricView rows, int first, int end, int[] labels)
    {
        var costs = new double[table!.Count];
        for (var row = first; row < end; row++)
        {
            table.Costs(rows[row], costs);
            var nearest = 0;
            for (var centre = 1; centre < costs.Length; centre++)
            {
                if (costs[centre] < costs[nearest])
                    nearest = centre;
            }
            labels[row] = nearest;
            if (Math.Abs(costs[nearest]) < ColumnStatistics.Limit)
                continue;
            ColumnStatistics.RequireUsable(rows.Points, row);
            if (!double.IsFinite(costs[nearest]))
            {
                throw new ClusteringException(DiagnosticCode.Overflow,
                    $"{new RowIndex(row)} is too far from every centre to measure by {rows.Metric}. Rescale the data.");
            }
        }
    }
}
