using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Bisecting k-means (Steinbach, Karypis and Kumar, 2000): a tree that starts as one leaf, and grows by splitting a
/// leaf with 2-means until there are k.
/// </summary>
internal sealed class BisectingTree(CentroidFit fit, BisectingOptions options)
{
    /// <summary>A split of many more rows than this starts from the split of a sample of this many.</summary>
    private const int SampleSize = 128;

    /// <summary>The two starting centres are chosen among this many rows, unless those are all alike.</summary>
    private const int SeedingSize = 32;

    /// <summary>Few sparse rows have few columns in common, so their splits start from this many.</summary>
    private const int SparseSampleSize = 4096;

    private readonly MetricView rows = fit.Rows;
    private readonly FitContext context = fit.Context.Quiet();
    private readonly int[] sides = HugePages.Array<int>(fit.Rows.Count), spare = HugePages.Array<int>(fit.Rows.Count);
    private readonly RowBuffer buffer = new(fit.Rows);
    private readonly SeededRandom random = new(options.Seed);
    private readonly List<Node> leaves = [], splits = [];

    public int Iterations { get; private set; }

    public StopReason Reason { get; private set; }

    /// <summary>Splits until there are k leaves, and returns their centres.</summary>
    public Points Grow()
    {
        leaves.Add(Root());
        while (leaves.Count < options.ClusterCount)
        {
            var leaf = NextLeaf();
            var node = leaves[leaf];
            if (!Split(node))
                continue;
            splits.Add(node);
            node.Centre = null;
            leaves[leaf] = node.Left!;
            leaves.Add(node.Right!);
            fit.Context.Report("split", splits.Count, options.ClusterCount - 1);
        }
        return Points.Stack([.. leaves.ConvertAll(leaf => leaf.Centre!)], rows.Points.IsSingle);
    }

    /// <param name="order">For each cluster, its leaf.</param>
    /// <param name="sizes">For each cluster, its number of rows.</param>
    public Merge[] Splits(int[] order, int[] sizes)
    {
        for (var cluster = 0; cluster < order.Length; cluster++)
            (leaves[order[cluster]].Number, leaves[order[cluster]].Size) = (cluster, sizes[cluster]);
        // No child is above its parent, and among equals the parent comes first.
        var descending = Numbering.Descending([.. splits.ConvertAll(node => node.Cost)]);
        var tree = new Merge[splits.Count];
        for (var i = 0; i < tree.Length; i++)
        {
            var node = splits[descending[^(i + 1)]];
            (node.Number, node.Size) = (order.Length + i, node.Left!.Size + node.Right!.Size);
            var (left, right) = (node.Left.Number, node.Right.Number);
            tree[i] = new Merge(Math.Min(left, right), Math.Max(left, right), node.Cost, node.Size);
        }
        return tree;
    }

    private Node Root()
    {
        var (members, statistics) = (RowBuffer.RowsWithWeight(rows.Points), fit.Statistics);
        // A root that is split needs no centre.
        if (rows.Metric.Kind == MetricKind.Euclidean && options.ClusterCount > 1)
        {
            return new Node(
                members, null, statistics.MeanVariance * rows.Dimensions * statistics.Weight, statistics.Weight);
        }
        var whole = MemoryPass.Nearest(rows, context, memoryBudget: 0);
        var centre = new LloydDriver(whole, context) { MaxIterations = 1 }.Run(rows.TakeCentres([members[0]])).Centres;
        return new Node(members, centre, whole.Cost(centre), statistics.Weight);
    }

    /// <summary>Null if the members are all alike.</summary>
    private Halves? TwoMeans(ReadOnlyMemory<int> members, Node node, double tolerance, SeededRandom draws)
    {
        var start = rows.IsSparse ? SparseStart(members, draws)
            : members.Length > 2 * SampleSize
                ? TwoMeans(Sample(members.Span, SampleSize, draws), node, tolerance / 10, draws)?.Run.Centres
                : null;
        if (start is null)
        {
            var few = members.Length > SeedingSize ? Sample(members.Span, SeedingSize, draws) : members;
            if (AreAlike(few.Span) && AreAlike((few = members).Span))
                return null;
            start = Seeding.Choose(buffer.Take(few, context), 2, options.Initialization, draws, context);
        }
        return Descend(members, node, tolerance, start);
    }

    /// <summary>Two centres by Hartigan's rule, since Lloyd's stalls on sparse rows; or null.</summary>
    private Points? SparseStart(ReadOnlyMemory<int> members, SeededRandom draws)
    {
        if (!SparseBreathing.Suits(rows, fit.Statistics))
            return null;
        var few = members.Length > SparseSampleSize ? Sample(members.Span, SparseSampleSize, draws) : members;
        return AreAlike(few.Span)
            ? null
            : new SparseBreathing(buffer.Take(few, context), 2, Refinement.None, draws, context)
                .FromSeeds(options.Initialization);
    }

    /// <summary>Lloyd's iteration with two centres. Null if one of them ends without rows.</summary>
    private Halves? Descend(ReadOnlyMemory<int> members, Node node, double tolerance, Points start)
    {
        var variance = Math.Pow(node.Cost / node.Weight, rows.IsEuclidean ? 1 : 2 / Math.Max(rows.Metric.Power, 1));
        var pass = new HalvingPass(rows, members, sides, context);
        var driver = new LloydDriver(pass, context)
        {
            MaxIterations = options.MaxIterations,
            ShiftLimit = tolerance * variance,
            EmptyClusters = EmptyClusters.Keep,
        };
        var run = driver.Run(start);
        return pass.Sums.Rows(0) > 0 && pass.Sums.Rows(1) > 0 ? new Halves(run, pass) : null;
    }

