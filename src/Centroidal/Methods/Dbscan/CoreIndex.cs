using System.Numerics;

namespace Centroidal;

/// <summary>
/// A model's core rows in a k-d tree, with the ranks of <see cref="BorderCollector"/>. It finds the core row whose
/// cluster claims a new row, or -1. Thread-safe.
/// </summary>
internal sealed class CoreIndex
{
    private readonly NeighborSearch search;
    private readonly int[] ranks, nodeRanks;
    private readonly double limit;

    /// <param name="cores">At least one row.</param>
    /// <param name="labels">Each one's cluster.</param>
    /// <param name="clusterCount">The number of clusters.</param>
    /// <param name="eps">The distance within which a core row claims others.</param>
    /// <param name="context">The threads to build on.</param>
    public CoreIndex(MetricView cores, int[] labels, int clusterCount, double eps, FitContext context)
    {
        search = new NeighborSearch(cores, context);
        var firstCores = new int[clusterCount];
        for (var core = cores.Count - 1; core >= 0; core--)
            firstCores[labels[core]] = core;
        ranks = Array.ConvertAll(search.Tree.Rows, core => firstCores[labels[core]]);
        nodeRanks = BorderCollector.LowestRanks(search.Tree, ranks);
        limit = Boxes.ToCost(eps, cores.Metric);
    }

    public void Claim(MetricView rows, int[] claims, FitContext context) =>
        BorderCollector.Claim(search, ranks, limit, rows, new KdTree(rows, context).Rows, claims, context);

    /// <summary>The same for one usable row, scaled as the metric sees it, without allocating.</summary>
    public int Claim(Row row)
    {
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], row.Length);
        row.CopyTo(scratch.Values);
        var best = LowestRank(0, scratch.Values, BorderCollector.Unranked);
        return best == BorderCollector.Unranked ? -1 : best;
    }

    private int LowestRank(int index, ReadOnlySpan<double> row, int best)
    {
        if (nodeRanks[index] >= best || search.Tree.LeastCost(row, index) > limit)
            return best;
        ref var node = ref search.Tree.Nodes[index];
        if (!node.IsLeaf)
            return LowestRank(node.Right, row, LowestRank(index + 1, row, best));
        var hits = search.Within(node, row, limit, out _);
        for (; hits != 0; hits &= hits - 1)
            best = Math.Min(best, ranks[node.First + BitOperations.TrailingZeroCount(hits)]);
        return best;
    }
}
