namespace Centroidal.Data;

/// <summary>
/// An array of sets x rows x features, read as one table with set after set. An array has no headings, so asking for
/// the text column <see cref="Column"/> can mean nothing else: it asks for this reading, and gives each row's set.
/// </summary>
internal static class ArraySets
{
    public const string Column = "set";

    public static bool AreWanted(ReadOptions options) => options.TextColumns.Any(IsColumn);

    public static bool IsColumn(string name) => Column.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>The rows in each set, or null if the table was not read as sets.</summary>
    public static long? SizeIn(Table table) => (table as ArrayTable)?.Layout.SetSize;

    /// <summary>The shape with its first two axes as one.</summary>
    public static long[] Stack(Source source, long[] shape, bool columnMajor)
    {
        if (shape is not [var sets, var rows, var width])
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{source.Name} holds a {string.Join(" x ", shape)} array, but a batch has three axes: sets x rows x " +
                $"features. Reshape it, or leave out {ReadSettings.Sets}.");
        }
        if (columnMajor)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"{source.Name} is in Fortran order, which is not read as a batch of sets. Save it again through " +
                $"numpy.ascontiguousarray.");
        }
        // A count that overflows stays too large for the file, which is then called damaged.
        return [(double)sets * rows < 1e18 ? sets * rows : long.MaxValue, width];
    }

    /// <summary>The options without the column of sets, which is in no cell of the file.</summary>
    public static ReadOptions ForCells(Table table, ReadOptions options) => SizeIn(table) is null
        ? options
        : options with { TextColumns = [.. options.TextColumns.Where(name => !IsColumn(name))] };

    /// <summary>A file of labels or weights as one column, if it is sets x rows as the data is.</summary>
    public static Table ForRows(Table values, Table data, FitContext context) =>
        values is ArrayTable { Layout: { Shape: [var sets, var rows], IsColumnMajor: false, RowPrefix: 0 } layout }
            && rows == SizeIn(data)
            ? new ArrayTable(values.Source, new ArrayLayout(values.Source, layout.Format, layout.Type, [sets * rows],
                layout.Offset, columnMajor: false, sets * layout.RowBytes), context)
            : values;
}
