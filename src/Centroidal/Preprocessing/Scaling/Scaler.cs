using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>Puts columns on one scale, as (value - offset) / divisor, or gives each row length 1.</summary>
public sealed class Scaler : FittedStep
{
    internal const string Kind = "scaler";

    // A column that varies by less than this share of its size holds one value and its rounding errors.
    private const double Rounding = 2.3e-15;

    // In the order of Scaling.
    private static readonly string[] Names = ["standard", "minmax", "center", "unit", "robust"];

    private Scaler(Scaling scaling, double[] offsets, double[] divisors) =>
        (Scaling, Columns) = (scaling, new Rescaling(offsets, divisors));

    /// <summary>The kind of scaling.</summary>
    public Scaling Scaling { get; }

    /// <summary>What is taken from each column: its mean, median or minimum; 0 under unit scaling.</summary>
    public ImmutableArray<double> Offsets => ImmutableCollectionsMarshal.AsImmutableArray(Columns.Offsets);

    /// <summary>What each column is divided by: its standard deviation, range or interquartile range, or 1.</summary>
    public ImmutableArray<double> Divisors => ImmutableCollectionsMarshal.AsImmutableArray(Columns.Divisors);

    /// <inheritdoc/>
    public override int InputDimensions => Columns.Offsets.Length;

    /// <inheritdoc/>
    public override int OutputDimensions => Columns.Offsets.Length;

    /// <summary>What is done to the columns, which is all but unit scaling.</summary>
    internal Rescaling Columns { get; }

    /// <summary>Learns the columns' offsets and divisors, by weight.</summary>
    /// <exception cref="ClusteringException">There are no rows, or a value cannot be used.</exception>
    public static Scaler Fit(
        Points points, Scaling scaling, int threads = 0, CancellationToken cancellationToken = default) =>
        Fit(points, scaling, new FitContext(threads, null, cancellationToken));

    internal static Scaler Fit(Points points, Scaling scaling, FitContext context)
    {
        Require.Rows(points);
        points = points.Densified();
        var columns = ColumnStatistics.Of(MetricView.Of(points, Metric.Euclidean, context), context);
        return scaling == Scaling.Robust
            ? FitRobust(points, context)
            : Of(scaling, columns.Minimum, columns.Maximum, i => columns.Mean[i], i => columns.Variance[i]);
    }

    /// <summary>
    /// A scaler from a summary of each column, however that was gathered. Variances are the population's.
    /// </summary>
    internal static Scaler Of(
        Scaling scaling, double[] minimum, double[] maximum, Func<int, double> mean, Func<int, double> variance)
    {
        Require.Defined(scaling, "The scaling");
        double[] offsets = new double[minimum.Length], divisors = new double[minimum.Length];
        for (var column = 0; column < offsets.Length; column++)
        {
            (offsets[column], var spread) = scaling switch
            {
                Scaling.Standard => (mean(column), Math.Sqrt(variance(column))),
                Scaling.MinMax => (minimum[column], maximum[column] - minimum[column]),
                Scaling.Center => (mean(column), 0.0),
                Scaling.Unit => (0.0, 0.0),
                _ => throw new ClusteringException(DiagnosticCode.Unsupported,
                    "Robust scaling sorts each column, so it cannot be fitted to a stream. Work in memory."),
            };
            divisors[column] = Exceeds(spread, offsets[column]) ? spread : 1;
        }
        return new Scaler(scaling, offsets, divisors);
    }

    internal static Scaler ReadScaler(ModelReader reader)
    {
        var scaling = Array.IndexOf(Names, reader.Text("scaling"));
        double[] offsets = reader.Numbers("offsets"), divisors = reader.Numbers("divisors");
        if (scaling < 0)
            throw reader.Damaged($"has a scaling other than {string.Join(", ", Names)}");
        if (offsets.Length == 0 || offsets.Length != divisors.Length || Array.Exists(divisors, divisor => divisor <= 0))
            throw reader.Damaged("does not have an offset and a positive divisor for each column");
        return new Scaler((Scaling)scaling, offsets, divisors);
    }

    internal override FittedStep? LeavingFrom(int first)
    {
        double[] offsets = [.. Columns.Offsets], divisors = [.. Columns.Divisors];
        offsets.AsSpan(first).Clear();
        divisors.AsSpan(first).Fill(1);
        return Scaling == Scaling.Unit ? null : new Scaler(Scaling, offsets, divisors);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Text("scaling", Names[(int)Scaling]);
        writer.Numbers("offsets", Columns.Offsets);
        writer.Numbers("divisors", Columns.Divisors);
    }

    internal override void ForwardRow(ReadOnlySpan<double> row, Span<double> output)
    {
        var values = Row.Of(row).Scaled(Scaling == Scaling.Unit ? Magnitudes.InverseLength(Row.Of(row)) : 1);
        for (var column = 0; column < output.Length; column++)
            output[column] = Columns.Value(values, column);
    }

    private protected override Points Forward(Points points, FitContext context)
    {
        var rows = Scaling == Scaling.Unit
            ? MetricView.OfDirections(points, context)
            : MetricView.Of(points, Metric.Euclidean, context);
        var scaled = VectorMath.UnwrittenLike(points);
        context.ForRanges(points.Count, FitContext.RangeSize(points.Dimensions), (first, end, _) =>
            Columns.Write(rows, first, end, scaled));
        return scaled;
    }

    private protected override Points Backward(Points points, FitContext context)
    {
        var restored = VectorMath.UnwrittenLike(points);
        context.ForRanges(points.Count, FitContext.RangeSize(points.Dimensions), (first, end, _) =>
        {
            var values = new double[points.Dimensions];
            for (var row = first; row < end; row++)
            {
                points.ReadRow(row, values);
                for (var column = 0; column < values.Length; column++)
                    values[column] = (values[column] * Columns.Divisors[column]) + Columns.Offsets[column];
                restored.WriteRow(row, values);
            }
        });
        return restored;
    }

    private static bool Exceeds(double spread, double offset) => spread > Rounding * Math.Abs(offset);

    private static Scaler FitRobust(Points points, FitContext context)
    {
        double[] offsets = new double[points.Dimensions], divisors = new double[points.Dimensions];
        context.For(offsets.Length, (column, _) =>
        {
            var sorted = new SortedColumn(points, column);
            var (median, range) = (sorted.Quantile(0.5), sorted.Quantile(0.75) - sorted.Quantile(0.25));
            var spread = Exceeds(range, median) ? range : sorted.MeanDistanceFrom(median);
            (offsets[column], divisors[column]) = (median, Exceeds(spread, median) ? spread : 1);
        });
        return new Scaler(Scaling.Robust, offsets, divisors);
    }
}
