using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Each cluster's mean, weight W and scatter E (its weighted squared distances to the mean), in scaled floats, kept
/// current as single rows join and leave. A cluster of weight 0 does not exist.
/// </summary>
/// <remarks>
/// A row of weight w at squared distance D raises E by D w W / (W + w) when it joins, and lowers it by D w W / (W - w)
/// when it leaves. The cluster's cost is E. Under cosine the centre is the mean scaled to unit length, the mean's
/// length is r = sqrt(1 - E / W), and the cost is 2 E / (1 + r).
/// </remarks>
internal sealed unsafe class OnlineMeans(SearchRows rows, int capacity)
{
    /// <summary>
    /// A row may leave only if more than this share of the weight stays, since taking it out divides the mean's
    /// rounding error by that share.
    /// </summary>
    private const double MinShareLeft = 1e-3;

    private readonly AlignedBuffer<float> means = new((long)capacity * rows.Stride);
    private readonly nint stride = rows.Stride;

    // Each cluster's items. Its weight cannot tell when only one is left, since subtraction leaves rounding behind.
    private readonly int[] counts = new int[capacity];

    // The squared length of a unit row once it is scaled, or 0 if the metric is not cosine.
    private readonly double unit =
        rows.View.Metric.Kind == MetricKind.Cosine ? rows.Scaling.Scale * rows.Scaling.Scale : 0;

    public int Capacity => Weights.Length;

    public double[] Weights { get; } = new double[capacity];

    public double[] Scatters { get; } = new double[capacity];

    public float* this[int cluster]
    {
        [MethodImpl(Compile.Inline)]
        get => means.First + (cluster * stride);
    }

    public double Cost(int cluster) => Weights[cluster] > 0 ? Cost(Scatters[cluster], Weights[cluster]) : 0;

    public double TotalCost()
    {
        var total = 0.0;
        for (var cluster = 0; cluster < Capacity; cluster++)
            total += Cost(cluster);
        return total;
    }

    /// <summary>The clusters that exist, in rising order.</summary>
    public int[] Live() => Array.FindAll(Numbering.Identity(Capacity), cluster => Weights[cluster] > 0);

    /// <summary>Writes a cluster's mean in the rows' own units.</summary>
    [MethodImpl(Compile.Hot)]
    public void Unscale(int cluster, Span<double> values)
    {
        var inverse = 1 / rows.Scaling.Scale;
        for (var column = 0; column < values.Length; column++)
            values[column] = (this[cluster][column] * inverse) + rows.Scaling.Origin(column);
    }

    /// <summary>The centres of the clusters that exist, the heaviest first, in the rows' units and precision.</summary>
    public Points Centres()
    {
        var order = Array.FindAll(Numbering.Descending(Weights), cluster => Weights[cluster] > 0);
        var centres = Points.Allocate(order.Length, rows.View.Dimensions, rows.View.Points.IsSingle);
        var values = new double[centres.Dimensions];
        for (var i = 0; i < order.Length; i++)
        {
            Unscale(order[i], values);
            // Directions that cancel out have no mean direction, and then any will do.
            if (unit > 0 && !CentroidUpdate.Normalise(values))
                values[0] = 1;
            centres.WriteRow(i, values);
        }
        return centres;
    }

    /// <summary>
    /// The rates at which a cluster's cost grows with its scatter and with its weight, by which a small change is
    /// estimated without a root. At squared distance D, each unit of a weight w that joins costs about
    ///     ByScatter D W / (W + w) + ByWeight.
    /// Under cosine ByWeight is negative, and would let a heavy row join any light cluster for nothing. So where w
    /// exceeds W, it too must be multiplied by W / (W + w).
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public (float ByScatter, float ByWeight) Slopes(int cluster)
    {
        if (!(Weights[cluster] > 0))
            return (0, float.PositiveInfinity);
        if (unit == 0)
            return (1, 0);
        var length = Math.Max(MeanLength(Scatters[cluster], Weights[cluster]), 1e-3);
        return ((float)(1 / length), (float)(-unit * (1 - length) * (1 - length) / length));
    }

    /// <summary>Hartigan's rule: moves the row x if that lowers the cost and leaves enough behind.</summary>
    [MethodImpl(Compile.Hot)]
    public bool TryMove(float* x, double weight, int from, int to)
    {
        double source = Weights[from], target = Weights[to], left = source - weight, joined = target + weight;
        if (counts[from] == 1 || left <= source * MinShareLeft)
            return false;
        var (near, far) = FloatRows.Distances(x, this[from], this[to], stride);
        double saved = near * weight * (source / left), added = far * weight * (target / joined);
        double lower = Math.Max(Scatters[from] - saved, 0), higher = Scatters[to] + added;
        var (gain, loss) = unit == 0
            ? (saved, added)
            : (Cost(from) - Cost(lower, left), Cost(higher, joined) - Cost(to));
        if (!(loss < gain * (1 - 1e-5)))
            return false;
        FloatRows.Pull(this[from], x, (float)(-weight / left), stride);
        FloatRows.Pull(this[to], x, (float)(weight / joined), stride);
        (Weights[from], Weights[to], Scatters[from], Scatters[to]) = (left, joined, lower, higher);
        counts[from]--;
        counts[to]++;
        return true;
    }

    /// <summary>Adds a row that is in no cluster, and returns its squared distance to the mean before that.</summary>
    [MethodImpl(Compile.Hot)]
    public float Add(float* x, double weight, int cluster)
    {
        var (joined, distance) = (Weights[cluster] + weight, FloatRows.Distance(x, this[cluster], stride));
        Scatters[cluster] += distance * weight * (Weights[cluster] / joined);
        FloatRows.Pull(this[cluster], x, (float)(weight / joined), stride);
        Weights[cluster] = joined;
        counts[cluster]++;
        return distance;
    }

    public void Clear(int cluster)
    {
        new Span<float>(this[cluster], (int)stride).Clear();
        Weights[cluster] = Scatters[cluster] = counts[cluster] = 0;
    }

    public void CopyTo(int cluster, OnlineMeans target, int place)
    {
        new Span<float>(this[cluster], (int)stride).CopyTo(new Span<float>(target[place], (int)stride));
        (target.Weights[place], target.Scatters[place]) = (Weights[cluster], Scatters[cluster]);
        target.counts[place] = counts[cluster];
    }

    [MethodImpl(Compile.Inline)]
    private double Cost(double scatter, double weight) =>
        unit == 0 ? scatter : 2 * scatter / (1 + MeanLength(scatter, weight));

    [MethodImpl(Compile.Inline)]
    private double MeanLength(double scatter, double weight) =>
        Math.Sqrt(Exact.PositivePart(1 - (scatter / (weight * unit))));
}
