using System.Buffers;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Labels sparse rows with their exact nearest sparse centre. The scores of <see cref="SparseCosts"/> only filter:
/// where several are within their rounding of the best, plain sums decide, as they do for dense rows. In text that is
/// common, since a row that shares no word with any centre is almost equally far from all.
/// </summary>
internal static class SparseSearch
{
    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    public static void Label(MetricView rows, SparseCosts centres, int[] labels, FitContext context) =>
        context.ForRanges(rows.Count, RangeSize(rows, centres), [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            var scores = new double[centres.Width];
            for (var row = first; row < end; row++)
                labels[row] = Nearest(rows, row, rows.Sparse(row), centres, scores, out var _);
        });

    public static int RangeSize(MetricView rows, SparseCosts centres) =>
        FitContext.RangeSize((long)centres.Width * rows.Points.ValuesPerRow / 4);

    /// <summary>Labels one row.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="index">The row's index among them.</param>
    /// <param name="row">The row.</param>
    /// <param name="centres">The centres.</param>
    /// <param name="scores">Scratch, as long as the centres' width.</param>
    /// <param name="gap">
    /// By how much the other scores could all fall, against the best, and leave the label certain. It keeps a margin
    /// for the rounding of later plain sums, so it is 0 or less in a near tie.
    /// </param>
    [MethodImpl(Compile.Hot)]
    public static int Nearest(
        MetricView rows, int index, in SparseRow row, SparseCosts centres, Span<double> scores, out double gap)
    {
        var squaredLength = SparseExact.SquaredLength(row);
        if (!(squaredLength < ColumnStatistics.Limit * ColumnStatistics.Limit))
            ColumnStatistics.RequireUsable(rows.Points, index);
        centres.Scores(row, scores);
        var least = Minima.LeastTwo(scores, out var second);
        gap = ((second - least) * (1 - 1e-6)) - (1e-6 * (squaredLength + Math.Abs(least))) - 1e-300;
        var limit = centres.Limit(least, row, squaredLength);
        return second > limit ? Minima.FirstWithin(scores, least) : Decide(rows, row, centres.Rows, scores, limit);
    }

    /// <summary>
    /// Writes the centres nearest to a dense row, from the nearest on, and their squared distances unless that span is
    /// empty. The row's scale must be the metric's, and its values usable.
    /// </summary>
    public static void Rank(Row dense, SparseCosts centres, Span<int> clusters, Span<double> costs)
    {
        var columns = ArrayPool<int>.Shared.Rent(dense.Length);
        using var scratch = new RowScratch([], dense.Length + centres.Width + clusters.Length);
        var values = scratch.Values[..dense.Length];
        var scores = scratch.Values.Slice(dense.Length, centres.Width);
        costs = costs.IsEmpty ? scratch.Values[^clusters.Length..] : costs;
        var count = SparseVector.Gather(dense, columns, values);
        var row = new SparseRow(columns.AsSpan(0, count), Row.Of(values[..count]));

        centres.Scores(row, scores);
        var byScore = new Ranking(clusters, costs);
        byScore.OfferAll(scores[..centres.Rows.Count]);
        var limit = centres.Limit(byScore.Worst, row, SparseExact.SquaredLength(row));
        var byCost = new Ranking(clusters, costs);
        for (var centre = 0; centre < centres.Rows.Count; centre++)
        {
            if (scores[centre] <= limit)
                byCost.Offer(centre, SparseExact.PlainSquaredDistance(row, centres.Rows.Sparse(centre)));
        }
        byCost.Sort();
        ArrayPool<int>.Shared.Return(columns);
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static int Decide(
        MetricView rows, in SparseRow row, MetricView centres, ReadOnlySpan<double> scores, double limit)
    {
        var (winner, least, isTied) = (0, double.PositiveInfinity, false);
        for (var centre = 0; centre < centres.Count; centre++)
        {
            if (scores[centre] > limit)
                continue;
            var cost = SparseExact.PlainSquaredDistance(row, centres.Sparse(centre));
            (winner, least, isTied) = cost < least ? (centre, cost, false) : (winner, least, isTied || cost == least);
        }
        if (isTied)
            rows.HasTies = true;
        return winner;
    }
}