    /// <summary>
    /// Another start for a split that looks poor, or null. The sample may have missed a far group, and then the
    /// worst-served row starts a half. Or the split gains little more than a random one would, about one row's cost.
    /// With long rows that means that each row's pull on its own mean has stalled Lloyd's iteration, which Hartigan's
    /// rule gets past.
    /// </summary>
    private Points? SecondStart(ReadOnlyMemory<int> members, Node node, Halves halves)
    {
        var (gain, worst) = (node.Cost - halves.Cost, halves.Pass.Worst);
        if (worst.Cost > 16 * node.Cost / node.Weight && 64 * worst.Cost * rows.Points.Weight(worst.Row) > gain)
        {
            var heavier = halves.Run.Centres.Take([halves.Pass.Sums.Weight(0) >= halves.Pass.Sums.Weight(1) ? 0 : 1]);
            return Points.Stack([heavier, rows.TakeCentres([worst.Row])], rows.Points.IsSingle);
        }
        var hasStalled = rows.IsEuclidean && !rows.IsSparse && gain < node.Cost * Math.Min(16.0 / members.Length, 0.05);
        return hasStalled ? ClusterSplits.Bisect(buffer.Take(members, context), new(options.Seed), context) : null;
    }

    private bool AreAlike(ReadOnlySpan<int> members)
    {
        var distinct = new DistinctRows(rows);
        for (var i = 0; i < members.Length && distinct.Count < 2; i++)
            distinct.Add(members[i]);
        return distinct.Count < 2;
    }

    private static int[] Sample(ReadOnlySpan<int> members, int size, SeededRandom draws)
    {
        var sample = new int[size];
        foreach (ref var row in sample.AsSpan())
            row = members[draws.Next(members.Length)];
        return sample;
    }

    private int NextLeaf()
    {
        var (best, most) = (-1, 0.0);
        for (var leaf = 0; leaf < leaves.Count; leaf++)
        {
            var claim = options.Strategy == BisectingStrategy.LargestSize ? leaves[leaf].Weight : leaves[leaf].Cost;
            if (leaves[leaf].Members.Length > 1 && (best < 0 || CentroidFit.IsLower(most, claim)))
                (best, most) = (leaf, claim);
        }
        return best >= 0 ? best : throw new ClusteringException(DiagnosticCode.TooFewRows,
            $"The rows differ too little to be split into more than {leaves.Count} clusters. " +
            "Ask for at most that many.");
    }

    /// <summary>
    /// Gives a node its two children, or returns false if its rows cannot be split. Either way the node gives up its
    /// list of members, and is not tried again.
    /// </summary>
    private bool Split(Node node)
    {
        var members = node.Members;
        node.Members = default;
        var best = Restarts.Best<Halves>(
            options.Restarts, random, (draws, _) => TwoMeans(members, node, options.Tolerance, draws),
            (next, other) => CentroidFit.IsLower(next.Cost, other.Cost));
        if (best is null)
            return false;
        var areSidesStale = options.Restarts > 1;
        if (SecondStart(members, node, best) is { } start)
        {
            var second = Descend(members, node, options.Tolerance, start);
            areSidesStale = second is null || !CentroidFit.IsLower(second.Cost, best.Cost);
            best = areSidesStale ? best : second!;
        }
        var (run, pass) = best;
        if (areSidesStale)
            pass.Assign(run.Centres);
        var middle = Partition(members.Span);
        (node.Left, node.Right) = (Half(0, members[..middle]), Half(1, members[middle..]));
        Iterations += run.Iterations;
        Reason = run.Reason > Reason ? run.Reason : Reason;
        return true;

        Node Half(int side, Memory<int> half)
        {
            var (centre, cost) = pass.Settle(side, run.Centres);
            return new Node(half, centre, Math.Clamp(cost, 0, node.Cost), pass.Sums.Weight(side));
        }
    }

    /// <summary>
    /// Moves the members on side 0 to the front, keeping their order, and returns their number. It has no branch, since
    /// the sides cannot be predicted.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Partition(Span<int> members)
    {
        int left = 0, right = 0;
        for (var i = 0; i < members.Length; i++)
        {
            members[left] = spare[right] = members[i];
            (left, right) = (left + 1 - sides[i], right + sides[i]);
        }
        spare.AsSpan(0, right).CopyTo(members[left..]);
        return left;
    }

    private sealed record Halves(LloydRun Run, HalvingPass Pass)
    {
        public double Cost => Pass.Cost(Run.Centres);
    }

    private sealed class Node(Memory<int> members, Points? centre, double cost, double weight)
    {
        public Memory<int> Members { get; set; } = members;

        /// <summary>One row, which only a leaf needs.</summary>
        public Points? Centre { get; set; } = centre;

        public double Cost { get; } = cost;

        public double Weight { get; } = weight;

        public Node? Left { get; set; }

        public Node? Right { get; set; }

        public int Number { get; set; }

        public int Size { get; set; }
    }
}
