using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Relabels one patch of sorted tiles and renews its margins. One thread's scratch space.</summary>
internal sealed unsafe class PatchSearch(SortedTiles tiles, TileMargins margins, int tilesPerPatch)
{
    private readonly TileSearch search = new(tiles.FloatScaling, margins.Capacity);
    private readonly AlignedBuffer<int> targets = new(margins.Capacity + 2);
    private readonly AlignedBuffer<float> renewed = new(margins.Capacity);

    /// <summary>The pairs of a tile and a centre that were scored.</summary>
    public long Scored { get; set; }

    /// <summary>
    /// Searches a patch among its open centres. With <paramref name="isFresh"/> the margins have just been allocated
    /// and say nothing, so the patch is searched in any case.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Search(int patch, MetricView centres, PackedCentroids packed, int[] labels, bool isFresh)
    {
        var count = isFresh ? OpenFresh(patch, centres, packed) : margins.Open(patch, targets.First);
        var open = new ReadOnlySpan<int>(targets.First, count);
        if (open.IsEmpty)
            return;
        var (first, end) = TilesOf(patch);
        Scored += (long)count * (end - first);
        for (var index = first; index < end; index++)
        {
            var rows = tiles.Load(index, search.Tile);
            search.FindPacked(tiles.Rows, rows, centres, packed, open);
            search.Tile.FetchRest();
            tiles.Relabel(index, search.Nearest, labels, all: isFresh);
            search.Margins(open.Length, renewed.First, keepLower: index > first);
        }
        var own = margins[patch];
        for (var i = 0; i < open.Length; i++)
            own[open[i]] = renewed.First[i];
    }

    /// <summary>
    /// Sets a patch's first margins, lists its open centres and returns their number. Up to four dimensions the rows'
    /// bounding box rules centres out, as in k-d tree filtering: a centre's margin is its least distance to the box,
    /// less the smallest of all centres' greatest distances to it. With more dimensions every centre is open.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int OpenFresh(int patch, MetricView centres, PackedCentroids packed)
    {
        Vector128<float> low = Vector128.Create(float.MaxValue), high = -low;
        var isBoxed = Tile.IsNarrow(centres.Dimensions);
        var (first, end) = TilesOf(patch);
        for (var index = first; isBoxed && index < end; index++)
        {
            tiles.Load(index, search.Tile);
            isBoxed = search.Tile.TryEnclose(ref low, ref high);
        }

        var own = margins[patch];
        var reach = isBoxed ? Tile.Horizon : float.PositiveInfinity;
        Vector128<float> middle = (low + high) * 0.5f, half = (high - low) * 0.5f;
        for (var centre = 0; isBoxed && centre < own.Length; centre++)
        {
            var target = Vector128.Load(packed.Values + ((nint)centre * packed.Stride));
            var rounding = (Vector128.Abs(target) + Vector128.Abs(middle) + half) * 1e-6f;
            var offset = Vector128.Abs(target - middle);
            Vector128<float> near = offset - half - rounding, far = offset + half + rounding;
            near &= Vector128.GreaterThan(near, default);
            var squared = Vector128.Sum(near * near) + packed.Biases[centre];
            own[centre] = MathF.Sqrt(Branchless.Min(squared, Tile.Horizon)) * 0.99999f;
            reach = Branchless.Min(reach, Vector128.Sum(far * far) + packed.Biases[centre]);
        }
        reach = reach < Tile.Horizon ? (MathF.Sqrt(reach) * 1.00001f) + 1e-15f : float.PositiveInfinity;
        var count = 0;
        for (var centre = 0; centre < own.Length; centre++)
        {
            targets.First[count] = centre;
            count += (own[centre] -= reach) > 0 ? 0 : 1;
        }
        return count;
    }

    [MethodImpl(Compile.Inline)]
    private (int First, int End) TilesOf(int patch) =>
        (patch * tilesPerPatch, Math.Min(tiles.Count, (patch + 1) * tilesPerPatch));
}
