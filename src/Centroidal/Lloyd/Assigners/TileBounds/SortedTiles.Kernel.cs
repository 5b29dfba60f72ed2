using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// The rows in sorted order, cut into tiles. A tile is gathered from the original rows each time that it is loaded,
/// until <see cref="KeepCopy"/>. Threads may load different tiles at once.
/// </summary>
internal sealed unsafe class SortedTiles(MetricView rows, FloatScaling scaling)
{
    private readonly AlignedBuffer<int> order = new(rows.Count);
    private readonly AlignedBuffer<int> known = new(rows.Count + Tile.Width); // The labels, in this order.
    private readonly bool[] isKept = new bool[FitContext.RangeCount(rows.Count, Tile.Width)];
    private AlignedBuffer<float> copy;

    public MetricView Rows => rows;

    public FloatScaling FloatScaling => scaling;

    /// <summary>The rows' indices in sorted order, which must be written before any tile is loaded.</summary>
    public Span<int> Order => order.Span;

    /// <summary>An integer for each row that the sort may use. <see cref="Relabel"/> overwrites them.</summary>
    public Span<int> Spare => known.Span;

    public int Count => isKept.Length;

    public bool HasCopy => copy.Length > 0;

    public static long CopyBytes(MetricView rows) =>
        (long)FitContext.RangeCount(rows.Count, Tile.Width) * Tile.Width * rows.Dimensions * sizeof(float);

    /// <summary>From now on, tiles are kept once they have been gathered.</summary>
    public void KeepCopy() => copy = new(CopyBytes(rows) / sizeof(float));

    /// <summary>Fills <paramref name="tile"/> and returns its rows.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<int> Load(int index, Tile tile)
    {
        var members = RowsOf(index);
        var kept = HasCopy ? copy.First + ((nint)index * Tile.Width * rows.Dimensions) : null;
        RowAccessor.Prefetch(known.First + ((index + 1L) * Tile.Width), Tile.Width * sizeof(int));
        if (isKept[index])
        {
            tile.Unpack(kept, members.Length);
            var length = (nint)Tile.Width * rows.Dimensions;
            RowAccessor.Prefetch(kept + length, length * sizeof(float));
            return members;
        }
        tile.Pack(rows, members, kept);
        tile.Expect(rows, index + 1 < Count ? RowsOf(index + 1) : []);
        if (kept != null)
            isKept[index] = true;
        return members;
    }

    /// <summary>Writes a tile's labels to their scattered places: all of them, or only those that changed.</summary>
    [MethodImpl(Compile.Hot)]
    public void Relabel(int index, ReadOnlySpan<int> nearest, int[] labels, bool all)
    {
        Debug.Assert(nearest.Length == RowsOf(index).Length);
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
