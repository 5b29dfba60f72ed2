using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Forms DBSCAN's clusters by union-find: joins each core row to the core rows within eps that come before it in the
/// tree's order. Once all of a node's core rows are in one set, queries in that set skip the node, so the time hardly
/// grows with the size of the neighbourhoods.
/// </summary>
/// <param name="tree">The rows.</param>
/// <param name="kinds">Which places hold core rows.</param>
/// <param name="places">The places of the queries, which are the core rows, in order.</param>
/// <param name="limit">Eps as a <see cref="MetricView.Cost"/>.</param>
/// <param name="sets">The union-find over places, which the threads share.</param>
/// <param name="anchors">
/// For each node, shared by the threads: a place whose set holds all its core rows, or <see cref="Mixed"/>.
/// </param>
internal sealed class CoreLinker(
    KdTree tree, PointKind[] kinds, int[] places, double limit, DisjointSets sets, int[] anchors) : NeighborCollector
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
    private bool IsEarlierCore(int lane, int place) => place < places[start + lane] && kinds[place] == PointKind.Core;

    [MethodImpl(Compile.Hot)]
    private int FindAnchor(int index)
    {
        ref var node = ref tree.Nodes[index];
        if (!node.IsLeaf)
            return Shared(anchors[index + 1], anchors[node.Right]);
        var anchor = NoCores;
        for (var place = node.First; place < node.End && anchor != Mixed; place++)
            anchor = kinds[place] == PointKind.Core ? Shared(anchor, place) : anchor;
        return anchor;
    }

    [MethodImpl(Compile.Inline)]
    private int Shared(int x, int y) => x == NoCores ? y : y == NoCores ? x
        : x != Mixed && y != Mixed && sets.Find(x) == sets.Find(y) ? x : Mixed;
}
