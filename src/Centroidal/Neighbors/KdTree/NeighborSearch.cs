using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Exact neighbour and range search in any metric, for nearest neighbours and the density methods. Queries go down a
/// k-d tree 64 at a time, and skip a node whose box is beyond their limit. The rows that remain are measured in double.
/// Under Euclidean and cosine above 8 dimensions, where boxes discard little, a float matrix product with bounded error
/// first rules most of them out. Thread-safe.
/// </summary>
internal sealed class NeighborSearch
{
    private const int MaxNarrowDimensions = 8;

    /// <summary>Tiles take whole nodes up to this size, since smaller boxes cost more to test than they save.</summary>
    private const int TileTargets = 3 * KdTree.LeafSize;

    [ThreadStatic]
    private static double[]? leafCosts;

    private readonly RowBlocks? blocks;
    private readonly PackedCentroids? packed;

    /// <param name="targets">At least one row, all checked.</param>
    /// <param name="context">The threads to build on.</param>
    public NeighborSearch(MetricView targets, FitContext context)
    {
        Tree = new KdTree(targets, context);
        if (!targets.IsEuclidean || targets.Dimensions <= MaxNarrowDimensions)
        {
            blocks = Tree.ToBlocks(context);
            return;
        }
        packed = new PackedCentroids(new FloatScaling(targets), targets.Count);
        context.ForRanges(targets.Count, FitContext.RangeSize(8L * targets.Dimensions), (first, end, _) =>
        {
            for (var place = first; place < end; place++)
                packed.Set(place, targets[Tree.Rows[place]]);
        });
    }

    public KdTree Tree { get; }

    /// <summary>Whether targets go through the float matrix product before they are measured.</summary>
    public bool IsFiltered => packed is not null;

    /// <param name="queries">Checked rows.</param>
    /// <param name="list">Those to search from, best in a tree's order, so that a group's queries lie together.</param>
    /// <param name="collector">Makes a thread's collector.</param>
    /// <param name="stage">What to report as progress.</param>
    /// <param name="context">The threads.</param>
    public void Run(MetricView queries, int[] list, Func<NeighborCollector> collector, string stage, FitContext context)
    {
        var traversals = new Traversal?[context.Threads];
        var size = RowBlocks.Width * Math.Clamp(list.Length >> 14, 1, 16);
        context.ForRanges(list.Length, size, (first, end, worker) =>
        {
            if (worker == 0)
                context.Report(stage, first, list.Length);
            var traversal = traversals[worker] ??= new Traversal(this, queries, collector(), context);
            for (; first < end; first += RowBlocks.Width)
                traversal.Search(list, first, Math.Min(RowBlocks.Width, end - first));
        });
    }

    /// <summary>
    /// Those of a leaf's targets that one query finds within a limit, by the costs that <see cref="Run"/> would give.
    /// </summary>
    /// <param name="leaf">The leaf.</param>
    /// <param name="query">The query, as the metric sees it.</param>
    /// <param name="limit">The largest cost.</param>
    /// <param name="costs">Receives their costs, in an array that this thread's next call overwrites.</param>
    /// <returns>A bit for each target, from the leaf's first place on.</returns>
    public ulong Within(in TreeNode leaf, ReadOnlySpan<double> query, double limit, out double[] costs)
    {
        costs = leafCosts ??= new double[KdTree.LeafSize];
        var (hits, beyond) = (RowBlocks.FirstLanes(leaf.Count), limit * (1 + (2 * Exact.RelativeError(query.Length))));
        hits = blocks?.Within(leaf.Block, hits, query, limit, costs) ?? hits;
        for (var rest = hits; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            Row x = Row.Of(query), y = Tree.View[Tree.Rows[leaf.First + lane]];
            var isWithin = blocks is null
                ? Exact.SquaredDistance(x, y) <= beyond && (costs[lane] = Exact.PlainSquaredDistance(x, y)) <= limit
                : costs[lane] <= limit;
            hits &= isWithin ? ulong.MaxValue : ~(1UL << lane);
        }
        return hits;
    }

