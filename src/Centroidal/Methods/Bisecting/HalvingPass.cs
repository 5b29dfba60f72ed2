namespace Centroidal;

/// <summary>The pass for two centres over some rows with weight, read where they lie.</summary>
/// <param name="rows">All the rows.</param>
/// <param name="members">Those to label.</param>
/// <param name="sides">Receives a label for each member.</param>
/// <param name="context">The threads.</param>
internal sealed class HalvingPass(MetricView rows, ReadOnlyMemory<int> members, int[] sides, FitContext context)
    : LloydPass(rows.Metric), ISparsePass
{
    private readonly ClusterSums sums = new(2, rows.IsSparse ? 0 : rows.Dimensions);

    // Under Manhattan and Minkowski a centre is no mean, and plain k-means finds it on a copy of the rows. So it does
    // for sparse rows.
    private readonly MemoryPass? copy = rows.IsEuclidean && !rows.IsSparse
        ? null
        : MemoryPass.Nearest(rows.Beside(rows.Points.Take(members.Span)), context);

    private Points means = null!;

    public override ClusterSums Sums => copy?.Sums ?? sums;

    /// <summary>The cost of each side's rows, to the centres last assigned.</summary>
    public double[] Costs { get; } = new double[2];

    /// <summary>The worst-served row, under the centres last assigned.</summary>
    public FarMember Worst { get; private set; } = new(0, 0);

    public override long Assign(Points centres) => copy is null ? AssignInPlace(centres) : AssignCopy(copy, centres);

    public override void Centre(int cluster, Span<double> centre)
    {
        if (copy is null)
            means.ReadRow(cluster, centre);
        else
            copy.Centre(cluster, centre);
    }

    public SparseVector[] Means() => ((ISparsePass)copy!).Means();

    public override double Cost(Points centres) => Costs[0] + Costs[1];

    /// <summary>None: two centres that start on distinct rows each keep some.</summary>
    public override IReadOnlyList<FarRow> Farthest(Points centres, int count) => [];

    /// <summary>A side's centre and cost. Under the Euclidean metric they are its mean's, at no further read.</summary>
    public (Points Centre, double Cost) Settle(int side, Points centres)
    {
        if (Metric.Kind != MetricKind.Euclidean)
            return (centres.Take([side]), Costs[side]);
        var mean = rows.IsSparse ? Points.OfVectors([Means()[side]], rows.Dimensions, false) : means.Take([side]);
        var shift = rows.IsSparse
            ? SparseExact.PlainSquaredDistance(mean.Sparse(0), centres.Sparse(side))
            : Exact.SquaredDistance(new Row(mean, 0), new Row(centres, side));
        return (mean, Costs[side] - (Sums.Weight(side) * shift));
    }

    private long AssignInPlace(Points centres)
    {
        var (targets, stride) = (centres.Copy(single: false), rows.Dimensions + 2);
        var size = Math.Max(FitContext.RangeSize(4L * (stride + 8)), FitContext.RangeCount(members.Length, 32));
        var parts = new double[FitContext.RangeCount(members.Length, size)][];
        var farthest = new FarMember[parts.Length];
        var changed = context.Sum(members.Length, size, (first, end, _) => TwoMeansKernel.Share(
            rows, members.Span[first..end], targets, sides.AsSpan(first),
            parts[first / size] = new double[2 * stride], out farthest[first / size]));
        Worst = farthest[0];
        for (var part = 1; part < parts.Length; part++)
        {
            VectorMath.AddScaled(parts[0], parts[part], 1);
            Worst = farthest[part].Cost > Worst.Cost ? farthest[part] : Worst;
        }
        sums.Clear();
        means = targets;
        for (var side = 0; side < 2; side++)
        {
            var total = parts[0].AsSpan(side * stride, stride);
            Costs[side] = total[^1];
            VectorMath.AddScaled(targets.Doubles(side), total[..^2], 1 / total[^2]);
            sums.Add(side, new Row(targets, side), total[^2]);
        }
        return (long)changed;
    }

    private long AssignCopy(MemoryPass pass, Points centres)
    {
        var changed = pass.Assign(centres);
        var costs = NearestCentroids.Costs(pass.Rows, rows.Beside(centres), pass.LabelArray, context);
        Array.Clear(Costs);
        var worst = 0;
        for (var i = 0; i < costs.Length; i++)
        {
            Costs[sides[i] = pass.Labels[i]] += pass.Rows.Points.Weight(i) * costs[i];
            worst = costs[i] > costs[worst] ? i : worst;
        }
        Worst = new FarMember(members.Span[worst], costs[worst]);
        return changed;
    }
}
