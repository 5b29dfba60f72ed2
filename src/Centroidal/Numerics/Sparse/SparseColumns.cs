using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The <see cref="ColumnStatistics"/> of sparse rows, in two reads of their stored values.</summary>
internal static class SparseColumns
{
    [MethodImpl(Compile.Hot)]
    public static ColumnStatistics Statistics(MetricView rows, FitContext context)
    {
        var d = rows.Dimensions;
        double[] mean = new double[d], variance = new double[d], minimum = new double[d], maximum = new double[d];
        // The number and the weight of the rows with weight that hold a value in each column, and of them all.
        var (counts, weights, count, total) = (new int[d], new double[d], 0, 0.0);
        for (var index = 0; index < rows.Count; index++)
        {
            var row = rows.Sparse(index);
            if (!(SparseExact.SquaredLength(row) < ColumnStatistics.Limit * ColumnStatistics.Limit))
                ColumnStatistics.RequireUsable(rows.Points, index);
            if (rows.Points.Weight(index) is var weight && weight == 0)
                continue;
            (count, total) = (count + 1, total + weight);
            for (var i = 0; i < row.Length; i++)
            {
                var (column, value) = (row.Columns[i], row.Values[i]);
                var isFirst = counts[column]++ == 0;
                minimum[column] = isFirst ? value : Branchless.Min(minimum[column], value);
                maximum[column] = isFirst ? value : -Branchless.Min(-maximum[column], -value);
                (mean[column], weights[column]) = (mean[column] + (weight * value), weights[column] + weight);
            }
        }
        context.Cancellation.ThrowIfCancellationRequested();
        for (var column = 0; column < d && count > 0; column++)
        {
            mean[column] /= total;
            if (counts[column] == count)
                continue;
            (minimum[column], maximum[column]) = (Math.Min(minimum[column], 0), Math.Max(maximum[column], 0));
            variance[column] = (total - weights[column]) / total * mean[column] * mean[column];
        }
        for (var index = 0; index < rows.Count && count > 0; index++)
        {
            var row = rows.Sparse(index);
            var share = rows.Points.Weight(index) / total;
            for (var i = 0; i < row.Length; i++)
            {
                var gap = row.Values[i] - mean[row.Columns[i]];
                variance[row.Columns[i]] += share * gap * gap;
            }
        }
        return new ColumnStatistics(rows.Count, rows.Points.IsSingle, total, mean, variance, minimum, maximum);
    }
}
