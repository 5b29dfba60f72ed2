using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Rows in a given order, cut into tiles. Each is packed on first use, and kept so if there is a copy.
/// </summary>
/// <remarks>Threads may load different tiles at once.</remarks>
internal sealed unsafe class SortedTiles(Space rows, Frame frame, AlignedBuffer<int> order, bool keepCopy)
{
    private readonly AlignedBuffer<float> copy = new(keepCopy ? CopyBytes(rows) / sizeof(float) : 0);
    private readonly AlignedBuffer<int> known = new(rows.Count + Tile.Width); // The labels, in this order.
    private readonly bool[] isKept = new bool[Work.RangeCount(rows.Count, Tile.Width)];

    public Space Rows => rows;

    public Frame Frame => frame;

    public int Count => isKept.Length;

    public long Bytes => copy.Length * sizeof(float);

    public static long CopyBytes(Space rows) =>
        (long)Work.RangeCount(rows.Count, Tile.Width) * Tile.Width * rows.Dimensions * sizeof(float);

    /// <summary>Fills <paramref name="tile"/> for a search among so many targets, and returns its rows.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<int> Load(int index, Tile tile, int targets)
    {
        var members = RowsOf(index);
        var kept = keepCopy ? copy.First + ((nint)index * Tile.Width * rows.Dimensions) : null;
        if (isKept[index])
        {
            tile.Unpack(kept, members.Length);
            var length = (nint)Tile.Width * rows.Dimensions;
            tile.Expect(kept + length, length * sizeof(float), targets);
            RowReader.Prefetch(known.First + ((index + 1L) * Tile.Width), Tile.Width * sizeof(int));
            if (Tile.IsNarrow(rows.Dimensions))
                RowReader.Prefetch(kept + length, length * sizeof(float));
            return members;
        }
        var reader = rows.Reader;
        foreach (var row in index + 1 < Count && rows.Points.RowBytes <= 256 ? RowsOf(index + 1) : [])
            reader.Prefetch(row);
        tile.Pack(rows, members, kept);
        isKept[index] = keepCopy;
        return members;
    }

    /// <summary>Writes a tile's labels to their scattered places: all of them, or only those that changed.</summary>
    [MethodImpl(Compile.Hot)]
    public void Relabel(int index, ReadOnlySpan<int> nearest, int[] labels, bool all)
    {
        var members = RowsOf(index);
        var before = known.First + ((nint)index * Tile.Width);
        ulong same = 0;
        fixed (int* now = nearest)
        {
            for (var i = 0; i < Tile.Width; i += 8)
            {
                same |= (ulong)Vector256.Equals(Vector256.Load(now + i), Vector256.Load(before + i))
                    .ExtractMostSignificantBits() << i;
                Vector256.Load(now + i).Store(before + i);
            }
        }
        var occupied = ulong.MaxValue >> (Tile.Width - members.Length);
        for (var changed = (all ? ulong.MaxValue : ~same) & occupied; changed != 0; changed &= changed - 1)
        {
            var lane = BitOperations.TrailingZeroCount(changed);
            labels[members[lane]] = nearest[lane];
        }
    }

    [MethodImpl(Compile.Inline)]
    private ReadOnlySpan<int> RowsOf(int index) =>
        order.Span.Slice(index * Tile.Width, Math.Min(Tile.Width, rows.Count - (index * Tile.Width)));
}
