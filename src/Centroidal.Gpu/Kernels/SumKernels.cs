using ILGPU;

namespace Centroidal.Gpu;

/// <summary>Sums over rows. One thread totals one column of some rows, in a fixed order.</summary>
/// <remarks>
/// That needs no atomic operation, so the bits are repeatable, and adjacent threads read adjacent values.
/// </remarks>
internal static class SumKernels
{
    /// <summary>What follows a cluster's columns in its totals.</summary>
    public const int Weight = 0, RowsWithWeight = 1, Rows = 2, Cost = 3, Extras = 4;

    /// <summary>Chains each cluster's rows within each block, from heads that are all 0.</summary>
    public static void Link(RowViews rows, MemberLists lists)
    {
        for (var block = Launch.First; block < lists.Blocks; block += Launch.Step)
        {
            var first = block * lists.BlockSize;
            for (var row = IntrinsicMath.Min(first + lists.BlockSize, rows.Count) - 1; row >= first; row--)
            {
                var head = (block * lists.Clusters) + rows.Labels[row];
                lists.Next[row] = lists.Heads[head];
                lists.Heads[head] = (int)row + 1;
            }
        }
    }

    /// <summary>
    /// Adds labelled and measured rows to stripes x clusters x (dimensions + extras) totals. Stripe s of n holds the
    /// blocks s, s + n, s + 2n, ... A thread follows one cluster's lists, so its total stays in registers.
    /// </summary>
    public static void Accumulate(RowViews rows, MemberLists lists, ArrayView<DoubleDouble> totals, int stripes)
    {
        var width = rows.Dimensions + Extras;
        for (var index = Launch.First; index < totals.Length; index += Launch.Step)
        {
            int column = (int)(index % width), cluster = (int)(index / width % lists.Clusters);
            var total = totals[index];
            for (var block = index / width / lists.Clusters; block < lists.Blocks; block += stripes)
            {
                for (var link = lists.Heads[(block * lists.Clusters) + cluster]; link > 0; link = lists.Next[link - 1])
                    total = total.Plus(Term(rows, link - 1, column), 0);
            }
            totals[index] = total;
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

    /// <summary>
    /// Fills stripes x dimensions moments, each about its stripe's first value with weight. Here stripe s of n holds
    /// the rows s, s + n, s + 2n, ...
    /// </summary>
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

/// <summary>
/// For each block of consecutive rows and each cluster, a linked list of the members. A link is a row's index plus 1,
/// and 0 ends a list.
/// </summary>
internal struct MemberLists
{
    /// <summary>Blocks x clusters first links, and for each row the link that follows it.</summary>
    public ArrayView<int> Heads, Next;

    public int Blocks, BlockSize, Clusters;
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
