using System.Runtime.CompilerServices;

namespace Centroidal;

// Runs the search over many rows, on all threads, a tile at a time.
internal sealed partial class TileSearch
{
    private const int MaxRange = 4096;

    /// <summary>Labels rows with their nearest centre, by scoring every pair.</summary>
    /// <remarks>If the call has a device, that does it, unless rows are picked or the tiles are wanted.</remarks>
    /// <param name="rows">The rows.</param>
    /// <param name="centres">The centres.</param>
    /// <param name="packed">Holds the centres in its first places.</param>
    /// <param name="labels">Receives a label for each row, or for each pick.</param>
    /// <param name="searches">A slot for each thread, which may be reused with the same packed centres.</param>
    /// <param name="context">The threads.</param>
    /// <param name="afterTile">Is given each finished search, and the place in the labels of its first row.</param>
    /// <param name="picks">The rows to label, in any order; all of them if it is empty.</param>
    public static void Label(
        MetricView rows, MetricView centres, PackedCentroids packed, int[] labels, TileSearch?[] searches,
        FitContext context, Action<TileSearch, int>? afterTile = null, ReadOnlyMemory<int> picks = default)
    {
        if (context.Device is { } device && afterTile is null && picks.IsEmpty)
        {
            device.Label(rows.Points, centres.Points, labels, context);
            rows.HasTies = true; // A device does not say whether it met any.
            return;
        }
        var count = picks.IsEmpty ? rows.Count : picks.Length;
        var fine = Tile.Width * Math.Clamp(context.FineSize(count) / Tile.Width, 8, MaxRange / Tile.Width);
        // Picks are usually a small batch, which needs shorter ranges to keep every thread busy.
        var rowCost = picks.IsEmpty
            ? (long)centres.Count * rows.Dimensions / 64
            : (centres.Count + 32L) * (rows.Dimensions + 8) / 8;
        var size = Math.Min(FitContext.RangeSize(rowCost), fine);
        context.ForRanges(count, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var search = searches[worker] ??= new TileSearch(packed.FloatScaling, packed.Count);
            Span<int> all = stackalloc int[MaxRange];
            var next = first;
            var range = picks.IsEmpty ? all[..IndexList.OfAll(ref next, end, all)] : picks.Span[first..end];
            for (var done = 0; done < range.Length; done += Tile.Width)
            {
                search.Find(rows, range[done..], centres, packed);
                search.Nearest.CopyTo(labels.AsSpan(first + done));
                afterTile?.Invoke(search, first + done);
            }
        });
    }
}
