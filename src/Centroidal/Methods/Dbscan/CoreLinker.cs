using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Joins each core row to the core rows within eps at earlier places. Once all of a node's core rows are in one set,
/// the rows of that set skip the node, so the time hardly grows with the size of the neighbourhoods.
/// </summary>
/// <param name="tree">The rows.</param>
/// <param name="crowding">By place.</param>
/// <param name="places">The places of the queries, which are the core rows, in order.</param>
/// <param name="limit">The cost of eps.</param>
/// <param name="sets">Of places, shared between threads.</param>
/// <param name="anchors">
/// By node, shared too: a place whose set holds all its core rows, or <see cref="Mixed"/>.
/// </param>
internal sealed class CoreLinker(
    KdTree tree, Crowding[] crowding, int[] places, double limit, DisjointSets sets, int[] anchors) : NeighborCollector
{
    public const int Mixed = -1;

    private const int NoCores = -2;

    private int start, lastPlace;

    public override void Begin(int first, int count)
    {
        (start, lastPlace) = (first, places[first + count - 1]);
        Array.Fill(Limits, limit);
    }

    [MethodImpl(Compile.Hot)]
    public override ulong Wanting(int node, ulong lanes)
    {
        if (tree.Nodes[node].First >= lastPlace)
            return 0;
        var anchor = anchors[node];
        if (anchor == Mixed && (anchor = FindAnchor(node)) != Mixed)
            anchors[node] = anchor;
        if (anchor < 0)
            return anchor == NoCores ? 0 : lanes;
        var root = sets.Find(anchor);
        for (var rest = lanes; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            lanes &= ~((sets.Find(places[start + lane]) == root ? 1UL : 0) << lane);
        }
        return lanes;
    }

    [MethodImpl(Compile.Hot)]
    public override bool Wants(int lane, int place) =>
        IsEarlierCore(lane, place) && sets.Find(place) != sets.Find(places[start + lane]);

    [MethodImpl(Compile.Hot)]
    public override void Meet(int lane, int place, double cost)
    {
        if (IsEarlierCore(lane, place))
            sets.Join(place, places[start + lane]);
    }

    [MethodImpl(Compile.Inline)]
    private bool IsEarlierCore(int lane, int place) => place < places[start + lane] && crowding[place] == Crowding.Core;

    [MethodImpl(Compile.Hot)]
    private int FindAnchor(int index)
    {
        ref var node = ref tree.Nodes[index];
        if (!node.IsLeaf)
            return Shared(anchors[index + 1], anchors[node.Right]);
        var anchor = NoCores;
        for (var place = node.First; place < node.End && anchor != Mixed; place++)
            anchor = crowding[place] == Crowding.Core ? Shared(anchor, place) : anchor;
        return anchor;
    }

    [MethodImpl(Compile.Inline)]
    private int Shared(int x, int y) => x == NoCores ? y : y == NoCores ? x
        : x != Mixed && y != Mixed && sets.Find(x) == sets.Find(y) ? x : Mixed;
}
