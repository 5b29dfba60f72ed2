using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

// The search over all rows, a tile at a time.
internal sealed unsafe partial class TileSearch
{
    /// <summary>The dense pass: labels every row with the nearest of the centres, which head the panel.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="centres">The centres.</param>
    /// <param name="panel">Their copy in the frame.</param>
    /// <param name="labels">Receives the labels.</param>
    /// <param name="searches">A place for each thread's search, which may be kept for the same panel.</param>
    /// <param name="work">The threads.</param>
    /// <param name="afterTile">Sees each finished search, and its first row.</param>
    public static void Label(
        Space rows, Space centres, Panel panel, int[] labels, TileSearch?[] searches, Work work,
        Action<TileSearch, int>? afterTile = null)
    {
        var size = Work.RangeSize((long)centres.Count * rows.Dimensions / 64);
        work.ForRanges(rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var search = searches[worker] ??= new TileSearch(panel.Frame, panel.Count);
            Span<int> indices = stackalloc int[Tile.Width];
            for (; first < end; first += Tile.Width)
            {
                var count = Math.Min(Tile.Width, end - first);
                for (var i = 0; i < Tile.Width; i += 8)
                    (Vector256<int>.Indices + Vector256.Create(first + i)).StoreUnsafe(ref indices[i]);
                search.Tile.Pack(rows, indices[..count]);
                if (end - first > Tile.Width)
                {
                    var next = Unsafe.AsPointer(ref rows[first + Tile.Width].First);
                    search.Tile.Expect(next, Tile.Width * rows.Points.RowBytes, centres.Count);
                }
                search.FindPacked(rows, indices[..count], centres, panel, panel.All[..centres.Count]);
                search.Nearest.CopyTo(labels.AsSpan(first));
                afterTile?.Invoke(search, first);
            }
        });
    }
}
