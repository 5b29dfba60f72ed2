namespace Centroidal.Data;

/// <summary>What a reader of sparse rows found.</summary>
internal sealed record SparseMatrix(Points Points)
{
    /// <summary>Each row's label, if the format has any.</summary>
    public List<string>? Labels { get; init; }

    /// <summary>Each row's line, if the format has one for each.</summary>
    public LineMap? Lines { get; init; }

    /// <summary>The number by which the first column is known.</summary>
    public int FirstIndex { get; init; } = 1;

    /// <summary>Checks the shape that a file claims, before anything is allocated for it.</summary>
    public static void CheckShape(double rows, double columns, string file)
    {
        // A fit takes about this much for each row, whether or not it holds a value.
        const int RowBytes = 64;
        if (rows < 1 || columns < 1)
            throw new ClusteringException(DiagnosticCode.NoRows, $"{file} has no rows or no columns. Check it.");
        if (columns > Points.MaxSparseDimensions || rows > int.MaxValue - (1 << 20))
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{file} has {rows:N0} rows of {columns:N0} columns, and the limits are 2 billion and " +
                $"{Points.MaxSparseDimensions:N0}. Renumber those that are in use, or hash the columns into fewer.");
        }
        MemoryLimit.Require(rows * RowBytes, null, $"The rows of {file}", $"Check that it is not damaged.");
    }

    /// <summary>Rows from entries in any order. The values of a repeated place are added up, as in SciPy.</summary>
    public static Points FromEntries<T>(
        ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<T> values, int count, int dimensions)
    {
        var (starts, places, sorted) = (new int[count + 2], new int[rows.Length], new T[rows.Length]);
        foreach (var row in rows)
            starts[row + 2]++;
        for (var row = 2; row < starts.Length; row++)
            starts[row] += starts[row - 1];
        // Each row's next free place ends as the start of the row after it.
        for (var i = 0; i < rows.Length; i++)
            (places[starts[rows[i] + 1]], sorted[starts[rows[i] + 1]++]) = (columns[i], values[i]);
        return Points.WrapSparse<T>(sorted, places, starts.AsMemory(0, count + 1), dimensions);
    }
}
