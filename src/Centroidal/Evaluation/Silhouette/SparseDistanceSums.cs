using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The silhouette's inner loop for sparse rows, in which the batch is an inverted index.</summary>
internal sealed class SparseDistanceSums(MetricView rows) : IDistanceSums
{
    private readonly SparseCosts batch = new(rows);
    private double[] weights = [], distances = [];

    public void Load(ReadOnlySpan<int> picks)
    {
        batch.Set(rows, picks);
        (weights, distances) = (Array.ConvertAll(picks.ToArray(), rows.Points.Weight), new double[batch.Width]);
    }

    [MethodImpl(Compile.Hot)]
    public void Measure(ReadOnlySpan<int> targets, Span<double> fromBatch, Span<double> fromTargets)
    {
        fromBatch = fromBatch[..weights.Length];
        fromBatch.Clear();
        for (var i = 0; i < targets.Length; i++)
        {
            batch.Distances(rows.Sparse(targets[i]), distances);
            VectorMath.AddScaled(fromBatch, distances, rows.Points.Weight(targets[i]));
            if (!fromTargets.IsEmpty)
                fromTargets[i] += VectorMath.Dot(weights, distances);
        }
    }
}
