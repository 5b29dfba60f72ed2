using System.Runtime.CompilerServices;

namespace Centroidal;

// The search over all rows, a tile at a time.
internal sealed partial class TileSearch
{
    private const int MaxRange = 4096;

    /// <summary>The dense pass: labels every row with the nearest of the centres, which head the panel.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="centres">The centres.</param>
    /// <param name="packed">Their copy in the frame.</param>
    /// <param name="labels">Receives the labels.</param>
    /// <param name="searches">A place for each thread's search, which may be kept for the same panel.</param>
    /// <param name="context">The threads.</param>
    /// <param name="afterTile">Sees each finished search, and its first row.</param>
    public static void Label(
        MetricView rows, MetricView centres, PackedCentroids packed, int[] labels, TileSearch?[] searches, FitContext context,
        Action<TileSearch, int>? afterTile = null)
    {
        var fine = Tile.Width * Math.Clamp(context.FineSize(rows.Count) / Tile.Width, 8, MaxRange / Tile.Width);
        var size = Math.Min(FitContext.RangeSize((long)centres.Count * rows.Dimensions / 64), fine);
        context.ForRanges(rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var search = searches[worker] ??= new TileSearch(packed.FloatScaling, packed.Count);
            Span<int> left = stackalloc int[MaxRange];
            for (left = left[..IndexList.OfAll(ref first, end, left)]; !left.IsEmpty; left = left[search.Tile.Count..])
            {
                search.Find(rows, left, centres, packed);
                search.Nearest.CopyTo(labels.AsSpan(left[0]));
                afterTile?.Invoke(search, left[0]);
            }
        });
    }
}
