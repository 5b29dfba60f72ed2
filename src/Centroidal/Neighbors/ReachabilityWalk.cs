using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The ordering of OPTICS (Ankerst and others, 1999). It visits the row p of least reachability, lowest index first,
/// and then updates every unvisited row q:
///     reach(q) = min(reach(q), max(coreDistance(p), d(p, q))).
/// With core distances of 0 this is Prim's minimum spanning tree. Memory is linear. Each node of the k-d tree knows the
/// highest reachability in it, and is skipped if p cannot lower that.
/// </summary>
internal sealed class ReachabilityWalk
{
    private const int None = -1;

    /// <summary>From this many values in all, one step is worth sharing between threads.</summary>
    private const long SharedValues = 1 << 19;

    private readonly KdTree tree;
    private readonly RowBlocks blocks;
    private readonly double maxCost;
    private readonly double[] current;

    // By place: the reachability as a distance, and as a cost; both infinite until the row is reached.
    private readonly double[] reaches, reachCosts;

    // By leaf, the rows not yet visited; by node, the place that comes next among them, and their highest cost.
    private readonly ulong[] open;
    private readonly int[] next;
    private readonly double[] highest;
    private int currentRow;
    private double coreCost;

    /// <param name="tree">The rows.</param>
    /// <param name="coreCosts">By row; a row whose core cost is infinite reaches nothing.</param>
    /// <param name="maxCost">Nothing is reached from farther away.</param>
    /// <param name="stage">What to report as progress.</param>
    /// <param name="context">The threads.</param>
    public ReachabilityWalk(KdTree tree, double[] coreCosts, double maxCost, string stage, FitContext context)
    {
        var count = tree.Rows.Length;
        (this.tree, this.maxCost, blocks) = (tree, maxCost, tree.ToBlocks(context));
        (Order, Predecessors, Reachabilities) = (new int[count], new int[count], new double[count]);
        (reaches, reachCosts) = (new double[count], new double[tree.LeafCount * KdTree.LeafSize]);
        (open, next, highest) = (new ulong[tree.LeafCount], new int[tree.Nodes.Length], new double[tree.Nodes.Length]);
        current = new double[tree.View.Dimensions];
        Array.Fill(Predecessors, None);
        Array.Fill(reaches, double.PositiveInfinity);
        Array.Fill(reachCosts, double.PositiveInfinity);
        for (var node = tree.Nodes.Length - 1; node >= 0; node--)
        {
            if (tree.Nodes[node].IsLeaf)
                open[tree.Nodes[node].Block] = RowBlocks.FirstLanes(tree.Nodes[node].Count);
            Summarise(node);
        }
        Walk(coreCosts, stage, context);
    }

    /// <summary>The rows as they were visited.</summary>
    public int[] Order { get; }

    /// <summary>By row, the distance at which it was reached; infinite where the walk started afresh.</summary>
    public double[] Reachabilities { get; }

    /// <summary>By row, the row that it was reached from, or -1.</summary>
    public int[] Predecessors { get; }

    /// <summary>Whether each step of a walk of this shape is shared between threads.</summary>
    public static bool IsParallel(int rows, int dimensions, int threads) =>
        threads > 1 && dimensions > 8 && (long)rows * dimensions >= SharedValues;

    [MethodImpl(Compile.Hot)]
    private void Walk(double[] coreCosts, string stage, FitContext context)
    {
        var isShared = IsParallel(Order.Length, current.Length, context.Threads);
        List<int> parts = [], above = [];
        Divide(0, isShared ? Math.Max(Order.Length / 12, KdTree.LeafSize) : Order.Length, parts, above);
        var costs = new double[context.Threads][];
        Action<int, int> lower = (part, worker) => Lower(parts[part], costs[worker] ??= new double[RowBlocks.Width]);
        for (var step = 0; step < Order.Length; step++)
        {
            if (step % 256 == 0)
                context.Report(stage, step, Order.Length);
            var place = next[0];
            Order[step] = currentRow = tree.Rows[place];
            Reachabilities[currentRow] = reaches[place];
            open[place / KdTree.LeafSize] &= ~(1UL << (place % KdTree.LeafSize));
            for (var node = tree.LeafOf(place); node >= 0; node = tree.Nodes[node].Parent)
                Summarise(node);
            coreCost = coreCosts[currentRow];
            tree.View[currentRow].CopyTo(current);
            context.For(parts.Count, lower);
            foreach (var node in above)
                Summarise(node);
        }
    }

    /// <summary>Lists the largest subtrees within a size, and the nodes above them, children first.</summary>
    private void Divide(int node, int size, List<int> parts, List<int> above)
    {
        if (tree.Nodes[node].Count <= size)
        {
            parts.Add(node);
            return;
        }
        Divide(node + 1, size, parts, above);
        Divide(tree.Nodes[node].Right, size, parts, above);
        above.Add(node);
    }

    /// <summary>Updates the reachabilities in a node from the current row, and returns whether any fell.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Lower(int index, double[] costs)
    {
        if (coreCost >= highest[index])
            return false;
        var least = tree.LeastCost(current, index);
        if (least >= highest[index] || least > maxCost)
            return false;
        ref var node = ref tree.Nodes[index];
        var changed = node.IsLeaf ? LowerLeaf(node, costs) : Lower(index + 1, costs) | Lower(node.Right, costs);
        if (changed)
            Summarise(index);
        return changed;
    }

    [MethodImpl(Compile.Hot)]
    private bool LowerLeaf(in TreeNode leaf, double[] costs)
    {
        var changed = false;
        var hits = blocks.Within(leaf.Block, open[leaf.Block], current, reachCosts.AsSpan(leaf.First), costs);
        for (; hits != 0; hits &= hits - 1)
        {
            var lane = BitOperations.TrailingZeroCount(hits);
            var (place, cost) = (leaf.First + lane, double.MaxNative(costs[lane], coreCost));
            // Two costs can round to one distance, and it is the distances that the order must agree with.
            if (cost <= maxCost && tree.View.ToDistance(cost) is var reach && reach < reaches[place])
            {
                (reaches[place], reachCosts[place], Predecessors[tree.Rows[place]], changed) =
                    (reach, cost, currentRow, true);
            }
        }
        return changed;
    }

    [MethodImpl(Compile.Hot)]
    private void Summarise(int index)
    {
        ref var node = ref tree.Nodes[index];
        if (!node.IsLeaf)
        {
            next[index] = Sooner(next[index + 1], next[node.Right]);
            highest[index] = double.MaxNative(highest[index + 1], highest[node.Right]);
            return;
        }
        var (first, most) = (None, double.NegativeInfinity);
        for (var lanes = open[node.Block]; lanes != 0; lanes &= lanes - 1)
        {
            var place = node.First + BitOperations.TrailingZeroCount(lanes);
            (first, most) = (Sooner(first, place), double.MaxNative(most, reachCosts[place]));
        }
        (next[index], highest[index]) = (first, most);
    }

    [MethodImpl(Compile.Inline)]
    private int Sooner(int x, int y) => x == None ? y : y == None ? x
        : (reaches[x] == reaches[y] ? tree.Rows[x] < tree.Rows[y] : reaches[x] < reaches[y]) ? x : y;
}
