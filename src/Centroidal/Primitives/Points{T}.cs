using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>Rows of a known precision.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
// T has no constraint, because code for a constrained type over a primitive cannot be compiled ahead of time.
[JsonConverter(typeof(PointsJsonConverter))]
public class Points<T> : Points
{
    internal Points(Storage storage, int count, int dimensions, double[]? weights = null, SparseLayout? layout = null)
        : base(storage, count, dimensions, typeof(T) == typeof(float), weights, layout)
    {
    }

    /// <summary>One row, which is not copied unless the rows are sparse.</summary>
    public ReadOnlySpan<T> this[int row] => IsSparse ? ((Points<T>)Slice(row, 1)).ToDense().Row(0) : Row(row);

    /// <inheritdoc/>
    public override Points<T> WithWeights(ReadOnlySpan<double> weights) => (Points<T>)base.WithWeights(weights);

    /// <inheritdoc/>
    public override Points<T> ToDense() => (Points<T>)base.ToDense();

    /// <inheritdoc/>
    public override Points<T> ToSparse() => (Points<T>)base.ToSparse();

    /// <inheritdoc cref="Points.ToArray"/>
    public new T[][] ToArray() => Array.ConvertAll(Numbering.Identity(Count), CopyOf);

    /// <inheritdoc cref="Points.GetEnumerator"/>
    public new IEnumerator<T[]> GetEnumerator() => Enumerable.Range(0, Count).Select(CopyOf).GetEnumerator();

    /// <summary>Copies the values, row after row, to the start of a span.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The span is too short.</exception>
    public void CopyTo(Span<T> destination)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, (long)Count * Dimensions);
        for (var row = 0; row < Count; row++)
            this[row].CopyTo(destination[(row * Dimensions)..]);
    }

    internal Span<T> Row(int row) => RowAs<T>(row);

    private T[] CopyOf(int row) => this[row].ToArray();
}
