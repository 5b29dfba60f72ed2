using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Elkan's (2003) bound for each centre, shared by a patch of similar rows. The rows are sorted once so that near ones
/// fall in the same <see cref="Tile"/>, and a patch is one or a few consecutive tiles. For every row x of patch p:
///     d(x, c) - d(x, own centre) >= margin[p, c].
/// When centres shift, margin[p, c] drops by the shift of c plus the largest shift of a centre that may own a row of p.
/// A patch is searched only among the centres whose margin is not above 0, and not at all if there is just one.
/// </summary>
/// <remarks>
/// Sharing the bounds keeps the search a dense product of whole tiles. <see cref="MortonOrder"/> or
/// <see cref="TileOrder"/> sorts the rows, <see cref="TileMargins"/> holds the margins, and <see cref="PatchSearch"/>
/// renews them.
/// </remarks>
internal sealed class TileBoundsAssigner : IAssigner
{
    /// <summary>The least budget, which leaves two bytes a row for margins.</summary>
    public const int MinBytesPerRow = OrderBytesPerRow + 2;

    /// <summary>Each row has a place in the sorted order, and a label there.</summary>
    private const int OrderBytesPerRow = 2 * sizeof(int);

    private readonly MetricView rows;
    private readonly FitContext context;
    private readonly FloatScaling scaling;
    private readonly long budget, copyBytes;
    private readonly CentroidShifts history = new();
    private SortedTiles? tiles;
    private TileMargins? margins;
    private PatchSearch?[] searches = [];
    private PackedCentroids? packed;
    private int tilesPerPatch, passes;

    public TileBoundsAssigner(MetricView rows, long budget, FitContext context)
    {
        budget -= (long)OrderBytesPerRow * rows.Count;
        (this.rows, this.budget, this.context, scaling) = (rows, budget, context, new FloatScaling(rows));
        // A packed copy of the rows must leave room for the margins.
        copyBytes = SortedTiles.CopyBytes(rows) + (2L * rows.Count) <= budget ? SortedTiles.CopyBytes(rows) : 0;
    }

    /// <summary>False if the pass on trial, after the first large shifts, still scored most of the centres.</summary>
    public bool Pays { get; private set; } = true;

    /// <summary>The share of all pairs of a tile and a centre that the latest pass scored.</summary>
    public double ScoredShare { get; private set; } = 1;

    /// <summary>Whether the sorted rows are kept in a packed copy by now.</summary>
    public bool HasCopy => tiles?.HasCopy == true;

    public void Assign(MetricView centres, int[] labels)
    {
        if (centres.Count > (packed?.Count ?? 0))
            packed = new PackedCentroids(scaling, centres.Count);
        packed!.Set(centres, context);
        var shifts = history.Next(centres, scaling.Scale);
        if (tiles is null)
        {
            tiles = new SortedTiles(rows, scaling);
            if (!Tile.IsNarrow(rows.Dimensions))
            {
                TileOrder.LabelAndSort(tiles, centres, packed, labels, context);
                return;
            }
            MortonOrder.Sort(tiles, centres.Count, context);
        }
        if (++passes == AssignerCostModel.TileCopyPass(rows) && copyBytes > 0)
            tiles.KeepCopy();

        var isFresh = centres.Count > (margins?.Capacity ?? 0);
        if (isFresh)
            Allocate(margins is null ? shifts.Length : centres.Count + (centres.Count / 8));
        margins!.Prepare(centres.Count, shifts);
        var patches = FitContext.RangeCount(tiles.Count, tilesPerPatch);
        var size = (int)Math.Clamp((1L << 19) / ((long)centres.Count * rows.Dimensions * tilesPerPatch), 1, 64);
        size = Math.Min(size, context.FineSize(patches));
        context.ForRanges(patches, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var search = searches[worker] ??= new PatchSearch(tiles, margins, tilesPerPatch);
            for (var patch = first; patch < end; patch++)
                search.Search(patch, centres, packed, labels, isFresh);
        });
        var scored = 0L;
        foreach (var search in searches)
        {
            scored += search?.Scored ?? 0;
            search?.Scored = 0;
        }
        ScoredShare = scored / ((double)tiles.Count * centres.Count);
        if (passes == AssignerCostModel.TileTrialPass && !isFresh)
            Pays = ScoredShare < AssignerCostModel.MaxTileShare;
    }

    private void Allocate(int capacity)
    {
        var perPatch = (long)sizeof(float) * TileMargins.RoundUp(capacity);
        var affordable = Math.Max(1, (budget - copyBytes) / perPatch);
        // At low dimension a margin costs as much to keep as a distance to compute, so tiles share them.
        tilesPerPatch = (int)Math.Max(
            (tiles!.Count + affordable - 1) / affordable, Math.Clamp(capacity / (16L * rows.Dimensions), 1, 4));
        margins = new TileMargins(FitContext.RangeCount(tiles.Count, tilesPerPatch), capacity);
        searches = new PatchSearch?[context.Threads];
    }
}
