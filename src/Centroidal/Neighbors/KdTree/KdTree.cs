using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// A k-d tree (Bentley 1975), split near the median of the column of widest spread. It sorts the rows, and a row's
/// position in that order is its <i>place</i>. Each node is a range of places with a bounding box around its rows. Leaf
/// i holds the 64 places from 64i on, so it matches one block of <see cref="RowBlocks"/> or one tile.
/// </summary>
/// <remarks>Boxes are measured from the rows, so a poor split costs time, never exactness.</remarks>
internal sealed class KdTree
{
    public const int LeafSize = RowBlocks.Width;

    private const int SampleSize = 32;
    private const int Subtrees = 32;

    private readonly Points boxes;
    private readonly int[] leaves;

    /// <param name="view">At least one row, all checked.</param>
    /// <param name="context">The threads to build on.</param>
    public KdTree(MetricView view, FitContext context)
    {
        View = view;
        Rows = new int[view.Count];
        leaves = new int[FitContext.RangeCount(view.Count, LeafSize)];
        Nodes = new TreeNode[(2 * leaves.Length) - 1];
        boxes = Points.Allocate(Nodes.Length, 2 * view.Dimensions, single: false);
        Lay(0, -1, 0, view.Count);

        // A key's high 32 bits sort like the row's value in the column being split, and its low 32 are the row.
        var keys = new ulong[view.Count];
        for (var row = 0; row < keys.Length; row++)
            keys[row] = (uint)row;
        int[] level = [0];
        for (; level.Length < Subtrees && view.Count / level.Length > 16 * LeafSize; level = Children(level))
            context.For(level.Length, (i, _) => Split(level[i], keys));
        context.For(level.Length, (i, _) => Grow(level[i], keys, new double[view.Dimensions], context));
        for (var node = Nodes.Length - 1; node >= 0; node--)
        {
            if (!Nodes[node].IsLeaf)
                Join(node);
        }
    }

    public MetricView View { get; }

    /// <summary>The row at each place.</summary>
    public int[] Rows { get; }

    /// <summary>The root is first; a node's left child follows it, and its right child comes later.</summary>
    public TreeNode[] Nodes { get; }

    public int LeafCount => leaves.Length;

    /// <summary>The node of the leaf that holds a place.</summary>
    public int LeafOf(int place) => leaves[place / LeafSize];

    /// <summary>See <see cref="Boxes"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public Span<double> Box(int node) => boxes.Doubles(node);

    /// <summary>A cost from the given values that no row of the node comes below.</summary>
    [MethodImpl(Compile.Inline)]
    public double LeastCost(ReadOnlySpan<double> values, int node) => Boxes.LeastCost(values, Box(node), View.Metric);

    /// <summary>A copy of the rows by place, in which each leaf is a block.</summary>
    public RowBlocks ToBlocks(FitContext context)
    {
        var blocks = new RowBlocks(View.Count, View.Dimensions, View.Metric);
        var size = FitContext.RangeSize(8L * View.Dimensions);
        context.ForRanges(View.Count, size, [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            for (var place = first; place < end; place++)
                blocks.Set(place, View[Rows[place]]);
        });
        return blocks;
    }

    /// <summary>
    /// Quickselect: moves the smallest keys, which are all distinct, before <paramref name="middle"/>.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static void Select(Span<ulong> keys, int middle)
    {
        var random = new SeededRandom(keys.Length);
        while (middle > 0 && middle < keys.Length)
        {
            ulong a = keys[random.Next(keys.Length)], b = keys[random.Next(keys.Length)],
                c = keys[random.Next(keys.Length)];
            var pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            var below = 0;
            for (var i = 0; i < keys.Length; i++)
            {
                // Every key is swapped, because a branch here would be mispredicted half the time.
                var key = keys[i];
                (keys[i], keys[below]) = (keys[below], key);
                below += key <= pivot ? 1 : 0;
            }
            keys = below <= middle ? keys[below..] : keys[..below];
            middle -= below <= middle ? below : 0;
        }
    }

