using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// Puts skewed amounts on a logarithmic scale, so that equal ratios count alike: a value x becomes
/// sign(x) ln(1 + |x| / scale). Zeros and negative values are allowed. A column's scale is the 5th percentile of its
/// magnitudes other than 0, so the result does not depend on its unit.
/// </summary>
public sealed class LogScaler : FittedStep
{
    internal const string Kind = "log";

    private const double ScaleQuantile = 0.05, HighSkewness = 1;

    private readonly double[] scales;

    private LogScaler(double[] scales) => this.scales = scales;

    /// <summary>Each column's scale, or 0 if the column is left as it is.</summary>
    public ImmutableArray<double> Scales => ImmutableCollectionsMarshal.AsImmutableArray(scales);

    /// <inheritdoc/>
    public override int InputDimensions => scales.Length;

    /// <inheritdoc/>
    public override int OutputDimensions => scales.Length;

    /// <summary>Chooses the columns, unless the options do, and learns their scales, by weight.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static LogScaler Fit(
        Points points, LogOptions options, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Fit(points, options, new FitContext(threads, null, cancellationToken));
    }

    internal static LogScaler Fit(Points points, LogOptions options, FitContext context)
    {
        Require.Rows(points);
        points = points.Densified();
        var columns = ColumnStatistics.Of(MetricView.Of(points, Metric.Euclidean, context), context);
        var (named, scales) = (new bool[points.Dimensions], new double[points.Dimensions]);
        foreach (var column in options.Columns ?? [])
        {
            if ((uint)column >= (uint)named.Length)
            {
                throw new ClusteringException(DiagnosticCode.InvalidOption,
                    $"There is no column at index {column} to take the logarithm of. " +
                    $"Use indices from 0 to {named.Length - 1}.");
            }
            named[column] = true;
        }
        context.For(scales.Length, (column, _) =>
        {
            if (options.Columns is null ? columns.Minimum[column] < 0 : !named[column])
                return;
            var skewness = named[column] ? 0 : Skewness(points, row => points[row, column]);
            if (!named[column] && !(skewness > HighSkewness))
                return;
            var magnitudes = new SortedColumn(points, column, magnitudes: true);
            var scale = magnitudes.IsEmpty ? 1 : magnitudes.Quantile(ScaleQuantile);
            // No scale makes a column of two values less skewed, so rare flags are left alone.
            if (named[column] || Math.Abs(Skewness(points, row => Log(points[row, column], scale))) < 0.99 * skewness)
                scales[column] = scale;
        });
        return new LogScaler(scales);
    }

    internal static LogScaler ReadLog(ModelReader reader)
    {
        var scales = reader.Numbers("scales");
        return scales.Length > 0 && Array.TrueForAll(scales, scale => scale >= 0)
            ? new LogScaler(scales)
            : throw reader.Damaged("does not have a scale of 0 or more for each column");
    }

    internal override FittedStep LeavingFrom(int first) =>
        new LogScaler([.. scales[..first], .. new double[scales.Length - first]]);

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Numbers("scales", scales);
    }

    internal override void ForwardRow(ReadOnlySpan<double> row, Span<double> output)
    {
        for (var column = 0; column < scales.Length; column++)
            output[column] = scales[column] > 0 ? Log(row[column], scales[column]) : row[column];
    }

    private protected override Points Forward(Points points, FitContext context) =>
        RowByRow(points, scales.Length, ForwardRow, context);

    private protected override Points Backward(Points points, FitContext context) =>
        RowByRow(points, scales.Length, BackwardRow, context);

    private static double Log(double value, double scale) =>
        Math.CopySign(Math.Log(1 + (Math.Abs(value) / scale)), value);

    /// <summary>The third standardised moment, by weight; NaN for a constant column.</summary>
    private static double Skewness(Points points, Func<int, double> value)
    {
        double weight = 0, mean = 0, size = 0, second = 0, third = 0;
        for (var row = 0; row < points.Count; row++)
        {
            if (points.Weight(row) == 0)
                continue;
            weight += points.Weight(row);
            mean += (value(row) - mean) * (points.Weight(row) / weight);
            size = Math.Max(size, Math.Abs(value(row)));
        }
        for (var row = 0; row < points.Count; row++)
        {
            // Dividing by the largest magnitude keeps the cubes within a double.
            var (gap, share) = (points.Weight(row) > 0 ? (value(row) - mean) / size : 0, points.Weight(row) / weight);
            (second, third) = (second + (share * gap * gap), third + (share * gap * gap * gap));
        }
        return third / (second * Math.Sqrt(second));
    }

    private void BackwardRow(ReadOnlySpan<double> row, Span<double> output)
    {
        for (var column = 0; column < scales.Length; column++)
        {
            output[column] = scales[column] > 0
                ? Math.CopySign(scales[column] * (Math.Exp(Math.Abs(row[column])) - 1), row[column])
                : row[column];
        }
    }
}
