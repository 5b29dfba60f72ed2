using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Running means of dense rows, which change in place.</summary>
internal sealed class DenseBatchMeans(MetricView rows, RunningMeans state, FitContext context) : IBatchMeans
{
    private readonly DenseAssigner search = new(rows, context);

    public ClusterSums Sums { get; } = new(state.Means.Count, state.Means.Dimensions);

    public double[] Absorb(Points centres, ReadOnlyMemory<int> batch, int[] labels)
    {
        search.AssignWithCosts(rows.Beside(centres), labels, batch);
        var shares = (long)batch.Length * rows.Dimensions < 1 << 15 ? 1 : Math.Min(context.Threads, Sums.Count);
        context.For(shares, (share, _) => Absorb(
            batch.Span, labels, (int)((long)Sums.Count * share / shares), (int)(Sums.Count * (share + 1L) / shares)));
        return search.Costs;
    }

    public double[] CostsToMeans(int[] batch, int[] labels)
    {
        var (means, costs) = (MetricView.Of(state.Means, Metric.Euclidean, context), new double[batch.Length]);
        for (var i = 0; i < batch.Length; i++)
            costs[i] = rows.Cost(batch[i], means, labels[i]);
        return costs;
    }

    public void Restart(List<Transfer> moves)
    {
        foreach (var (row, _, cluster) in moves)
            rows[row].CopyTo(state.Means.Doubles(cluster));
    }

    [MethodImpl(Compile.Hot)]
    private void Absorb(ReadOnlySpan<int> picks, int[] labels, int firstCluster, int endCluster)
    {
        for (var i = 0; i < picks.Length; i++)
        {
            if ((uint)(labels[i] - firstCluster) < (uint)(endCluster - firstCluster))
                Sums.Add(labels[i], rows[picks[i]], rows.Points.Weight(picks[i]));
        }
        var latest = new double[rows.Dimensions];
        for (var cluster = firstCluster; cluster < endCluster; cluster++)
        {
            if (Sums.Rows(cluster) == 0)
                continue;
            Sums.Mean(cluster, latest);
            var kept = state.Weights[cluster] / (state.Weights[cluster] += Sums.Weight(cluster));
            var mean = state.Means.Doubles(cluster);
            VectorMath.AddScaled(mean, latest, -1);
            VectorMath.Scale(mean, kept);
            VectorMath.AddScaled(mean, latest, 1);
        }
    }
}