    /// <summary>Sets a subtree's ranges and links, which depend only on the number of rows.</summary>
    private void Lay(int node, int parent, int first, int end)
    {
        Nodes[node] = new TreeNode { First = first, End = end, Parent = parent };
        var leftLeaves = FitContext.RangeCount(end - first, LeafSize) / 2;
        if (leftLeaves == 0)
        {
            leaves[first / LeafSize] = node;
            return;
        }
        Nodes[node].Right = node + (2 * leftLeaves);
        Lay(node + 1, node, first, first + (leftLeaves * LeafSize));
        Lay(Nodes[node].Right, node, first + (leftLeaves * LeafSize), end);
    }

    private int[] Children(int[] level)
    {
        var children = new int[2 * level.Length];
        for (var i = 0; i < level.Length; i++)
            (children[2 * i], children[(2 * i) + 1]) = (level[i] + 1, Nodes[level[i]].Right);
        return children;
    }

    [MethodImpl(Compile.Hot)]
    private void Grow(int node, ulong[] keys, double[] values, FitContext context)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        ref var here = ref Nodes[node];
        if (!here.IsLeaf)
        {
            Split(node, keys);
            Grow(node + 1, keys, values, context);
            Grow(here.Right, keys, values, context);
            return;
        }
        Boxes.Clear(Box(node));
        here.LowestRow = int.MaxValue;
        for (var place = here.First; place < here.End; place++)
        {
            Rows[place] = (int)keys[place];
            here.LowestRow = Math.Min(here.LowestRow, Rows[place]);
            View[Rows[place]].CopyTo(values);
            Boxes.Include(Box(node), values, values);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Split(int node, ulong[] allKeys)
    {
        var keys = allKeys.AsSpan(Nodes[node].First, Nodes[node].Count);
        var column = Nodes[node].Column = WidestColumn(keys);
        var origin = View[(int)keys[keys.Length / 2]][column];
        foreach (ref var key in keys)
        {
            var bits = BitConverter.DoubleToInt64Bits(View[(int)key][column] - origin);
            key = ((ulong)(bits ^ ((bits >> 63) | long.MinValue)) & 0xFFFFFFFF00000000) | (uint)key;
        }
        Select(keys, Nodes[node + 1].Count);
    }

    /// <summary>The column in which some rows, taken in pairs, differ most.</summary>
    [MethodImpl(Compile.Hot)]
    private int WidestColumn(ReadOnlySpan<ulong> keys)
    {
        var spreads = View.Dimensions <= 256 ? stackalloc double[View.Dimensions] : new double[View.Dimensions];
        spreads.Clear();
        var random = new SeededRandom(keys.Length);
        for (var i = 0; i < SampleSize; i++)
        {
            Row x = View[(int)keys[random.Next(keys.Length)]], y = View[(int)keys[random.Next(keys.Length)]];
            for (var column = 0; column < spreads.Length; column++)
                spreads[column] += (x[column] - y[column]) * (x[column] - y[column]);
        }
        var widest = 0;
        for (var column = 1; column < spreads.Length; column++)
            widest = spreads[column] > spreads[widest] ? column : widest;
        return widest;
    }

    [MethodImpl(Compile.Hot)]
    private void Join(int node)
    {
        ref var here = ref Nodes[node];
        Span<double> left = Box(node + 1), right = Box(here.Right);
        left.CopyTo(Box(node));
        Boxes.Include(Box(node), right[..View.Dimensions], right[View.Dimensions..]);
        here.LowestRow = Math.Min(Nodes[node + 1].LowestRow, Nodes[here.Right].LowestRow);
        here.Cut = (left[View.Dimensions + here.Column] + right[here.Column]) / 2;
    }
}

/// <summary>The places from <see cref="First"/> up to <see cref="End"/> in a <see cref="KdTree"/>.</summary>
internal struct TreeNode
{
    public int First, End, Parent, Right, LowestRow;

    /// <summary>The left child has the rows with less than about <see cref="Cut"/> in this column.</summary>
    public int Column;

    public double Cut;

    public readonly int Count => End - First;

    public readonly bool IsLeaf => Right == 0;

    /// <summary>A leaf's number among the leaves.</summary>
    public readonly int Block => First / KdTree.LeafSize;
}
