using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// FasterPAM's state: the medoids, and each row's distances d1 and d2 to its nearest two. Replacing medoid m by a
/// candidate at distance d from each row changes the total distance by
///     sum over all rows of min(d - d1, 0) + sum over m's rows of (min(max(d, d1), d2) - d1),
/// each term times the row's weight. So one read of the rows gives the change for every m. A row with d ≥ d2 adds the
/// same for any candidate, so that part is summed in advance and the k-d tree skips such rows.
/// </summary>
internal sealed class MedoidState
{
    public const int None = -1;

    /// <summary>A gain below this share of the sums that it comes from is rounding.</summary>
    private const double Noise = 1e-12;

    private readonly KdTree tree;
    private readonly MetricView rows;
    private readonly RowBlocks blocks;
    private readonly CostTable table;
    private readonly FitContext context;

    // For each place in the tree: its nearest two medoids, and its cost to the second.
    private readonly NearestTwo[] nearestTwo;
    private readonly double[] secondCosts;

    // For each node, the highest of those costs; for each medoid, the sum of weight x (d2 - d1) over its rows.
    private readonly double[] highest, removals;
    private double magnitude;

    public MedoidState(KdTree tree, RowBlocks blocks, int[] medoids, FitContext context)
    {
        (this.tree, rows, this.blocks, Medoids, this.context) = (tree, tree.View, blocks, medoids, context);
        table = new CostTable(rows.Beside(rows.Points.Take(medoids)));
        (nearestTwo, secondCosts) = (new NearestTwo[rows.Count], new double[tree.LeafCount * KdTree.LeafSize]);
        (highest, removals) = (new double[tree.Nodes.Length], new double[medoids.Length]);
        Update(None);
    }

    /// <summary>The medoids' rows.</summary>
    public int[] Medoids { get; }

    public double TotalDistance { get; private set; }

    public void Swap(int medoid, int row)
    {
        Medoids[medoid] = row;
        table.Set(medoid, rows[row]);
        Update(medoid);
    }

