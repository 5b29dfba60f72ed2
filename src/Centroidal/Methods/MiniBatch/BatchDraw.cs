using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Deals out the rows that have weight in random batches, so that a pass sees each about once.</summary>
internal sealed class BatchDraw(Space rows, SeededRandom random, Work work)
{
    private readonly int[] deck = RowBuffer.RowsWithWeight(rows.Points);
    private readonly RowBuffer buffer = new(rows);
    private int dealt;

    public int RowCount => deck.Length;

    /// <summary>Up to <see cref="RowCount"/> different rows, with their weights. They last until the next call.</summary>
    [MethodImpl(Compile.Hot)]
    public Space Next(int size)
    {
        var first = size > deck.Length - dealt ? 0 : dealt;
        for (dealt = first; dealt < first + size; dealt++)
        {
            var pick = dealt + random.Next(deck.Length - dealt);
            (deck[dealt], deck[pick]) = (deck[pick], deck[dealt]);
        }
        return buffer.Take(deck.AsMemory(first, size), work);
    }
}
