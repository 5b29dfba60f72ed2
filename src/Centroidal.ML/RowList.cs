using System.Runtime.CompilerServices;

namespace Centroidal.ML;

/// <summary>
/// Rows that arrive one at a time, a column's vector after another, gathered in one array. They are kept sparse if the
/// first one stores at most a quarter of its values.
/// </summary>
internal sealed class RowList<T>(int dimensions, long? expectedRows)
{
    private readonly List<int> starts = [0]; // Of sparse rows.
    private T[] values = [];
    private int[]? columns = []; // Null once the rows are known to be dense.
    private int start, length, column;

    /// <summary>The values stored so far for the row that is being added.</summary>
    public ReadOnlySpan<T> Row => values.AsSpan(start..length);

    /// <summary>Adds the next columns of the row.</summary>
    /// <param name="width">Their number.</param>
    /// <param name="stored">All their values, or some.</param>
    /// <param name="places">For only some, the place of each among these columns, in rising order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int width, ReadOnlySpan<T> stored, ReadOnlySpan<int> places = default)
    {
        var (first, isWhole) = (length, stored.Length == width);
        var room = Grow(columns is null ? width : stored.Length);
        if (isWhole || columns is not null)
        {
            stored.CopyTo(room);
            for (var i = 0; columns is not null && i < stored.Length; i++)
                columns[first + i] = column + (isWhole ? i : places[i]);
        }
        else
        {
            room.Clear();
            for (var i = 0; i < stored.Length; i++)
                room[places[i]] = stored[i];
        }
        column += width;
    }

    /// <summary>Keeps the row that was being added, or drops it.</summary>
    public void EndRow(bool keep = true)
    {
        if (keep && columns is not null && starts.Count == 1 && length > dimensions / 4)
        {
            var (stored, places) = (values[..length], columns[..length]);
            var expected = Math.Min((expectedRows ?? 0) * dimensions, Array.MaxLength);
            (values, columns, length) = (GC.AllocateUninitializedArray<T>((int)expected), null, 0);
            Add(dimensions, stored, places);
        }
        if (keep && columns is not null)
            starts.Add(length);
        (start, length, column) = keep ? (length, length, 0) : (start, start, 0);
    }

    public Points<T> ToPoints() => columns is null || starts.Count == 1
        ? Points.Wrap(new ReadOnlyMemory<T>(values, 0, length), dimensions)
        : Points.WrapSparse(
            new ReadOnlyMemory<T>(values, 0, length), columns.AsMemory(0, length), starts.ToArray(), dimensions);

    private Span<T> Grow(int count)
    {
        var needed = (long)length + count;
        if (needed > Array.MaxLength)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"The view has more than the {Array.MaxLength} values that one array holds. Take a sample of its " +
                "rows, or give them in batches to StreamedKMeans.");
        }
        if (needed > values.Length)
        {
            Array.Resize(ref values, (int)Math.Min(2 * needed, Array.MaxLength));
            if (columns is not null)
                Array.Resize(ref columns, values.Length);
        }
        length += count;
        return values.AsSpan(length - count, count);
    }
}