    /// <summary>Offers a heap the targets nearest to one row, with their weights, and allocates nothing.</summary>
    /// <param name="row">A usable row, as the metric sees it.</param>
    /// <param name="heap">An empty heap.</param>
    public void Gather(Row row, NeighborHeap heap)
    {
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], row.Length);
        row.CopyTo(scratch.Values);
        Gather(0, scratch.Values, heap);
    }

    private void Gather(int index, ReadOnlySpan<double> query, NeighborHeap heap)
    {
        ref var node = ref Tree.Nodes[index];
        var least = Tree.LeastCost(query, index);
        if (least > heap.Limit || (least == heap.Limit && node.LowestRow >= heap.WorstRow))
            return;
        if (!node.IsLeaf)
        {
            var isLeftNearer = query[node.Column] <= node.Cut;
            Gather(isLeftNearer ? index + 1 : node.Right, query, heap);
            Gather(isLeftNearer ? node.Right : index + 1, query, heap);
            return;
        }
        for (var hits = Within(node, query, heap.Limit, out var costs); hits != 0; hits &= hits - 1)
        {
            var lane = BitOperations.TrailingZeroCount(hits);
            var row = Tree.Rows[node.First + lane];
            heap.Offer(costs[lane], row, Tree.View.Points.Weight(row));
        }
    }

    /// <summary>
    /// One thread's scratch space and depth-first search, for 64 queries at a time: one in each lane.
    /// </summary>
    private sealed class Traversal(
        NeighborSearch search, MetricView queries, NeighborCollector collector, FitContext context)
    {
        private readonly KdTree tree = search.Tree;
        private readonly RowBlocks group = new(RowBlocks.Width, queries.Dimensions, queries.Metric);
        private readonly Points values = Points.Allocate(RowBlocks.Width, queries.Dimensions, single: false);
        private readonly double[] costs = new double[RowBlocks.Width], limits = collector.Limits;
        private readonly Tile? tile = search.packed is null ? null : new Tile(search.packed.FloatScaling);
        private readonly AlignedBuffer<float> scores = new(search.packed is null ? 0 : Tile.ScoreLength(TileTargets));
        private readonly float[] scoreLimits = new float[Tile.Width];
        private readonly ulong[] candidates = new ulong[TileTargets];

        [MethodImpl(Compile.Hot)]
        public void Search(int[] list, int first, int count)
        {
            collector.Begin(first, count);
            tile?.Pack(queries, list.AsSpan(first, count));
            for (var lane = 0; lane < count; lane++)
            {
                queries[list[first + lane]].CopyTo(values.Doubles(lane));
                group.Set(lane, new Row(values, lane));
                if (tile is not null)
                    scoreLimits[lane] = tile.ScoreLimit(lane, limits[lane]);
            }
            Visit(0, RowBlocks.FirstLanes(count));
            collector.End(first, count);
        }

        [MethodImpl(Compile.Hot)]
        private void Visit(int index, ulong lanes)
        {
            if (lanes == 0 || (lanes = Wanting(index, lanes)) == 0)
                return;
            ref var node = ref tree.Nodes[index];
            if (tile is not null && node.Count <= TileTargets)
            {
                Score(tile, node.First, node.Count, lanes);
                return;
            }
            if (node.IsLeaf)
            {
                Measure(node, lanes);
                return;
            }
            // Each query visits its own side of the cut first. Wide rows cost much to fetch twice, so there the
            // whole group follows its majority.
            var left = lanes & group.AtMost(0, node.Column, node.Cut);
            if (queries.Dimensions > MaxNarrowDimensions)
                left = 2 * BitOperations.PopCount(left) >= BitOperations.PopCount(lanes) ? lanes : 0;
            Visit(index + 1, left);
            Visit(node.Right, lanes);
            Visit(index + 1, lanes & ~left);
        }

        [MethodImpl(Compile.Inline)]
        private ulong Wanting(int node, ulong lanes)
        {
            if (tile is null)
                return (lanes = Reaching(node, lanes)) == 0 ? 0 : collector.Wanting(node, lanes);
            // A tile costs the same for one lane as for all, so stop testing at the first strip that reaches the box.
            lanes = collector.Wanting(node, lanes);
            for (var strip = RowBlocks.StripLanes; lanes != 0 && Reaching(node, lanes & strip) == 0;
                strip <<= RowBlocks.Strip)
                lanes &= ~strip;
            return lanes;
        }

        // Without the test of ties, every copy of a much repeated row would meet every other.
        [MethodImpl(Compile.Hot)]
        private ulong Reaching(int node, ulong lanes)
        {
            lanes = group.Reaching(0, lanes, tree.Box(node), limits, costs);
            for (var ties = lanes == 0 ? 0 : lanes & RowBlocks.Equal(costs, limits); ties != 0; ties &= ties - 1)
            {
                var lane = BitOperations.TrailingZeroCount(ties);
                if (!collector.WantsTie(lane, tree.Nodes[node].LowestRow))
                    lanes &= ~(1UL << lane);
            }
            return lanes;
        }

        [MethodImpl(Compile.Hot)]
        private void Measure(in TreeNode leaf, ulong lanes)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (var targets = RowBlocks.FirstLanes(leaf.Count); lanes != 0; lanes &= lanes - 1)
            {
                var lane = BitOperations.TrailingZeroCount(lanes);
                var hits = search.blocks!.Within(leaf.Block, targets, values.Doubles(lane), limits[lane], costs);
                for (; hits != 0; hits &= hits - 1)
                {
                    var target = BitOperations.TrailingZeroCount(hits);
                    if (costs[target] <= limits[lane])
                        collector.Meet(lane, leaf.First + target, costs[target]);
                }
            }
        }

        [MethodImpl(Compile.Hot)]
        private void Score(Tile tile, int first, int count, ulong lanes)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var block = scores.Span;
            tile.Score(search.packed!, search.packed!.All.Slice(first, count), block);
            tile.Below(block, scoreLimits, candidates.AsSpan(0, count));
            for (var i = 0; i < count; i++)
            {
                for (var hits = candidates[i] & lanes; hits != 0; hits &= hits - 1)
                {
                    var lane = BitOperations.TrailingZeroCount(hits);
                    if (!(block[(i * Tile.Width) + lane] < scoreLimits[lane]) || !collector.Wants(lane, first + i))
                        continue;
                    var cost = Exact.PlainSquaredDistance(new Row(values, lane), tree.View[tree.Rows[first + i]]);
                    if (cost > limits[lane])
                        continue;
                    collector.Meet(lane, first + i, cost);
                    scoreLimits[lane] = tile.ScoreLimit(lane, limits[lane]);
                }
            }
        }
    }
}
