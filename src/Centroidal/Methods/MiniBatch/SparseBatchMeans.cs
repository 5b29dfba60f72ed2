namespace Centroidal;

/// <summary>
/// Running means of sparse rows. They are sparse too, and each batch replaces them, so it takes time for their values
/// as well as its own.
/// </summary>
internal sealed class SparseBatchMeans(MetricView rows, RunningMeans state, FitContext context) : IBatchMeans
{
    private readonly SparseCosts search = new(rows);
    private readonly SparseSum?[] sums = new SparseSum?[context.Threads];
    private MetricView taken = null!; // The latest batch.

    public ClusterSums Sums { get; } = new(state.Means.Count, dimensions: 0);

    public double[] Absorb(Points centres, ReadOnlyMemory<int> batch, int[] labels)
    {
        taken = rows.Beside(rows.Points.Take(batch.Span));
        search.Set(rows.Beside(centres));
        SparseSearch.Label(taken, search, labels, context);
        for (var i = 0; i < labels.Length; i++)
            Sums.Add(labels[i], default, taken.Points.Weight(i));
        var (members, means) = (new Membership(labels, centres.Count), new SparseVector[centres.Count]);
        context.For(centres.Count, (cluster, worker) =>
        {
            if (Sums.Rows(cluster) == 0)
            {
                means[cluster] = SparseVector.Of(state.Means.Sparse(cluster));
                return;
            }
            var sum = sums[worker] ??= new SparseSum(rows.Dimensions);
            sum.Add(state.Means.Sparse(cluster), state.Weights[cluster]);
            means[cluster] = sum.MeanOf(taken, members[cluster]);
            state.Weights[cluster] += Sums.Weight(cluster);
        });
        state.Means = Points.OfVectors(means, rows.Dimensions, single: false);
        return SparseCosts.ToOwn(taken, search.Rows, labels, context);
    }

    public double[] CostsToMeans(int[] batch, int[] labels) =>
        SparseCosts.ToOwn(taken, MetricView.AsStored(state.Means, Metric.Euclidean, context), labels, context);

    public void Restart(List<Transfer> moves)
    {
        var means = state.Means.ToVectors();
        foreach (var (row, _, cluster) in moves)
            means[cluster] = SparseVector.Of(rows.Sparse(row));
        state.Means = Points.OfVectors(means, rows.Dimensions, single: false);
    }
}
