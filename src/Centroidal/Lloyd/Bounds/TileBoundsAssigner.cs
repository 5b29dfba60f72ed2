using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Skips work by the tile. The first pass sorts similar rows together, and from then on each patch of tiles is searched
/// only among the centres whose margin there has run out (see <see cref="TileMargins"/>), or not at all.
/// </summary>
internal sealed class TileBoundsAssigner : IAssigner
{
    /// <summary>The order, the labels in that order, and room to sort.</summary>
    private const int BytesPerRow = 3 * sizeof(int);

    private readonly Space rows;
    private readonly Work work;
    private readonly Frame frame;
    private readonly long budget;
    private readonly Drift drift = new();
    private SortedTiles? tiles;
    private TileMargins? margins;
    private PatchSearch?[] searches = [];
    private Panel? panel;
    private int tilesPerPatch;

    private TileBoundsAssigner(Space rows, long budget, Work work) =>
        (this.rows, this.budget, this.work, frame) = (rows, budget, work, new Frame(rows));

    /// <summary>Null unless the budget holds the order of the rows and some margins.</summary>
    public static TileBoundsAssigner? TryCreate(Space rows, long budget, Work work) =>
        budget >= (BytesPerRow + 2L) * rows.Count
            ? new TileBoundsAssigner(rows, budget - ((long)BytesPerRow * rows.Count), work)
            : null;

    public void Assign(Space centres, int[] labels)
    {
        if (centres.Count > (panel?.Count ?? 0))
            panel = new Panel(frame, centres.Count);
        panel!.Set(centres, work);
        var moves = drift.Next(centres, frame.Scale);
        if (tiles is null)
        {
            // A packed copy saves gathering the rows in every pass, if it leaves room for the margins.
            var keepCopy = SortedTiles.CopyBytes(rows) + Math.Min(2L * rows.Count, budget) <= budget;
            tiles = new SortedTiles(rows, frame, TileOrder.LabelAndSort(rows, centres, panel, labels, work), keepCopy);
            return;
        }

        var isFresh = centres.Count > (margins?.Capacity ?? 0);
        if (isFresh)
            Allocate(margins is null ? moves.Length : centres.Count + (centres.Count / 8));
        margins!.Prepare(centres.Count, moves);
        var patches = Work.RangeCount(tiles.Count, tilesPerPatch);
        var size = (int)Math.Clamp((1L << 19) / ((long)centres.Count * rows.Dimensions * tilesPerPatch), 1, 64);
        work.ForRanges(patches, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var search = searches[worker] ??= new PatchSearch(tiles, margins, tilesPerPatch);
            for (var patch = first; patch < end; patch++)
                search.Search(patch, centres, panel, labels, isFresh);
        });
    }

    private void Allocate(int capacity)
    {
        var perPatch = (long)sizeof(float) * TileMargins.RoundUp(capacity);
        var affordable = Math.Max(1, (budget - tiles!.Bytes) / perPatch);
        // At low dimension a margin costs as much to keep as a distance to compute, so tiles share them.
        tilesPerPatch = (int)Math.Max(
            (tiles.Count + affordable - 1) / affordable, Math.Clamp(capacity / (16L * rows.Dimensions), 1, 4));
        margins = new TileMargins(Work.RangeCount(tiles.Count, tilesPerPatch), capacity);
        searches = new PatchSearch?[work.Threads];
    }
}
