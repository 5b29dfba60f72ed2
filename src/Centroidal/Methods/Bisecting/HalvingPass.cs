using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The pass for two centres over some rows with weight, read where they lie. For two centres a tile is not worth
/// packing, and one read gives the labels, the sums and each side's cost.
/// </summary>
/// <param name="rows">All the rows.</param>
/// <param name="members">Those to label.</param>
/// <param name="sides">Receives a label for each member.</param>
/// <param name="work">The threads.</param>
internal sealed class HalvingPass(Space rows, ReadOnlyMemory<int> members, int[] sides, Work work) : LloydPass(rows.Metric)
{
    // Under Manhattan and Minkowski a centre is no mean, and plain k-means finds it on a copy of the rows.
    private readonly MemoryPass? copy = rows.IsEuclidean ? null : MemoryPass.Nearest(rows.Beside(rows.Points.Take(members.Span)), work);

    public override ClusterSums Sums { get; } = new(2, rows.Dimensions);

    /// <summary>The cost of each side's rows, to the centres last assigned.</summary>
    public double[] Costs { get; } = new double[2];

    public override long Assign(Points centres)
    {
        var (targets, dimensions) = (rows.Beside(centres.Copy(single: false)), rows.Dimensions);
        var size = Math.Max(Work.RangeSize(8L * (dimensions + 8)), Work.RangeCount(members.Length, 64));
        var parts = new double[Work.RangeCount(members.Length, size)][];
        copy?.Assign(centres);
        var changed = work.Sum(members.Length, size, (first, end, _) =>
            Label(targets, first, end, parts[first / size] = new double[2 * (dimensions + 2)]));
        for (var part = 1; part < parts.Length; part++)
            Dense.AddScaled(parts[0], parts[part], 1);
        Sums.Clear();
        for (var side = 0; side < 2; side++)
        {
            var total = parts[0].AsSpan(side * (dimensions + 2), dimensions + 2);
            Costs[side] = total[^1];
            Dense.AddScaled(targets.Points.Doubles(side), total[..dimensions], 1 / total[^2]);
            Sums.Add(side, new Row(targets.Points, side), total[^2]);
        }
        return (long)changed;
    }

    public override void Centre(int cluster, Span<double> centre)
    {
        if (copy is null)
            base.Centre(cluster, centre);
        else
            copy.Centre(cluster, centre);
    }

    public override double Cost(Points centres) => Costs[0] + Costs[1];

    /// <summary>None: two centres that start on distinct rows each keep some.</summary>
    public override IReadOnlyList<FarRow> Farthest(Points centres, int count) => [];

    /// <summary>Each side's totals are its rows' gaps from its centre, their weight and their cost.</summary>
    [MethodImpl(Compile.Hot)]
    private int Label(Space centres, int first, int end, double[] totals)
    {
        var (stride, changed) = (rows.Dimensions + 2, 0);
        var indices = members.Span;
        Row left = centres[0], right = centres[1];
        Span<double> costs = stackalloc double[2];
        for (var i = first; i < end; i++)
        {
            var row = rows[indices[i]];
            int side;
            if (copy is null)
            {
                (costs[0], costs[1]) = (Exact.SquaredDistance(row, left), Exact.SquaredDistance(row, right));
                side = costs[1] < costs[0] ? 1 : 0;
            }
            else
            {
                costs[side = copy.Labels[i]] = rows.Cost(indices[i], centres, side);
            }
            changed += sides[i] ^ side;
            sides[i] = side;
            var total = totals.AsSpan(side * stride, stride);
            var weight = rows.Points.Weight(indices[i]);
            Gaps.Add(total, row, centres.Points.Doubles(side), weight);
            total[^2] += weight;
            total[^1] += weight * costs[side];
        }
        return changed;
    }
}
