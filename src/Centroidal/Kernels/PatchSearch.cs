using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Relabels one patch of sorted tiles and renews its margins. One thread's scratch space.</summary>
internal sealed unsafe class PatchSearch(SortedTiles tiles, TileMargins margins, int tilesPerPatch)
{
    private readonly TileSearch search = new(tiles.Frame, margins.Capacity);
    private readonly AlignedBuffer<int> targets = new(margins.Capacity + 2);
    private readonly AlignedBuffer<float> renewed = new(margins.Capacity);

    /// <summary>Fresh margins know nothing of the labels, so then every centre is searched.</summary>
    [MethodImpl(Compile.Hot)]
    public void Search(int patch, Space centres, Panel panel, int[] labels, bool isFresh)
    {
        var count = margins.Open(patch, targets.First);
        var open = isFresh ? panel.All[..centres.Count] : new ReadOnlySpan<int>(targets.First, count);
        if (open.IsEmpty)
            return;
        for (int first = patch * tilesPerPatch, index = first; index < Math.Min(tiles.Count, first + tilesPerPatch); index++)
        {
            var rows = tiles.Load(index, search.Tile, open.Length);
            search.FindPacked(tiles.Rows, rows, centres, panel, open);
            tiles.Relabel(index, search.Nearest, labels, all: isFresh);
            search.Margins(open.Length, renewed.First, keepLower: index > first);
        }
        var own = margins[patch];
        for (var i = 0; i < open.Length; i++)
            own[open[i]] = renewed.First[i];
    }
}
