namespace Centroidal.Gpu;

/// <summary>Work on single rows in double, with the roundings of <see cref="Exact"/>. One thread takes a row.</summary>
internal static class ExactKernels
{
    /// <summary>Fills the scales, and lists the rows whose values, weight or length the host must look at.</summary>
    public static void Inspect(RowViews rows)
    {
        for (var index = Launch.First; index < rows.Count; index += Launch.Step)
        {
            var row = (int)index;
            var isOrdinary = rows.Weight(row) >= 0 && rows.Weight(row) <= double.MaxValue;
            for (var column = 0; column < rows.Dimensions; column++)
                isOrdinary &= Math.Abs(rows.Stored(row, column)) <= ColumnStatistics.Limit;
            if (rows.Scales.Length > 0)
            {
                var squared = SquaredLength(rows, row);
                rows.Scales[row] = 1 / Math.Sqrt(squared);
                isOrdinary &= squared > 1e-290 && squared < 1e290;
            }
            if (!isOrdinary)
                rows.Recheck(row);
        }
    }

    /// <summary>Gives each listed row its nearest centre by the plain definition; ties go to the lowest.</summary>
    public static void Settle(RowViews rows, CentreViews centres)
    {
        for (var index = Launch.First; index < rows.RecheckCount[0]; index += Launch.Step)
        {
            var row = rows.Rechecks[index];
            var winner = rows.Labels[row];
            var least = SquaredDistance(rows, row, centres, winner, double.MaxValue);
            for (var centre = 0; centre < centres.Count; centre++)
            {
                var squared = SquaredDistance(rows, row, centres, centre, least);
                if (squared < least || (squared == least && centre < winner))
                {
                    least = squared;
                    winner = centre;
                }
            }
            rows.Labels[row] = winner;
        }
    }

    public static void Measure(RowViews rows, CentreViews centres)
    {
        for (var row = Launch.First; row < rows.Count; row += Launch.Step)
            rows.Costs[row] = SquaredDistance(rows, (int)row, centres, rows.Labels[row], double.MaxValue);
    }

    /// <summary>The squared distance, or some value above the limit once it has passed that.</summary>
    private static double SquaredDistance(in RowViews rows, int row, in CentreViews centres, int centre, double limit)
    {
        var sum = 0.0;
        for (var column = 0; column < rows.Dimensions && sum <= limit; column++)
        {
            var gap = rows.Value(row, column) - centres.Values[((long)centre * rows.Dimensions) + column];
            sum += rows.Product(gap, gap);
        }
        return sum;
    }

    /// <summary>In the order of <see cref="Exact.Dot"/>: eight lanes, then the columns left over.</summary>
    private static double SquaredLength(in RowViews rows, int row)
    {
        var whole = rows.Dimensions & -8;
        var sum = LanePair(rows, row, 0, whole) + LanePair(rows, row, 2, whole)
            + (LanePair(rows, row, 1, whole) + LanePair(rows, row, 3, whole));
        for (var column = whole; column < rows.Dimensions; column++)
            sum += Square(rows, row, column);
        return sum;
    }

    private static double LanePair(in RowViews rows, int row, int lane, int end)
    {
        double low = 0, high = 0;
        for (var column = lane; column < end; column += 8)
        {
            low += Square(rows, row, column);
            high += Square(rows, row, column + 4);
        }
        return low + high;
    }

    private static double Square(in RowViews rows, int row, int column) =>
        rows.Product(rows.Stored(row, column), rows.Stored(row, column));
}
