using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// All of a pipeline that comes before its method: the columns, their fill values and the fitted steps.
/// </summary>
internal sealed class Preparation
{
    private readonly double[]? fillValues;

    /// <exception cref="ClusteringException">The names or the fill values do not suit that many columns.</exception>
    public Preparation(
        int dimensions, IReadOnlyList<string>? columns, IReadOnlyList<double>? fillValues, FittedStep[] steps)
    {
        if (columns is not null && columns.Count != dimensions)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {columns.Count} names for {dimensions} columns. Supply one for each.");
        }
        if (fillValues is not null && fillValues.Count != dimensions)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {fillValues.Count} fill values for {dimensions} columns. Supply one for each.");
        }
        for (var column = 0; column < dimensions; column++)
        {
            if (columns is not null && columns[column] is null)
            {
                throw new ClusteringException(DiagnosticCode.InvalidOption,
                    $"There is no name for {new ColumnIndex(column)}. Name every column, or none.");
            }
            if (fillValues is not null && !double.IsFinite(fillValues[column]))
            {
                throw new ClusteringException(DiagnosticCode.InvalidValue,
                    $"The fill value of {new ColumnIndex(column)} is not finite. Supply a finite number.");
            }
        }
        Dimensions = dimensions;
        ColumnNames = columns is null ? null : Array.AsReadOnly<string>([.. columns]);
        this.fillValues = fillValues is null ? null : [.. fillValues];
        Steps = Array.AsReadOnly(steps);
        Widest = dimensions;
        foreach (var step in steps)
            Widest = Math.Max(Widest, step.OutputDimensions);
    }

    public int Dimensions { get; }

    /// <summary>The most dimensions that a row has before or after any step.</summary>
    public int Widest { get; }

    public IReadOnlyList<string>? ColumnNames { get; }

    public IReadOnlyList<double>? FillValues => fillValues is null ? null : Array.AsReadOnly(fillValues);

    public IReadOnlyList<FittedStep> Steps { get; }

    public Preparation Then(FittedStep step) => new(Dimensions, ColumnNames, fillValues, [.. Steps, step]);

    /// <summary>Fits each step to the output of the one before, and leaves the last one's in the rows.</summary>
    /// <returns>This preparation with the fitted steps added.</returns>
    public Preparation Fit<TRows>(IReadOnlyList<StepOptions> steps, ref TRows rows)
        where TRows : class, IPipelineRows<TRows>
    {
        var preparation = this;
        foreach (var options in steps)
        {
            ArgumentNullException.ThrowIfNull(options, nameof(steps));
            var step = rows.Fit(options);
            (preparation, rows) = (preparation.Then(step), rows.Transform(step));
        }
        return preparation;
    }

    /// <summary>The rows with NaN replaced; they are copied only if that changes any.</summary>
    public Points Fill(Points points) =>
        fillValues is null ? points
        : points.IsSparse ? FilledSparse(points, fillValues)
        : VectorMath.FirstNotFinite(points, 0, points.Count) == points.Count ? points
        : Filled(points, fillValues);

    public Points Transform(Points points, FitContext context)
    {
        points = Fill(points);
        foreach (var step in Steps)
            points = step.Transform(points, context);
        return points;
    }

    /// <summary>
    /// <see cref="Transform"/> for one row, to the same bits and without allocating. Floats are held as doubles.
    /// </summary>
    /// <param name="row">A row of <see cref="Dimensions"/> values.</param>
    /// <param name="scratch">Twice <see cref="Widest"/> values, which hold the result.</param>
    /// <returns>The new row, or nothing if a step gave a value that is not finite.</returns>
    public ReadOnlySpan<double> TransformRow(Row row, Span<double> scratch)
    {
        Span<double> values = scratch[..Dimensions], free = scratch[Widest..];
        row.CopyTo(values);
        for (var column = 0; fillValues is not null && column < values.Length; column++)
        {
            if (double.IsNaN(values[column]))
                values[column] = row.IsSingle ? (float)fillValues[column] : fillValues[column];
        }
        for (var i = 0; i < Steps.Count; i++)
        {
            var output = free[..Steps[i].OutputDimensions];
            if (row.IsSingle)
                Steps[i].ForwardSingles(values, output);
            else
                Steps[i].ForwardRow(values, output);
            foreach (ref var value in output)
            {
                value = row.IsSingle ? (float)value : value;
                if (!double.IsFinite(value))
                    return [];
            }
            values = output;
            free = scratch[(i % 2 * Widest)..];
        }
        return values;
    }

    public Points InverseTransform(Points points, FitContext context)
    {
        for (var i = Steps.Count - 1; i >= 0; i--)
            points = Steps[i].InverseTransform(points, context);
        return points;
    }

    /// <summary>The method with any starting centres taken from the data's own units through the steps.</summary>
    public ClusteringOptions WithTransformedStart(ClusteringOptions method, FitContext context)
    {
        if (Steps.Count == 0 || method is not CentroidOptions { InitialCentroids: { } centres } options)
            return method;
        options.RequireValid(Dimensions);
        CentroidSet.RequireUsable(centres, Metric.Euclidean);
        return options with { InitialCentroids = Transform(centres.Copy(single: false), context) };
    }

    /// <summary>
    /// Whether a centre found after the steps is only a direction, which no inverse can put in the data's own units.
    /// Its cluster's mean then stands for it.
    /// </summary>
    private bool LosesLengths(Metric metric)
    {
        foreach (var step in Steps)
        {
            if (metric.Kind is MetricKind.Cosine or MetricKind.Dot || step is Scaler { Scaling: Scaling.Unit })
                return true;
        }
        return false;
    }

    /// <summary>Centres found after the steps, by the rule of <see cref="PipelineResult.Centroids"/>.</summary>
    /// <param name="centres">The centres.</param>
    /// <param name="metric">The metric that they were found in.</param>
    /// <param name="original">The rows before the steps, without missing values.</param>
    /// <param name="labels">Each row's centre, or -1.</param>
    /// <param name="context">The threads.</param>
    public Points InOwnUnits(
        Points centres, Metric metric, Points original, ReadOnlySpan<int> labels, FitContext context)
    {
        var copy = LosesLengths(metric) ? labels.ToArray() : [];
        return InOwnUnits(centres, metric, own => ClusterMeans.Overwrite(own, original, copy, context), context);
    }

    /// <summary>The same for rows anywhere, given how to move centres to their clusters' means.</summary>
    public Points InOwnUnits(Points centres, Metric metric, Func<Points, Points> toMeans, FitContext context)
    {
        centres = InverseTransform(centres, context);
        return LosesLengths(metric) ? toMeans(centres) : centres;
    }

    private static Points FilledSparse(Points points, double[] fillValues)
    {
        SparseVector[]? filled = null;
        for (var row = 0; row < points.Count; row++)
        {
            var stored = points.Sparse(row);
            for (var i = 0; i < stored.Length; i++)
            {
                if (double.IsNaN(stored.Values[i]))
                    (filled ??= points.ToVectors())[row].Values[i] = fillValues[stored.Columns[i]];
            }
        }
        return filled is null
            ? points
            : Points.OfVectors(filled, points.Dimensions, points.IsSingle).Reweighted(points.RowWeights);
    }

    [MethodImpl(Compile.Hot)]
    private static Points Filled(Points points, double[] fillValues)
    {
        var filled = VectorMath.UnwrittenLike(points);
        var values = new double[points.Dimensions];
        for (var row = 0; row < points.Count; row++)
        {
            points.ReadRow(row, values);
            for (var column = 0; column < values.Length; column++)
                values[column] = double.IsNaN(values[column]) ? fillValues[column] : values[column];
            filled.WriteRow(row, values);
        }
        return filled.Reweighted(points.RowWeights);
    }
}
