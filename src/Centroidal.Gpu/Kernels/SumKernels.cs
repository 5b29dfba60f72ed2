using ILGPU;

namespace Centroidal.Gpu;

/// <summary>
/// Sums over rows. Stripe s of n holds the rows s, s + n, s + 2n, ..., and one thread totals one column of it.
/// </summary>
/// <remarks>
/// That needs no atomic operation, so the bits are repeatable, and adjacent threads read adjacent values.
/// </remarks>
internal static class SumKernels
{
    /// <summary>What follows a cluster's columns in its totals.</summary>
    public const int Weight = 0, RowsWithWeight = 1, Rows = 2, Cost = 3, Extras = 4;

    /// <summary>Adds labelled and measured rows to stripes x clusters x (dimensions + extras) totals.</summary>
    public static void Accumulate(RowViews rows, ArrayView<DoubleDouble> totals, int stripes, int clusters)
    {
        var width = rows.Dimensions + Extras;
        for (var index = Launch.First; index < (long)stripes * width; index += Launch.Step)
        {
            int stripe = (int)(index / width), column = (int)(index % width);
            for (long row = stripe; row < rows.Count; row += stripes)
            {
                var place = ((((long)stripe * clusters) + rows.Labels[row]) * width) + column;
                totals[place] = totals[place].Plus(Term(rows, (int)row, column), 0);
            }
        }
    }

    /// <summary>Adds the other stripes' totals to the first's.</summary>
    public static void Fold(ArrayView<DoubleDouble> totals, long stripeLength)
    {
        for (var index = Launch.First; index < stripeLength; index += Launch.Step)
        {
            var total = totals[index];
            for (var other = index + stripeLength; other < totals.Length; other += stripeLength)
                total = total.Plus(totals[other].High, totals[other].Low);
            totals[index] = total;
        }
    }

    /// <summary>Fills stripes x dimensions moments, each about its stripe's first value with weight.</summary>
    public static void Summarise(RowViews rows, ArrayView<Moments> moments, int stripes)
    {
        for (var index = Launch.First; index < moments.Length; index += Launch.Step)
        {
            var column = (int)(index % rows.Dimensions);
            Moments part = default;
            for (var row = index / rows.Dimensions; row < rows.Count; row += stripes)
            {
                double weight = rows.Weight((int)row), value = rows.Value((int)row, column);
                if (weight == 0)
                    continue;
                if (part.Weight == 0)
                    part.Origin = part.Minimum = part.Maximum = value;
                var gap = value - part.Origin;
                part.Weight += weight;
                part.Sum += weight * gap;
                part.Squares += weight * gap * gap;
                part.Minimum = value < part.Minimum ? value : part.Minimum;
                part.Maximum = value > part.Maximum ? value : part.Maximum;
            }
            moments[index] = part;
        }
    }

    private static double Term(in RowViews rows, int row, int column)
    {
        var weight = rows.Weight(row);
        var extra = column - rows.Dimensions;
        return extra < 0 ? rows.Product(rows.Value(row, column), weight)
            : extra == Weight ? weight
            : extra == Cost ? rows.Product(rows.Costs[row], weight)
            : extra == Rows || weight > 0 ? 1 : 0;
    }
}

/// <summary>A sum as a pair of doubles, like those of <see cref="ClusterSums"/>.</summary>
internal readonly struct DoubleDouble(double high, double low)
{
    public readonly double High = high, Low = low;

    public DoubleDouble Plus(double value, double remainder)
    {
        double sum = High + value, taken = sum - High;
        return new DoubleDouble(sum, Low + (High - (sum - taken) + (value - taken)) + remainder);
    }
}

/// <summary>One column of one stripe: its weight, range, and weighted sums of gaps from an origin.</summary>
internal struct Moments
{
    public double Weight, Origin, Sum, Squares, Minimum, Maximum;
}
