using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Draws a weighted sample that stands for all the rows, in one read: a lightweight coreset (Bachem, Lucic and Krause,
/// 2018). A row of weight w at squared distance D from the mean is taken with a chance in proportion to
/// w (1 + D / variance), so that far rows are seldom missed, and its weight is divided by that chance.
/// </summary>
/// <remarks>
/// A row's luck depends only on the key and its index, so it does not matter how the rows are cut into batches or
/// shards. Those do change the statistics' last bits, which is why chances are rounded to powers of two.
/// </remarks>
/// <param name="Rate">The share of the rows to take, on average. From 1 on, every row with weight is taken.</param>
/// <param name="Mean">The mean of all rows.</param>
/// <param name="Variance">The sum of their columns' variances.</param>
/// <param name="MeanWeight">Their mean weight.</param>
/// <param name="Key">Chooses the draws.</param>
internal sealed record ImportanceSampler(double Rate, double[] Mean, double Variance, double MeanWeight, ulong Key)
{
    public static ImportanceSampler Of(ColumnStatistics all, long size, ulong key) =>
        new((double)size / all.Rows, all.Mean, Total.Of(all.Variance), all.Weight / all.Rows, key);

    /// <summary>
    /// The rows of one batch, whose first has this index among all rows, with the weights that they have in the sample.
    /// Those that are not chosen get 0.
    /// </summary>
    public Points Weigh(MetricView rows, long firstRow, FitContext context)
    {
        var (mean, weights) = (Points.Wrap(Mean, Mean.Length), new double[rows.Count]);
        var size = FitContext.RangeSize(rows.Points.ValuesPerRow);
        var centre = rows.IsSparse ? MetricView.AsStored(mean.ToSparse(), Metric.Euclidean, context) : null;
        var known = centre is null ? null : SparseCosts.ToOwn(rows, centre, new int[rows.Count], context);
        context.ForRanges(rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                var weight = rows.Points.Weight(row);
                var chance = Rate >= 1
                    ? 1
                    : Chance(weight, known?[row] ?? Exact.SquaredDistance(rows[row], new Row(mean, 0)));
                weights[row] = SeededRandom.DoubleAt(Key, firstRow + row) < chance ? weight / chance : 0;
            }
        });
        return rows.Points.Reweighted(weights);
    }

    private double Chance(double weight, double squaredDistance)
    {
        var importance = weight / MeanWeight * (Variance > 0 ? (1 + (squaredDistance / Variance)) / 2 : 1);
        // The factor rounds about evenly up and down, and keeps simple fractions clear of the boundaries.
        return importance > 0 ? Math.Min(1, Math.ScaleB(Rate, Math.ILogB(importance * 1.3719))) : 0;
    }
}
