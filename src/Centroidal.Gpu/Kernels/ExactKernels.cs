using ILGPU;

namespace Centroidal.Gpu;

/// <summary>Work in double, with the roundings of <see cref="Exact"/>.</summary>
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

    /// <summary>
    /// Gives each listed row its nearest centre by the plain definition; ties go to the lowest. A whole group takes a
    /// row. Its threads share out the centres, score them again, and measure those that are within reach.
    /// </summary>
    /// <remarks>
    /// The threads meet in <paramref name="contenders"/>, which has a place for each of the grid's. That is global
    /// memory, which a barrier fences on every device.
    /// </remarks>
    public static void Settle(RowViews rows, CentreViews centres, SearchViews search, ArrayView<Contender> contenders)
    {
        for (var index = Grid.IdxX; index < rows.RecheckCount[0]; index += Grid.DimX)
        {
            var row = rows.Rechecks[index];
            var reach = search.Reaches[row];
            var best = new Contender(double.MaxValue, int.MaxValue);
            for (var centre = Group.IdxX; centre < centres.Count; centre += Group.DimX)
            {
                if (reach == float.MaxValue || Score(search, row, centres, centres.Slot(centre)) <= reach)
                    best = best.Or(new Contender(SquaredDistance(rows, row, centres, centre), centre));
            }
            contenders[Launch.First] = best;
            Group.Barrier();
            if (Group.IdxX == 0)
            {
                for (var other = 1; other < Group.DimX; other++)
                    best = best.Or(contenders[Launch.First + other]);
                rows.Labels[row] = best.Centre;
            }
            Group.Barrier();
        }
    }

    /// <summary>Fills the labelled rows' costs.</summary>
    public static void Measure(RowViews rows, CentreViews centres)
    {
        for (var row = Launch.First; row < rows.Count; row += Launch.Step)
            rows.Costs[row] = SquaredDistance(rows, (int)row, centres, rows.Labels[row]);
    }

    /// <summary>Fills rows x centres costs, with the bits that a <see cref="CostTable"/> gives.</summary>
    public static void Tabulate(RowViews rows, CentreViews centres, ArrayView<double> costs)
    {
        for (var index = Launch.First; index < costs.Length; index += Launch.Step)
            costs[index] = SquaredDistance(rows, (int)(index / centres.Count), centres, (int)(index % centres.Count));
    }

    private static float Score(in SearchViews search, int row, in CentreViews centres, int slot)
    {
        long x = Panel.Index(row, 0, search.Dimensions), y = Panel.Index(slot, 0, search.Dimensions);
        var sum = 0f;
        for (var column = 0; column < search.Dimensions; column++, x += Panel.Width, y += Panel.Width)
            sum += search.Panels[x] * centres.Panels[y];
        return sum + centres.Offsets[slot];
    }

    private static double SquaredDistance(in RowViews rows, int row, in CentreViews centres, int centre)
    {
        var sum = 0.0;
        for (var column = 0; column < rows.Dimensions; column++)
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

/// <summary>A centre, and its squared distance from a row.</summary>
internal readonly struct Contender(double cost, int centre)
{
    public readonly double Cost = cost;
    public readonly int Centre = centre;

    /// <summary>The nearer of the two, or the lower in a tie.</summary>
    public Contender Or(Contender other) =>
        other.Cost < Cost || (other.Cost == Cost && other.Centre < Centre) ? other : this;
}
