using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Clusters of sparse rows, each kept as its weighted sum S, in an inverted index, with Q = |S|^2 and its weight W.
/// Moving a row x of weight w changes only that row's columns. Per unit of w, joining a cluster raises the inertia by
///     (W |x|^2 - 2 x.S + Q / W) / (W + w)                      under the Euclidean metric, and
///     2 - 2 (2 x.S + w) / (sqrt(Q + 2 w x.S + w^2) + sqrt Q)   under cosine.
/// A sweep moves each row in turn to where that is least, counting its own cluster without it. This is Hartigan's rule
/// (Hartigan and Wong, 1979), and under cosine the first variation of Dhillon, Guan and Kogan (2002).
/// </summary>
/// <remarks>
/// Equal rows are one item, with the weight of all. Nothing is fused, so every vector width takes the same steps.
/// </remarks>
internal sealed unsafe class SparsePartition
{
    private readonly MetricView rows;
    private readonly InvertedIndex sums;
    private readonly int[] items, sizes;
    private readonly bool isCosine;

    // For each cluster: W; Q; Q / W, or sqrt Q under cosine; and 0 if it has rows, or else infinity.
    private readonly double[] weights, squares, terms, bars;
    private readonly double[] zeros;
    private readonly AlignedBuffer<double> products, rises;

    /// <summary>Makes room for so many clusters. No item is in one yet.</summary>
    public SparsePartition(MetricView rows, int capacity, FitContext context)
    {
        (this.rows, isCosine) = (rows, rows.Metric.Kind == MetricKind.Cosine);
        (items, ItemWeights) = DistinctRows.Merge(rows, context);
        // Weights that add up to 1 keep every Q within the range of the rows' squared lengths.
        var total = Total.Of(ItemWeights);
        foreach (ref var weight in ItemWeights.AsSpan())
            weight = Math.Max(weight / total, 1e-100);
        sums = new InvertedIndex(rows.Dimensions);
        sums.Reserve(rows, items, capacity);
        var width = sums.Width;
        (weights, squares, terms, bars) = (new double[width], new double[width], new double[width], new double[width]);
        (zeros, products, rises, sizes) = (new double[width], new(width), new(width), new int[capacity]);
        (Labels, Costs) = (new int[items.Length], new double[items.Length]);
        (Losses, Heirs) = (new double[capacity], new int[capacity]);
        Array.Fill(bars, double.PositiveInfinity);
        Array.Fill(Labels, -1);
    }

    /// <summary>Each item's first row.</summary>
    public ReadOnlySpan<int> Items => items;

    /// <summary>Each item's share of the weight.</summary>
    public double[] ItemWeights { get; }

    /// <summary>Each item's cluster, or -1. Only <see cref="Move(int, int)"/> may change it.</summary>
    public int[] Labels { get; }

    /// <summary>What each item added to its cluster's inertia in the latest sweep, per unit of its weight.</summary>
    public double[] Costs { get; }

    /// <summary>After a sweep that weighs them: the cost of moving all of a cluster's items elsewhere.</summary>
    public double[] Losses { get; }

    /// <summary>With the losses: where most of a cluster's items would go, if any place is that.</summary>
    public int[] Heirs { get; }

    /// <summary>The rows' mean squared length, or 2 under cosine, less their mean cost.</summary>
    public double Merit => Total.Of(terms) * (isCosine ? 2 : 1);

    /// <summary>The number of items in a cluster.</summary>
    public int Size(int cluster) => sizes[cluster];

    /// <summary>Moves an item to a cluster, which may be empty, or with -1 to none.</summary>
    public void Move(int item, int to)
    {
        var row = rows.Sparse(items[item]);
        sums.Products(row, 1, zeros, products.Span);
        Move(item, row, SparseExact.SquaredLength(row), to);
    }

