using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Sorts similar rows together, at any dimension, during one dense pass: by nearest centre, then by second nearest,
/// then by the ratio of those two squared distances. Only speed depends on the order.
/// </summary>
internal static class TileOrder
{
    /// <summary>The number of levels that the ratio is rounded to.</summary>
    private const int Rings = 8;

    /// <summary>
    /// Rows are sorted in blocks of this many per cluster, which keeps later gathers within the cache.
    /// </summary>
    private const int RowsPerCluster = 1024;

    /// <summary>Labels every row, and writes the order.</summary>
    public static void LabelAndSort(
        SortedTiles tiles, MetricView centres, PackedCentroids packed, int[] labels, FitContext context)
    {
        var rows = tiles.Rows;
        TileSearch.Label(rows, centres, packed, labels, new TileSearch?[context.Threads], context, (search, first) =>
            search.SortKeys(packed.All[..centres.Count], Rings, tiles.Order.Slice(first, search.Tile.Count)));

        var size = BlockSize(rows.Count, (long)RowsPerCluster * centres.Count);
        context.ForRanges(rows.Count, size, (first, end, _) =>
            Sort(first, labels.AsSpan(first..end), tiles.Order[first..end], tiles.Spare[first..end], centres.Count));
    }

    /// <summary>
    /// Cuts rows into equal blocks of at least <paramref name="least"/>, or one block if there are fewer, and returns
    /// the block size rounded up to whole tiles.
    /// </summary>
    public static int BlockSize(int rows, long least) =>
        FitContext.RangeCount(FitContext.RangeCount(rows, (int)Math.Max(1, rows / least)), Tile.Width) * Tile.Width;

    /// <summary>Two stable counting sorts. The keys are replaced by the rows in order.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Sort(int firstRow, ReadOnlySpan<int> labels, Span<int> keys, Span<int> byKey, int clusters)
    {
        var next = Starts(keys, clusters * Rings);
        for (var i = 0; i < keys.Length; i++)
            byKey[next[keys[i]]++] = i;
        next = Starts(labels, clusters);
        foreach (var i in byKey)
            keys[next[labels[i]]++] = firstRow + i;
    }

    /// <summary>For each key, the number of smaller ones.</summary>
    [MethodImpl(Compile.Hot)]
    public static int[] Starts(ReadOnlySpan<int> keys, int distinct)
    {
        var starts = Numbering.Sizes(keys, distinct);
        for (int key = 0, total = 0; key < distinct; key++)
            (starts[key], total) = (total, total + starts[key]);
        return starts;
    }
}
