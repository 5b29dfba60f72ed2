using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Hartigan's method (Hartigan and Wong, 1979), exactly and over all clusters, for small fits. A row of weight w moves
/// from cluster a, of weight A, to cluster b, of weight B, if
///     d(x, mean b)^2 B / (B + w)  is less than  d(x, mean a)^2 A / (A - w),
/// which is just when the move lowers the inertia. It escapes minima that Lloyd's iteration cannot, above all in small
/// clusters of many dimensions. Large fits use <see cref="HartiganSweeps"/>.
/// </summary>
internal sealed class HartiganMoves
{
    private const int MaxSweeps = 12;

    private readonly LloydDescent descent;

    /// <summary>A sweep that moves no more rows than this is the last.</summary>
    private readonly int fewMoves;

    // Equal rows move together, as one weighted row does: each distinct row once, with the weight of all its copies.
    private readonly double[] weights;

    public HartiganMoves(LloydDescent descent, Refinement level)
    {
        this.descent = descent;
        var rows = descent.Rows;
        weights = new double[rows.Count];
        var distinct = new DistinctRows(rows);
        for (var row = 0; row < rows.Count; row++)
        {
            descent.Context.Cancellation.ThrowIfCancellationRequested();
            if (rows.Points.Weight(row) > 0)
                weights[distinct.FirstLike(row)] += rows.Points.Weight(row);
        }
        fewMoves = level == Refinement.Thorough ? 0 : distinct.Count / 50;
        DistinctCount = distinct.Count;
    }

    public int DistinctCount { get; }

    /// <summary>Returns a solution that is no worse. The pass may be left with the labels of other centres.</summary>
    public Solution Improve(Solution start)
    {
        var (pass, centres) = (descent.Pass, start.Centres.Copy(start.Centres.IsSingle));
        pass.Assign(centres);
        var means = centres.Copy(single: false);
        var sizes = new double[centres.Count];
        for (var cluster = 0; cluster < centres.Count; cluster++)
        {
            if (pass.Sums.Rows(cluster) == 0)
                continue;
            sizes[cluster] = pass.Sums.Weight(cluster);
            pass.Sums.Mean(cluster, means.Doubles(cluster));
        }

        var table = new CostTable(MetricView.Of(means, Metric.Euclidean, descent.Context));
        var labels = pass.Labels.ToArray();
        var moves = Sweep(labels, means, sizes, table);
        if (moves == 0)
            return start;
        for (var sweep = 1; sweep < MaxSweeps && moves > fewMoves; sweep++)
            moves = Sweep(labels, means, sizes, table);
        for (var cluster = 0; cluster < centres.Count; cluster++)
            descent.Place(centres, cluster, means.Doubles(cluster));
        var moved = descent.From(centres);
        return LloydDescent.Improves(moved, start) ? moved : start;
    }

    /// <summary>Returns how many rows moved.</summary>
    [MethodImpl(Compile.Hot)]
    private int Sweep(int[] labels, Points means, double[] sizes, CostTable table)
    {
        var costs = new double[sizes.Length];
        var moves = 0;
        for (var index = 0; index < labels.Length; index++)
        {
            descent.Context.Cancellation.ThrowIfCancellationRequested();
            var (weight, from, to) = (weights[index], labels[index], -1);
            if (weight == 0 || sizes[from] - weight <= sizes[from] * 1e-9)
                continue;
            var row = descent.Rows[index];
            table.Costs(row, costs);
            // Per unit of its weight, leaving saves D W / (W - w), and joining costs D W / (W + w).
            var least = costs[from] * sizes[from] / (sizes[from] - weight) * (1 - 1e-9);
            for (var cluster = 0; cluster < costs.Length; cluster++)
            {
                if (costs[cluster] * sizes[cluster] < least * (sizes[cluster] + weight) && cluster != from)
                    (to, least) = (cluster, costs[cluster] * sizes[cluster] / (sizes[cluster] + weight) * (1 - 1e-9));
            }
            if (to < 0)
                continue;
            Pull(means, from, row, -weight / (sizes[from] -= weight), table);
            Pull(means, to, row, weight / (sizes[to] += weight), table);
            labels[index] = to;
            moves++;
        }
        return moves;
    }

    [MethodImpl(Compile.Hot)]
    private static void Pull(Points means, int cluster, Row row, double share, CostTable table)
    {
        var mean = means.Doubles(cluster);
        for (var column = 0; column < mean.Length; column++)
            mean[column] += share * (row[column] - mean[column]);
        table.Set(cluster, new Row(means, cluster));
    }
}
