namespace Centroidal;

/// <summary>
/// A change of coordinates learnt from some rows. Steps are immutable and safe to share between threads.
/// </summary>
public abstract class FittedStep
{
    private protected FittedStep()
    {
    }

    /// <summary>The number of values in each row that the step takes.</summary>
    public abstract int InputDimensions { get; }

    /// <summary>The number of values in each row that it gives.</summary>
    public abstract int OutputDimensions { get; }

    /// <summary>New rows in the step's coordinates, with the same precision and weights.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">
    /// The rows have other dimensions, or a value that cannot be used.
    /// </exception>
    public Points Transform(Points points, int threads = 0, CancellationToken cancellationToken = default) =>
        Transform(points, new FitContext(threads, null, cancellationToken));

    /// <summary>
    /// Rows in the step's coordinates, such as centres, in the original ones. What the step discarded, which is a
    /// row's length or its lesser components, does not come back.
    /// </summary>
    /// <inheritdoc cref="Transform(Points, int, CancellationToken)"/>
    public Points InverseTransform(Points points, int threads = 0, CancellationToken cancellationToken = default) =>
        InverseTransform(points, new FitContext(threads, null, cancellationToken));

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    internal static FittedStep Read(ModelReader reader) => reader.Text("kind") switch
    {
        Scaler.Kind => Scaler.ReadScaler(reader),
        Pca.Kind => Pca.ReadPca(reader),
        LogScaler.Kind => LogScaler.ReadLog(reader),
        OneHotEncoder.Kind => OneHotEncoder.ReadOneHot(reader),
        _ => throw reader.Damaged("is a kind of step that this release does not know"),
    };

    internal Points Transform(Points points, FitContext context)
    {
        Require.Dimensions(points, InputDimensions, "the rows that the step was fitted to");
        points = points.Densified();
        return Checked(points, Forward(points, context), context);
    }

    internal Points InverseTransform(Points points, FitContext context)
    {
        Require.Dimensions(points, OutputDimensions, "the step's output");
        points = points.Densified();
        return Checked(points, Backward(points, context), context);
    }

    /// <summary>
    /// The same step, but leaving the columns from this one on unchanged; or null if the step mixes columns.
    /// </summary>
    internal virtual FittedStep? LeavingFrom(int first) => null;

    /// <summary>
    /// Writes the bits that <see cref="Forward"/> gives for one row, and must not allocate. The output is not finite
    /// where that method would throw.
    /// </summary>
    internal abstract void ForwardRow(ReadOnlySpan<double> row, Span<double> output);

    /// <summary>The same for a row of floats, whose output the caller then rounds to floats.</summary>
    internal virtual void ForwardSingles(ReadOnlySpan<double> row, Span<double> output) => ForwardRow(row, output);

    /// <summary>Writes the step's "kind", and then all that is needed to read it back.</summary>
    internal abstract void Write(ModelWriter writer);

    /// <summary>Each output row depends on its input row alone, and is not finite if that is not.</summary>
    private protected abstract Points Forward(Points points, FitContext context);

    /// <inheritdoc cref="Forward"/>
    private protected abstract Points Backward(Points points, FitContext context);

    /// <summary>New rows of this many dimensions, in the same precision, each made from one row in double.</summary>
    private protected static Points RowByRow(
        Points points, int dimensions, Action<ReadOnlySpan<double>, Span<double>> change, FitContext context)
    {
        var changed = Points.Allocate(points.Count, dimensions, points.IsSingle);
        context.ForRanges(points.Count, FitContext.RangeSize(dimensions), (first, end, _) =>
        {
            double[] input = new double[points.Dimensions], output = new double[dimensions];
            for (var row = first; row < end; row++)
            {
                points.ReadRow(row, input);
                change(input, output);
                changed.WriteRow(row, output);
            }
        });
        return changed;
    }

    /// <summary>The output, once it is known to be finite, with the input's weights.</summary>
    private protected static Points Checked(Points input, Points output, FitContext context)
    {
        context.ForRanges(output.Count, FitContext.RangeSize(output.Dimensions), (first, end, _) =>
        {
            var row = VectorMath.FirstNotFinite(output, first, end);
            if (row == end)
                return;
            ColumnStatistics.RequireUsable(input, row);
            var type = output.IsSingle ? "float" : "double";
            throw new ClusteringException(DiagnosticCode.Overflow,
                $"{new RowIndex(row)} becomes too large for a {type} in a step. Rescale the data.");
        });
        return output.Reweighted(input.RowWeights);
    }
}