    /// <summary>Visits every item, and returns how many moved. An item in no cluster joins the cheapest.</summary>
    [MethodImpl(Compile.Hot)]
    public int Sweep(FitContext context, bool weighsLosses = false)
    {
        var (moves, votes) = (0, new int[sizes.Length]);
        Array.Clear(Losses);
        var reader = rows.SparseReader;
        for (var item = 0; item < items.Length; item++)
        {
            if (item % 1024 == 0)
                context.Cancellation.ThrowIfCancellationRequested();
            var row = reader[items[item]];
            var (length, weight, own) = (SparseExact.SquaredLength(row), ItemWeights[item], Labels[item]);
            sums.Products(row, 1, zeros, products.Span);
            FindRises(length, weight);
            var stay = double.PositiveInfinity;
            if (own >= 0)
                (stay, rises.First[own]) = (OwnRise(own, length, weight), double.PositiveInfinity);
            var least = Minima.LeastTwo(rises.Span, out _);
            var isMoving = least + (1e-9 * Math.Abs(least)) < stay && stay > 0;
            Costs[item] = Math.Max(0, Math.Min(stay, least));
            if (!isMoving && !weighsLosses)
                continue;
            // Equal rises are common, and rounding, which depends on the unit, must not choose between them.
            var other = Minima.FirstWithin(rises.Span, least + (1e-12 * Math.Abs(least)));
            if (isMoving)
            {
                Move(item, row, length, other);
                (own, other, moves) = (other, own, moves + 1);
            }
            if (!weighsLosses || other < 0)
                continue;
            Losses[own] += weight * Math.Abs(least - stay);
            // Boyer and Moore's majority vote.
            Heirs[own] = votes[own] == 0 ? other : Heirs[own];
            votes[own] += Heirs[own] == other ? 1 : -1;
        }
        return moves;
    }

    /// <summary>The rise for an item's own cluster without it, or 0 if the item is nearly all of that.</summary>
    [MethodImpl(Compile.Inline)]
    private double OwnRise(int own, double length, double weight)
    {
        var (product, rest) = (products.First[own] - (weight * length), weights[own] - weight);
        if (sizes[own] == 1 || rest <= weights[own] * 1e-6)
            return 0;
        var square = Math.Max(0, squares[own] - (weight * (product + products.First[own])));
        return isCosine
            ? 2 - (2 * ((2 * product) + weight) / (terms[own] + Math.Sqrt(square)))
            : ((rest * length) - (2 * product) + (square / rest)) / weights[own];
    }

    [MethodImpl(Compile.Inline)]
    private void FindRises(double length, double weight)
    {
        if (Lanes.Bits == 512)
            FindRises<Lanes512<double>>(length, weight);
        else if (Lanes.Bits == 256)
            FindRises<Lanes256<double>>(length, weight);
        else
            FindRises<Lanes128<double>>(length, weight);
    }

    [MethodImpl(Compile.Hot)]
    private void FindRises<V>(double length, double weight) where V : struct, ILanes<V, double>
    {
        V x = V.All(length), w = V.All(weight), two = V.All(2), tiny = V.All(1e-300);
        fixed (double* all = weights, square = squares, term = terms, bar = bars)
        {
            for (nint i = 0; i < weights.Length; i += V.Count)
            {
                V twice = two * V.Load(products.First + i), rise;
                if (isCosine)
                {
                    var joined = V.Sqrt(V.Max(V.Load(square + i) + (w * (twice + w)), tiny));
                    rise = two - (two * (twice + w) / (joined + V.Load(term + i)));
                }
                else
                {
                    rise = ((V.Load(all + i) * x) - twice + V.Load(term + i)) / (V.Load(all + i) + w);
                }
                V.Store(V.Max(rise, default) + V.Load(bar + i), rises.First + i);
            }
        }
    }

    /// <summary>The products must be the item's.</summary>
    [MethodImpl(Compile.Hot)]
    private void Move(int item, in SparseRow row, double length, int to)
    {
        if (Labels[item] >= 0)
            Add(Labels[item], row, length, -ItemWeights[item]);
        if ((Labels[item] = to) >= 0)
            Add(to, row, length, ItemWeights[item]);
    }

    [MethodImpl(Compile.Inline)]
    private void Add(int cluster, in SparseRow row, double length, double weight)
    {
        sums.Add(cluster, row, weight);
        var isEmpty = (sizes[cluster] += weight > 0 ? 1 : -1) == 0;
        var square = Math.Max(0, squares[cluster] + (weight * ((2 * products.First[cluster]) + (weight * length))));
        (weights[cluster], squares[cluster]) = isEmpty ? (0, 0) : (Math.Max(weights[cluster] + weight, 1e-100), square);
        terms[cluster] = isEmpty ? 0 : isCosine ? Math.Sqrt(square) : square / weights[cluster];
        bars[cluster] = isEmpty ? double.PositiveInfinity : 0;
    }
}
