using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Deals out the rows that have weight at random, so that each comes up about once before any comes again.
/// </summary>
internal sealed class RowDeck(Space rows, SeededRandom random)
{
    private readonly int[] deck = RowBuffer.RowsWithWeight(rows.Points);
    private int dealt;

    public int RowCount => deck.Length;

    /// <summary>Up to <see cref="RowCount"/> different rows, which last until the next call.</summary>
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
    public Space Sample(long size, int distinct, Work work)
    {
        for (; ; size *= 4)
        {
            var sample = new RowBuffer(rows).Take(Next((int)Math.Min(size, RowCount)), work);
            if (size >= RowCount || DistinctRows.CountUpTo(sample, distinct) == distinct)
                return sample;
        }
    }
}
