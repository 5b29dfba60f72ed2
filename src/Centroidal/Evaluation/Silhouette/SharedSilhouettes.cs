using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The mean silhouettes of several clusterings of the same rows, for about the price of two. Rows that lie together in
/// every clustering form a cell. A row's sum of distances to a cell is measured once, and added to the cell's cluster
/// in each clustering.
/// </summary>
internal sealed class SharedSilhouettes
{
    private readonly MetricView rows;
    private readonly int[][] labels;
    private readonly Membership cells;
    private readonly int cellCount;

    // The clusters of all clusterings are numbered in one series, in which clustering c starts at starts[c].
    private readonly int[] starts;
    private readonly double[] weights;

    private SharedSilhouettes(MetricView rows, int[][] labels)
    {
        (this.rows, this.labels, starts) = (rows, labels, new int[labels.Length + 1]);
        for (var c = 0; c < labels.Length; c++)
            starts[c + 1] = starts[c] + labels[c].Max() + 1;
        weights = new double[starts[^1]];
        var cellOf = new int[rows.Count];
        for (var c = 0; c < labels.Length; c++)
        {
            var numbers = new Dictionary<long, int>();
            for (var row = 0; row < rows.Count; row++)
            {
                weights[starts[c] + labels[c][row]] += rows.Points.Weight(row);
                var key = ((long)cellOf[row] << 32) + labels[c][row];
                cellOf[row] = numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];
            }
            cellCount = numbers.Count;
        }
        cells = new Membership(cellOf, cellCount);
    }

    /// <summary>A batch of sparse rows is small but takes time to index, so it has more rows.</summary>
    private int BatchSize => (rows.IsSparse ? 32 : 4) * DistanceSums.Width;

    /// <summary>For each labelling, from 0 and without noise, the mean; null unless two clusters have weight.</summary>
    public static double?[] Of(MetricView rows, int[][] labels, FitContext context)
    {
        var shared = new SharedSilhouettes(rows, labels);
        var (all, kernels) = (Numbering.Identity(rows.Count), new IDistanceSums?[context.Threads]);
        var size = shared.BatchSize;
        var parts = new double[FitContext.RangeCount(rows.Count, size)][];
        context.ForRanges(rows.Count, size, (first, end, worker) => parts[first / size] =
            shared.Score(all.AsSpan(first..end), kernels[worker] ??= IDistanceSums.For(rows, size)));
        return Array.ConvertAll(Numbering.Identity(labels.Length), c =>
        {
            var own = shared.weights[shared.starts[c]..shared.starts[c + 1]];
            return own.Count(weight => weight > 0) < 2 ? (double?)null : parts.Sum(part => part[c]) / Total.Of(own);
        });
    }

    /// <summary>For each clustering, the batch's sum of weight x silhouette.</summary>
    [MethodImpl(Compile.Hot)]
    private double[] Score(ReadOnlySpan<int> batch, IDistanceSums kernel)
    {
        var sums = new double[weights.Length * BatchSize]; // cluster x row of the batch
        var toCell = new double[BatchSize];
        kernel.Load(batch);
        for (var cell = 0; cell < cellCount; cell++)
        {
            kernel.Measure(cells[cell], toCell, []);
            for (int c = 0, member = cells[cell][0]; c < labels.Length; c++)
                VectorMath.AddScaled(sums.AsSpan((starts[c] + labels[c][member]) * BatchSize, BatchSize), toCell, 1);
        }

        var totals = new double[labels.Length];
        for (var c = 0; c < labels.Length; c++)
        {
            for (var i = 0; i < batch.Length; i++)
            {
                var (own, weight) = (starts[c] + labels[c][batch[i]], rows.Points.Weight(batch[i]));
                var nearest = double.PositiveInfinity;
                for (var other = starts[c]; other < starts[c + 1]; other++)
                {
                    if (other != own && weights[other] > 0)
                        nearest = Math.Min(nearest, sums[(other * BatchSize) + i] / weights[other]);
                }
                var toOwn = sums[(own * BatchSize) + i];
                totals[c] += weight > 0 ? weight * SilhouetteValues.OfRow(weight, toOwn, weights[own], nearest) : 0;
            }
        }
        return totals;
    }
}
