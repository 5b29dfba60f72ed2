using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>One read of the rows that checks every value and summarises each column, by weight.</summary>
/// <remarks>Rows of weight 0 are checked but not summarised. Variances are the population's.</remarks>
internal sealed class ColumnStatistics
{
    /// <summary>Squares of values within this magnitude, and their sums, fit in a double.</summary>
    public const double Limit = 1e140;

    private const int MaxParts = 16;

    // Sums are taken about the first row with weight, so that a large offset costs no digits.
    private readonly double[] origin, sums, squares;

    private ColumnStatistics(double[] origin)
    {
        this.origin = origin;
        sums = new double[origin.Length];
        squares = new double[origin.Length];
        Minimum = (double[])origin.Clone();
        Maximum = (double[])origin.Clone();
    }

    public double Weight { get; private set; }

    public double[] Minimum { get; }

    public double[] Maximum { get; }

    public double MeanVariance
    {
        get
        {
            var total = 0.0;
            for (var column = 0; column < origin.Length; column++)
                total += Variance(column);
            return total / origin.Length;
        }
    }

    public double Mean(int column) => origin[column] + (sums[column] / Weight);

    public double Variance(int column) =>
        Math.Max(0, (squares[column] / Weight) - (sums[column] / Weight * (sums[column] / Weight)));

    /// <exception cref="ClusteringException">
    /// There are no rows, or a value is not finite or is too large to square.
    /// </exception>
    public static ColumnStatistics Of(MetricView rows, FitContext context)
    {
        Require.Rows(rows.Points);
        var anchor = 0;
        while (anchor < rows.Count - 1 && rows.Points.Weight(anchor) == 0)
            anchor++;
        RequireUsable(rows.Points, anchor);
        var origin = new double[rows.Dimensions];
        rows[anchor].CopyTo(origin);

        var size = Math.Max(4 * FitContext.RangeSize(rows.Dimensions), FitContext.RangeCount(rows.Count, MaxParts));
        var parts = new ColumnStatistics[FitContext.RangeCount(rows.Count, size)];
        context.ForRanges(rows.Count, size, (first, end, _) =>
        {
            var part = parts[first / size] = new ColumnStatistics(origin);
            part.Read(rows, first, end);
            for (var row = part.IsUsable() ? end : first; row < end; row++)
                RequireUsable(rows.Points, row);
        });
        for (var i = 1; i < parts.Length; i++)
            parts[0].Include(parts[i]);
        return parts[0];
    }

    /// <summary>The same, and checks too that the metric's sums of powers neither overflow nor vanish.</summary>
    public static ColumnStatistics ForDistances(MetricView rows, FitContext context)
    {
        var statistics = Of(rows, context);
        var power = rows.Metric.Kind == MetricKind.Minkowski ? Math.Max(rows.Metric.Power, 2) : 2;
        RequireMeasurable(statistics.Minimum, statistics.Maximum, statistics.Weight, power);
        return statistics;
    }

    /// <summary>Throws unless columns of these ranges and this weight give sums that fit in a double.</summary>
    public static void RequireMeasurable(double[] minimum, double[] maximum, double weight, double power)
    {
        var spread = 0.0;
        for (var column = 0; column < minimum.Length; column++)
            spread = Math.Max(spread, maximum[column] - minimum[column]);
        var digits = spread == 0 ? 0 : power * Math.Log10(spread);
        if (Math.Abs(digits) > 282 || Math.Max(digits, 0) + Math.Log10(weight * minimum.Length) > 307)
        {
            throw new ClusteringException(DiagnosticCode.Overflow,
                $"The values span {spread:G3}, and sums of distances of that size to the power {power} " +
                $"do not fit in a double. Rescale the data, and any weights, to be nearer to 1.");
        }
        for (var column = 0; column < minimum.Length; column++)
        {
            var largest = Math.Max(-minimum[column], maximum[column]);
            if (largest * weight > 1e307)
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
        for (var column = 0; column < points.Dimensions; column++)
        {
            var value = points[row, column];
            if (Math.Abs(value) <= Limit)
                continue;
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

    private bool IsUsable()
    {
        for (var column = 0; column < origin.Length; column++)
        {
            if (!(double.IsFinite(sums[column]) && Maximum[column] <= Limit && Minimum[column] >= -Limit))
                return false;
        }
        return true;
    }

    private void Include(ColumnStatistics other)
    {
        Weight += other.Weight;
        for (var column = 0; column < origin.Length; column++)
        {
            sums[column] += other.sums[column];
            squares[column] += other.squares[column];
            Minimum[column] = Math.Min(Minimum[column], other.Minimum[column]);
            Maximum[column] = Math.Max(Maximum[column], other.Maximum[column]);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Read(MetricView rows, int first, int end)
    {
        var weights = rows.Points.RowWeights;
        var total = weights is null ? end - first : 0.0;
        for (var row = first; weights is not null && row < end; row++)
        {
            total += weights[row];
            if (weights[row] == 0)
                RequireUsable(rows.Points, row);
        }
        Weight = total;
        ColumnScan.Read(rows, first, end, origin, sums, squares, Minimum, Maximum);
    }
}
