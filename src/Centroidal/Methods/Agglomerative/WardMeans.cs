using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Clusters as Ward's linkage (1963) sees them, each just a mean and a weight. Merging A and B adds
///     cost(A, B) = |mean(A) - mean(B)|² / (1 / weight(A) + 1 / weight(B))
/// to the inertia, and the merge's height is sqrt(2 cost).
/// </summary>
internal sealed class WardMeans
{
    private readonly double[] weights;

    /// <summary>Starts from a cluster for each row. The weights are the caller's, who keeps them up to date.</summary>
    public WardMeans(MetricView rows, double[] weights, FitContext context)
    {
        (Points, this.weights) = (rows.Points.Copy(single: false), weights);
        RemoveOffsets(ColumnStatistics.Of(rows, context));
    }

    public Points Points { get; }

    [MethodImpl(Compile.Hot)]
    public double Cost(int x, int y) => Exact.PlainSquaredDistance(new Row(Points, x), new Row(Points, y))
        / (WardIndex.Inverse(weights[x]) + WardIndex.Inverse(weights[y]));

    /// <summary>Moves one cluster's mean to that of its union with another, before their weights change.</summary>
    [MethodImpl(Compile.Hot)]
    public void Join(int gone, int kept)
    {
        var share = weights[gone] / (weights[gone] + weights[kept]);
        Span<double> x = Points.Doubles(gone), y = Points.Doubles(kept);
        for (var column = 0; column < y.Length; column++)
            y[column] += (x[column] - y[column]) * share;
    }

    /// <summary>
    /// Means of values far from 0 would lose digits. Where a column's values are within a factor of two of each other,
    /// subtracting one of them is exact, so no distance between rows changes.
    /// </summary>
    private void RemoveOffsets(ColumnStatistics statistics)
    {
        for (var column = 0; column < Points.Dimensions; column++)
        {
            double low = statistics.Minimum[column], high = statistics.Maximum[column];
            for (var row = 0; high - low <= Math.Min(Math.Abs(low), Math.Abs(high)) / 2 && row < Points.Count; row++)
                Points.Doubles(row)[column] -= low;
        }
    }
}