    /// <summary>
    /// For each candidate row, the medoid that it best replaces, or <see cref="None"/> if none. Thread-safe.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Try(ReadOnlySpan<int> candidates, Span<int> replaced)
    {
        // A candidate's changes: one for each medoid that it might replace, and last the one that all share.
        var (dimensions, width) = (rows.Dimensions, Medoids.Length + 1);
        var (values, changes) = (new double[candidates.Length * dimensions], new double[candidates.Length * width]);
        for (var i = 0; i < candidates.Length; i++)
        {
            rows[candidates[i]].CopyTo(values.AsSpan(i * dimensions));
            removals.CopyTo(changes, i * width);
        }
        Visit(0, RowBlocks.FirstLanes(candidates.Length), values, changes, new double[RowBlocks.Width]);
        for (var i = 0; i < candidates.Length; i++)
        {
            var (shared, least) = (changes[(i * width) + Medoids.Length], 0.0);
            replaced[i] = None;
            for (var medoid = 0; medoid < Medoids.Length; medoid++)
            {
                var change = shared + changes[(i * width) + medoid];
                if (change < least - (Noise * (magnitude + removals[medoid])))
                    (least, replaced[i]) = (change, medoid);
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Visit(int index, ulong candidates, double[] values, double[] changes, double[] costs)
    {
        var (dimensions, width) = (rows.Dimensions, Medoids.Length + 1);
        ref var node = ref tree.Nodes[index];
        for (var rest = candidates; rest != 0; rest &= rest - 1)
        {
            var i = BitOperations.TrailingZeroCount(rest);
            var candidate = values.AsSpan(i * dimensions, dimensions);
            if (tree.LeastCost(candidate, index) >= highest[index])
                candidates &= ~(1UL << i);
            else if (node.IsLeaf)
                AddChanges(node, candidate, changes.AsSpan(i * width, width), costs);
        }
        if (node.IsLeaf || candidates == 0)
            return;
        Visit(index + 1, candidates, values, changes, costs);
        Visit(node.Right, candidates, values, changes, costs);
    }

    [MethodImpl(Compile.Hot)]
    private void AddChanges(in TreeNode leaf, ReadOnlySpan<double> candidate, Span<double> changes, double[] costs)
    {
        var hits = blocks.Within(
            leaf.Block, RowBlocks.FirstLanes(leaf.Count), candidate, secondCosts.AsSpan(leaf.First), costs);
        // The rows of a leaf mostly share their medoid, so its sum stays in a register.
        var (shared, own, medoid) = (0.0, 0.0, 0);
        for (; hits != 0; hits &= hits - 1)
        {
            var lane = BitOperations.TrailingZeroCount(hits);
            ref var row = ref nearestTwo[leaf.First + lane];
            if (row.First != medoid)
                (changes[medoid], own, medoid) = (changes[medoid] + own, 0, row.First);
            var distance = rows.ToDistance(costs[lane]);
            shared += row.Weight * double.MinNative(distance - row.Near, 0);
            own += row.Weight * (double.MaxNative(distance, row.Near) - row.Fallback);
        }
        changes[medoid] += own;
        changes[^1] += shared;
    }

    /// <summary>Finds the nearest two again after one medoid has changed, or from nothing.</summary>
    [MethodImpl(Compile.Hot)]
    private void Update(int changed)
    {
        context.ForRanges(rows.Count, FitContext.RangeSize(8L * rows.Dimensions),
            (first, end, _) => Rank(changed, first, end));
        Array.Clear(removals);
        (TotalDistance, magnitude) = (0, 0);
        foreach (ref var row in nearestTwo.AsSpan())
        {
            removals[row.First] += row.Weight * (row.Fallback - row.Near);
            TotalDistance += row.Weight * row.Near;
            magnitude += row.Weight * Math.Abs(row.Near);
        }
        for (var index = tree.Nodes.Length - 1; index >= 0; index--)
        {
            ref var node = ref tree.Nodes[index];
            highest[index] = node.IsLeaf ? double.NegativeInfinity : Math.Max(highest[index + 1], highest[node.Right]);
            for (var place = node.First; node.IsLeaf && place < node.End; place++)
                highest[index] = double.MaxNative(highest[index], secondCosts[place]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Rank(int changed, int first, int end)
    {
        var (costs, scratch, values) =
            (new double[Medoids.Length], new double[RowBlocks.Width], new double[rows.Dimensions]);
        rows[Medoids[Math.Max(changed, 0)]].CopyTo(values);
        for (var (place, nearer) = (first, 0UL); place < end; place++, nearer >>= 1)
        {
            if (place % KdTree.LeafSize == 0)
            {
                nearer = blocks.Within(
                    place / KdTree.LeafSize, ulong.MaxValue, values, secondCosts.AsSpan(place), scratch);
            }
            ref var row = ref nearestTwo[place];
            if (changed != None && row.First != changed && row.Second != changed && (nearer & 1) == 0)
                continue;
            table.Costs(rows[tree.Rows[place]], costs);
            var (best, second) = (0, None);
            for (var medoid = 1; medoid < costs.Length; medoid++)
            {
                if (costs[medoid] < costs[best])
                    (best, second) = (medoid, best);
                else if (second == None || costs[medoid] < costs[second])
                    second = medoid;
            }
            secondCosts[place] = second == None ? double.PositiveInfinity : costs[second];
            var fallback = rows.ToDistance(costs[second == None ? best : second]);
            row = new NearestTwo(
                best, second, rows.ToDistance(costs[best]), fallback, rows.Points.Weight(tree.Rows[place]));
        }
    }

    /// <summary>
    /// A row's nearest two medoids, and its distances d1 (Near) and d2 (Fallback) to them. With only one medoid every
    /// row is measured against every candidate, so d2 cancels out and is set to d1.
    /// </summary>
    private readonly record struct NearestTwo(int First, int Second, double Near, double Fallback, double Weight);
}
