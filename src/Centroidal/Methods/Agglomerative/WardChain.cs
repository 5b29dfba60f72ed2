using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Ward linkage in linear memory: a cluster is just its mean and weight. Merging weights a and b whose means are D
/// apart, squared, adds D / (1/a + 1/b) to the inertia; that is the cost here, and the height is the root of twice it.
/// </summary>
internal sealed class WardChain : NeighborChain
{
    private readonly Points means;
    private WardIndex index;
    private int liveCount;

    public WardChain(Space rows, Work work) : base(rows.Points, work)
    {
        (means, liveCount) = (rows.Points.Copy(single: false), rows.Count);
        RemoveOffsets(ColumnStatistics.Of(rows, work));
        index = new WardIndex(means, Weights, work);
    }

    protected override int Nearest(int cluster, int preferred) => index.Nearest(cluster, preferred);

    [MethodImpl(Compile.Hot)]
    protected override double Join(int gone, int kept)
    {
        var height = Math.Sqrt(2 * index.Cost(gone, kept));
        Span<double> x = means.Doubles(gone), y = means.Doubles(kept);
        var share = Weights[gone] / (Weights[gone] + Weights[kept]);
        for (var column = 0; column < y.Length; column++)
            y[column] += (x[column] - y[column]) * share;
        (Weights[kept], Weights[gone]) = (Weights[gone] + Weights[kept], 0);
        if (--liveCount > RowTree.LeafSize && liveCount < 0.75 * index.Capacity)
            index = new WardIndex(means, Weights, Work);
        else
            index.Join(gone, kept);
        return height;
    }

    /// <summary>
    /// Means of values far from 0 would lose digits. Where a column's values are within a factor of two of each other,
    /// subtracting one of them is exact, so no distance between rows changes.
    /// </summary>
    private void RemoveOffsets(ColumnStatistics statistics)
    {
        for (var column = 0; column < means.Dimensions; column++)
        {
            double low = statistics.Minimum[column], high = statistics.Maximum[column];
            for (var row = 0; high - low <= Math.Min(Math.Abs(low), Math.Abs(high)) / 2 && row < means.Count; row++)
                means.Doubles(row)[column] -= low;
        }
    }
}
