namespace Centroidal;

/// <summary>Rows of a known precision.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
// T has no constraint, because code for a constrained type over a primitive cannot be compiled ahead of time.
public class Points<T> : Points
{
    internal Points(Storage storage, int count, int dimensions, double[]? weights = null)
        : base(storage, count, dimensions, typeof(T) == typeof(float), weights)
    {
    }

    /// <summary>One row, not copied.</summary>
    public ReadOnlySpan<T> this[int row] => Row(row);

    /// <inheritdoc/>
    public override Points<T> WithWeights(ReadOnlySpan<double> weights) => (Points<T>)base.WithWeights(weights);

    internal Span<T> Row(int row) => RowAs<T>(row);
}
