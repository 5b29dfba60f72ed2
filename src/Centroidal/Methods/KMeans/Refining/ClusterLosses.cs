using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// What each cluster costs, and what removing it would. All in exact arithmetic, so that choices repeat.
/// </summary>
internal static class ClusterLosses
{
    /// <summary>
    /// To estimate a removal, the centre's rows are taken to go to the best of the centres nearest to it, this many.
    /// </summary>
    private const int Heirs = 6;

    /// <summary>Each cluster's weighted sum of a value per row.</summary>
    [MethodImpl(Compile.Hot)]
    public static double[] Total(double[] values, Points points, int[] labels, int clusters)
    {
        var totals = new double[clusters];
        for (var row = 0; row < values.Length; row++)
            totals[labels[row]] += points.Weight(row) * values[row];
        return totals;
    }

    /// <summary>
    /// Draws a row from each cluster whose amount is above 0: the row at which the running total of weight x value
    /// reaches that amount. The amounts are overwritten.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int[] RowsReaching(double[] amounts, double[] values, Points points, int[] labels)
    {
        var reached = new int[amounts.Length];
        for (var row = 0; row < values.Length; row++)
        {
            if (amounts[labels[row]] > 0 && points.Weight(row) * values[row] is var share and > 0)
                (amounts[labels[row]], reached[labels[row]]) = (amounts[labels[row]] - share, row);
        }
        return reached;
    }

    /// <summary>By how much the cost would rise without each centre, and which other centre is nearest to it.</summary>
    public static (double[] Losses, int[] Nearest) OnRemoval(
        MetricView rows, Points centres, int[] labels, FitContext context)
    {
        var targets = rows.Beside(centres);
        var count = Math.Min(Heirs, centres.Count - 1);
        var heirs = new int[centres.Count * count];
        var table = new CostTable(targets);
        context.ForRanges(
            centres.Count, Math.Max(1, (1 << 18) / (centres.Count * centres.Dimensions)), (first, end, _) =>
        {
            var costs = new double[centres.Count];
            for (var centre = first; centre < end; centre++)
            {
                table.Costs(targets[centre], costs);
                costs[centre] = double.PositiveInfinity;
                ListLeast(costs, heirs.AsSpan(centre * count, count));
            }
        });

        var rises = new double[rows.Count];
        var size = FitContext.RangeSize((long)Heirs * rows.Dimensions);
        context.ForRanges(rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            RowAccessor x = rows.Reader, y = targets.Reader;
            for (var row = first; row < end; row++)
            {
                var least = double.PositiveInfinity;
                foreach (var heir in heirs.AsSpan(labels[row] * count, count))
                    least = Branchless.Min(least, Exact.SquaredDistance(x[row], y[heir]));
                rises[row] = least - Exact.SquaredDistance(x[row], y[labels[row]]);
            }
        });
        var nearest = Array.ConvertAll(Numbering.Identity(centres.Count), centre => heirs[centre * count]);
        return (Total(rises, rows.Points, labels, centres.Count), nearest);
    }

    /// <summary>The places of the least values, least first.</summary>
    [MethodImpl(Compile.Hot)]
    private static void ListLeast(double[] values, Span<int> places)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var place = Math.Min(i, places.Length);
            for (; place > 0 && values[i] < values[places[place - 1]]; place--)
            {
                if (place < places.Length)
                    places[place] = places[place - 1];
            }
            if (place < places.Length)
                places[place] = i;
        }
    }
}
