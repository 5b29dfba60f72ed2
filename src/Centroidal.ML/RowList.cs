namespace Centroidal.ML;

/// <summary>Rows that arrive one at a time, gathered in one array.</summary>
internal sealed class RowList<T>(int dimensions, long? expectedRows)
{
    private T[] values =
        GC.AllocateUninitializedArray<T>((int)Math.Min((expectedRows ?? 0) * dimensions, Array.MaxLength));

    private int length;

    /// <summary>Room for one more row, which the caller fills.</summary>
    public Span<T> Add()
    {
        var needed = (long)length + dimensions;
        if (needed > Array.MaxLength)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"The view has more than the {Array.MaxLength} values that one array holds. Take a sample of its " +
                "rows, or give them in batches to StreamedKMeans.");
        }
        if (needed > values.Length)
            Array.Resize(ref values, (int)Math.Min(2 * needed, Array.MaxLength));
        length += dimensions;
        return values.AsSpan(length - dimensions, dimensions);
    }

    public void RemoveLast() => length -= dimensions;

    public Points<T> ToPoints() => Points.Wrap(new ReadOnlyMemory<T>(values, 0, length), dimensions);
}
