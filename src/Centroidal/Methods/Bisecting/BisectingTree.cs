using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Grows the tree of a bisecting fit.</summary>
internal sealed class BisectingTree(VariantFit fit, BisectingOptions options)
{
    private readonly Space rows = fit.Rows;
    private readonly Work work = fit.Work.Quiet();
    private readonly RowBuffer buffer = new(fit.Rows);
    private readonly SeededRandom random = new(options.Seed);
    private readonly List<Node> leaves = [], splits = [];

    public int Iterations { get; private set; }

    public StopReason Reason { get; private set; }

    /// <summary>Splits until there are k leaves, and returns their centres.</summary>
    public Points Grow()
    {
        var whole = MemoryPass.Nearest(rows, work, memoryBudget: 0);
        var members = RowBuffer.RowsWithWeight(rows.Points);
        var centre = new LloydDriver(whole, work) { MaxIterations = 1 }.Run(rows.TakeCentres([members[0]])).Centres;
        leaves.Add(new Node(members, centre.GetRow(0), whole.Cost(centre), whole.Sums.Weight(0)));
        while (leaves.Count < options.ClusterCount)
        {
            var leaf = NextLeaf();
            var node = leaves[leaf];
            if (!Split(node))
                continue;
            splits.Add(node);
            leaves[leaf] = node.Left!;
            leaves.Add(node.Right!);
            fit.Work.Report("split", splits.Count, options.ClusterCount - 1);
        }
        var centres = Points.Allocate(leaves.Count, rows.Dimensions, rows.Points.IsSingle);
        for (var leaf = 0; leaf < leaves.Count; leaf++)
            centres.WriteRow(leaf, leaves[leaf].Centre);
        return centres;
    }

    /// <param name="order">For each cluster, its leaf.</param>
    /// <param name="sizes">For each cluster, its number of rows.</param>
    public Bisection[] Splits(int[] order, int[] sizes)
    {
        for (var cluster = 0; cluster < order.Length; cluster++)
            (leaves[order[cluster]].Number, leaves[order[cluster]].Size) = (cluster, sizes[cluster]);
        // No child is above its parent, and among equals the parent comes first.
        var descending = Numbering.Descending([.. splits.ConvertAll(node => node.Cost)]);
        var tree = new Bisection[splits.Count];
        for (var i = 0; i < tree.Length; i++)
        {
            var node = splits[descending[^(i + 1)]];
            (node.Number, node.Size) = (order.Length + i, node.Left!.Size + node.Right!.Size);
            tree[i] = new Bisection(node.Left.Number, node.Right.Number, node.Cost, node.Size);
        }
        return tree;
    }

    private int NextLeaf()
    {
        var (best, most) = (-1, 0.0);
        for (var leaf = 0; leaf < leaves.Count; leaf++)
        {
            var claim = options.Strategy == BisectingStrategy.LargestSize ? leaves[leaf].Weight : leaves[leaf].Cost;
            if (leaves[leaf].Members.Length > 1 && (best < 0 || VariantFit.IsLower(most, claim)))
                (best, most) = (leaf, claim);
        }
        return best >= 0 ? best : throw new ClusteringException(
            $"The rows differ too little to be split into more than {leaves.Count} clusters. Ask for at most that many.");
    }

    /// <summary>Gives a node its halves if it has any. Either way its members are spent.</summary>
    private bool Split(Node node)
    {
        var members = node.Members;
        node.Members = [];
        var own = members.Length == rows.Count ? rows : buffer.Take(members, work);
        if (DistinctRows.CountUpTo(own, 2) < 2)
            return false;
        var pass = MemoryPass.Nearest(own, work);
        var driver = new LloydDriver(pass, work)
        {
            MaxIterations = options.MaxIterations,
            ShiftLimit = options.Tolerance * ColumnStatistics.Of(own, work).MeanVariance,
        };
        LloydRun? best = null;
        for (var restart = 0; restart < options.Restarts; restart++)
        {
            var run = driver.Run(Seeding.Choose(own, 2, options.Initialization, random.Fork(), work));
            if (pass.Sums.Rows(0) == 0 || pass.Sums.Rows(1) == 0)
                continue;
            var costs = NearestCentres.Costs(own, own.Beside(run.Centres), pass.LabelArray, work);
            Node left = Half(0, run.Centres, costs), right = Half(1, run.Centres, costs);
            if (best is null || VariantFit.IsLower(left.Cost + right.Cost, node.Left!.Cost + node.Right!.Cost))
                (best, node.Left, node.Right) = (run, left, right);
        }
        Iterations += best?.Iterations ?? 0;
        Reason = best?.Reason > Reason ? best.Reason : Reason;
        return best is not null;

        [MethodImpl(Compile.Hot)]
        Node Half(int side, Points centres, double[] costs)
        {
            var (half, count, cost) = (new int[pass.Sums.Rows(side)], 0, 0.0);
            for (var i = 0; i < members.Length; i++)
            {
                if (pass.LabelArray[i] == side)
                    (half[count++], cost) = (members[i], cost + (own.Points.Weight(i) * costs[i]));
            }
            return new Node(half, centres.GetRow(side), Math.Min(cost, node.Cost), pass.Sums.Weight(side));
        }
    }

    private sealed class Node(int[] members, double[] centre, double cost, double weight)
    {
        public int[] Members { get; set; } = members;

        public double[] Centre { get; } = centre;

        public double Cost { get; } = cost;

        public double Weight { get; } = weight;

        public Node? Left { get; set; }

        public Node? Right { get; set; }

        public int Number { get; set; }

        public int Size { get; set; }
    }
}
