using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Deals out the rows that have weight at random, so that each comes up about once before any comes again.
/// </summary>
/// <remarks>
/// A row of more than the mean weight is in the deck several times and shares its weight among them, so that no small
/// hand misses the rows that matter most. The deck is at most twice as long for it.
/// </remarks>
internal sealed class EpochSampler
{
    private readonly SeededRandom random;
    private readonly int[] deck;
    private int dealt;

    public EpochSampler(MetricView rows, SeededRandom random, bool byWeight = true)
    {
        (Rows, this.random, deck) = (rows, random, RowBuffer.RowsWithWeight(rows.Points));
        if (!byWeight || rows.Points.RowWeights is not { } weights)
            return;
        var (shares, copies) = ((double[])weights.Clone(), new List<int>(deck));
        // The allowance keeps equal weights, whose mean is rounded, at one copy each.
        var mean = weights.Sum() / deck.Length * (1 + 1e-6);
        foreach (var row in deck)
        {
            var count = Math.Max(1, (int)Math.Ceiling(weights[row] / mean));
            shares[row] /= count;
            for (var copy = 1; copy < count; copy++)
                copies.Add(row);
        }
        (Rows, deck) = (rows.Reweighted(shares), [.. copies]);
    }

    /// <summary>The rows, each with the weight that one of its cards stands for.</summary>
    public MetricView Rows { get; }

    public int RowCount => deck.Length;

    /// <summary>Up to <see cref="RowCount"/> cards, which last until the next call.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlyMemory<int> Next(int size)
    {
        var first = size > deck.Length - dealt ? 0 : dealt;
        for (dealt = first; dealt < first + size; dealt++)
        {
            var pick = dealt + random.Next(deck.Length - dealt);
            (deck[dealt], deck[pick]) = (deck[pick], deck[dealt]);
        }
        return deck.AsMemory(first, size);
    }

    /// <summary>A copy of that many rows with their weights, or of more while too few of them are distinct.</summary>
    public MetricView Sample(long size, int distinct, FitContext context)
    {
        for (; ; size *= 4)
        {
            var sample = new RowBuffer(Rows).Take(Next((int)Math.Min(size, RowCount)), context);
            if (size >= RowCount || DistinctRows.CountUpTo(sample, distinct) == distinct)
                return sample;
        }
    }
}
