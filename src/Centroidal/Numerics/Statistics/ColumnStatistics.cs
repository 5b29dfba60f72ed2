using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The shape of some rows and each column's weighted statistics. Those of batches or shards can be merged.
/// </summary>
/// <param name="Rows">The number of rows, those of weight 0 included.</param>
/// <param name="IsSingle">Whether the rows are floats.</param>
/// <param name="Weight">Their total weight. If it is 0, the statistics mean nothing.</param>
/// <param name="Mean">Each column's mean.</param>
/// <param name="Variance">Each column's population variance.</param>
/// <param name="Minimum">Each column's least value among the rows with weight.</param>
/// <param name="Maximum">Each column's greatest value among the rows with weight.</param>
internal sealed record ColumnStatistics(
    long Rows, bool IsSingle, double Weight, double[] Mean, double[] Variance, double[] Minimum, double[] Maximum)
{
    /// <summary>Squares of values within this magnitude, and their sums, fit in a double.</summary>
    public const double Limit = 1e140;

    private const int MaxParts = 16;

    public int Dimensions => Mean.Length;

    public double MeanVariance => Total.Of(Variance) / Dimensions;

    /// <summary>Checks every value, whatever its row's weight, and summarises the columns in the same read.</summary>
    /// <exception cref="ClusteringException">
    /// There are no rows, or a value is not finite or is too large to square.
    /// </exception>
    public static ColumnStatistics Of(MetricView rows, FitContext context)
    {
        Require.Rows(rows.Points);
        if (rows.IsSparse)
            return SparseColumns.Statistics(rows, context);
        // Sums are taken about the first row with weight, so that a large offset costs no digits.
        var anchor = 0;
        while (anchor < rows.Count - 1 && rows.Points.Weight(anchor) == 0)
            anchor++;
        RequireUsable(rows.Points, anchor);
        var origin = new double[rows.Dimensions];
        rows[anchor].CopyTo(origin);

        var size = Math.Max(4 * FitContext.RangeSize(rows.Dimensions), FitContext.RangeCount(rows.Count, MaxParts));
        var parts = new Moments[FitContext.RangeCount(rows.Count, size)];
        context.ForRanges(rows.Count, size, (first, end, _) =>
        {
            var part = parts[first / size] = new Moments(origin);
            part.Read(rows, first, end);
            for (var row = part.IsUsable() ? end : first; row < end; row++)
                RequireUsable(rows.Points, row);
        });
        for (var i = 1; i < parts.Length; i++)
            parts[0].Include(parts[i]);
        return parts[0].Finish(rows.Points);
    }

    /// <summary>As <see cref="Of"/>, and then <see cref="RequireMeasurable"/> for the rows' metric.</summary>
    public static ColumnStatistics ForDistances(MetricView rows, FitContext context)
    {
        var statistics = Of(rows, context);
        statistics.RequireMeasurable(rows.Metric.Kind == MetricKind.Minkowski ? Math.Max(rows.Metric.Power, 2) : 2);
        return statistics;
    }

    /// <summary>The statistics of both sets of rows, by the update of Chan, Golub and LeVeque.</summary>
    public ColumnStatistics Merge(ColumnStatistics other)
    {
        if (Weight == 0 || other.Weight == 0)
            return (Weight == 0 ? other : this) with { Rows = Rows + other.Rows };
        var (weight, d) = (Weight + other.Weight, Dimensions);
        var (own, added) = (Weight / weight, other.Weight / weight);
        var both = new ColumnStatistics(
            Rows + other.Rows, IsSingle, weight, new double[d], new double[d], new double[d], new double[d]);
        for (var column = 0; column < d; column++)
        {
            var step = other.Mean[column] - Mean[column];
            both.Mean[column] = Mean[column] + (step * added);
            both.Variance[column] =
                (own * Variance[column]) + (added * other.Variance[column]) + (own * added * step * step);
            both.Minimum[column] = Math.Min(Minimum[column], other.Minimum[column]);
            both.Maximum[column] = Math.Max(Maximum[column], other.Maximum[column]);
        }
        return both;
    }

    public void RequireWeight()
    {
        if (Weight == 0)
        {
            throw new ClusteringException(
                DiagnosticCode.InvalidWeight, $"All {Rows} weights are zero. Give at least one row a weight above 0.");
        }
        if (!double.IsFinite(Weight))
        {
            throw new ClusteringException(
                DiagnosticCode.Overflow, "The weights add up to more than a double can hold. Scale them down.");
        }
    }

    /// <summary>Throws if weighted sums of distances to this power would overflow a double, or underflow.</summary>
    public void RequireMeasurable(double power = 2)
    {
        var spread = 0.0;
        for (var column = 0; column < Dimensions; column++)
            spread = Math.Max(spread, Maximum[column] - Minimum[column]);
        var digits = spread == 0 ? 0 : power * Math.Log10(spread);
        if (Math.Abs(digits) > 282 || Math.Max(digits, 0) + Math.Log10(Weight * Dimensions) > 307)
        {
            throw new ClusteringException(DiagnosticCode.Overflow,
                $"The values span {spread:G3}, and sums of distances of that size to the power {power} " +
                $"do not fit in a double. Rescale the data, and any weights, to be nearer to 1.");
        }
        for (var column = 0; column < Dimensions; column++)
        {
            var largest = Math.Max(-Minimum[column], Maximum[column]);
            if (largest * Weight > 1e307)
            {
                throw new ClusteringException(DiagnosticCode.Overflow,
                    $"The values in {new ColumnIndex(column)} reach {largest:G3}, and their weighted sum does not " +
                    $"fit in a double. Scale the weights down.");
            }
        }
    }

    /// <summary>Throws if a value in the row is not finite or is too large to square.</summary>
    public static void RequireUsable(Points points, int row)
    {
        var stored = points.IsSparse ? points.Sparse(row).Values : new Row(points, row);
        for (var i = 0; i < stored.Length; i++)
        {
            var value = stored[i];
            if (Math.Abs(value) <= Limit)
                continue;
            var column = points.IsSparse ? points.Sparse(row).Columns[i] : i;
            Sentence fault = $"{new RowIndex(row)} holds {value:G3} in {new ColumnIndex(column)}";
            if (double.IsFinite(value))
            {
                throw new ClusteringException(
                    DiagnosticCode.InvalidValue, $"{fault}, beyond the limit of ±{Limit:G1}. Rescale the data.");
            }
            throw new ClusteringException(
                DiagnosticCode.InvalidValue, $"{fault}. Remove the row or put a finite number there.");
        }
    }

    /// <summary>For a range of rows, the weighted sums of (value - origin) and of its square, by column.</summary>
    private sealed class Moments(double[] origin)
    {
        private readonly double[] sums = new double[origin.Length], squares = new double[origin.Length];
        private readonly double[] minimum = (double[])origin.Clone(), maximum = (double[])origin.Clone();
        private double weight;

        public bool IsUsable()
        {
            for (var column = 0; column < origin.Length; column++)
            {
                if (!(double.IsFinite(sums[column]) && maximum[column] <= Limit && minimum[column] >= -Limit))
                    return false;
            }
            return true;
        }

        public void Include(Moments other)
        {
            weight += other.weight;
            for (var column = 0; column < origin.Length; column++)
            {
                sums[column] += other.sums[column];
                squares[column] += other.squares[column];
                minimum[column] = Math.Min(minimum[column], other.minimum[column]);
                maximum[column] = Math.Max(maximum[column], other.maximum[column]);
            }
        }

        [MethodImpl(Compile.Hot)]
        public void Read(MetricView rows, int first, int end)
        {
            var weights = rows.Points.RowWeights;
            var total = weights is null ? end - first : 0.0;
            for (var row = first; weights is not null && row < end; row++)
            {
                total += weights[row];
                if (weights[row] == 0)
                    RequireUsable(rows.Points, row);
            }
            weight = total;
            ColumnScan.Read(rows, first, end, origin, sums, squares, minimum, maximum);
        }

        public ColumnStatistics Finish(Points rows)
        {
            double[] mean = new double[origin.Length], variance = new double[origin.Length];
            for (var column = 0; column < origin.Length && weight > 0; column++)
            {
                var offset = sums[column] / weight;
                mean[column] = origin[column] + offset;
                variance[column] = Math.Max(0, (squares[column] / weight) - (offset * offset));
            }
            return new ColumnStatistics(rows.Count, rows.IsSingle, weight, mean, variance, minimum, maximum);
        }
    }
}
