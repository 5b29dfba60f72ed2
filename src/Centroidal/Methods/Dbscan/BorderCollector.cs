using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Gives each query the lowest rank among the core rows within eps. A cluster's rank is the index of its first core
/// row, so a contested row goes to the cluster that a scan of the rows would have grown first.
/// </summary>
internal sealed class BorderCollector(int[] ranks, int[] nodeRanks, double limit, int[] list, int[] claims)
    : NeighborCollector
{
    /// <summary>The rank of a row that is not a core row.</summary>
    public const int Unranked = int.MaxValue;

    private readonly int[] best = new int[RowBlocks.Width];

    /// <summary>
    /// Writes the rank that claims each listed query, or -1, at its row of <paramref name="claims"/>.
    /// </summary>
    public static void Claim(
        NeighborSearch search, int[] ranks, double limit, MetricView queries, int[] list, int[] claims,
        FitContext context)
    {
        var nodeRanks = LowestRanks(search.Tree, ranks);
        search.Run(queries, list, () => new BorderCollector(ranks, nodeRanks, limit, list, claims), "border rows",
            context);
    }

    /// <summary>The lowest rank in each node of the tree.</summary>
    [MethodImpl(Compile.Hot)]
    public static int[] LowestRanks(KdTree tree, int[] ranks)
    {
        var nodes = tree.Nodes;
        var nodeRanks = new int[nodes.Length];
        for (var node = nodes.Length - 1; node >= 0; node--)
        {
            var lowest = nodes[node].IsLeaf ? Unranked : Math.Min(nodeRanks[node + 1], nodeRanks[nodes[node].Right]);
            for (var place = nodes[node].First; nodes[node].IsLeaf && place < nodes[node].End; place++)
                lowest = Math.Min(lowest, ranks[place]);
            nodeRanks[node] = lowest;
        }
        return nodeRanks;
    }

    public override void Begin(int first, int count)
    {
        Array.Fill(best, Unranked);
        Array.Fill(Limits, limit);
    }

    [MethodImpl(Compile.Hot)]
    public override ulong Wanting(int node, ulong lanes)
    {
        for (var rest = lanes; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            lanes &= ~((nodeRanks[node] < best[lane] ? 0UL : 1) << lane);
        }
        return lanes;
    }

    public override bool Wants(int lane, int place) => ranks[place] < best[lane];

    [MethodImpl(Compile.Hot)]
    public override void Meet(int lane, int place, double cost) => best[lane] = Math.Min(best[lane], ranks[place]);

    [MethodImpl(Compile.Hot)]
    public override void End(int first, int count)
    {
        for (var lane = 0; lane < count; lane++)
            claims[list[first + lane]] = best[lane] == Unranked ? -1 : best[lane];
    }
}
