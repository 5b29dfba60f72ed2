namespace Centroidal.Data;

// The text beside the numbers: categories to cluster on, and columns or files that describe the rows.
public sealed partial class Dataset
{
    /// <summary>
    /// The <see cref="ReadOptions.CategoryColumns"/>, with a cell for each row of <see cref="Points"/>. If the table
    /// has no numeric feature, those points have no dimensions.
    /// </summary>
    public IReadOnlyList<TextColumn> Categories => field ??= Array.ConvertAll(plan.CategoryColumns, column =>
        new TextColumn(Table.Columns[column], scan.Texts[column]![..Points.Count]));

    /// <summary>Reads any columns again, as text, with a cell for each row of <see cref="Points"/>.</summary>
    /// <param name="columns">Names, numbers from 1, or ranges of numbers.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public IReadOnlyList<TextColumn> ReadText(
        IReadOnlyList<string> columns, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(columns);
        if (columns.Count == 0)
            return [];
        var read = TextFile.Cells(Table, [.. Table.Columns.FindAll(columns).Distinct()], cancellationToken);
        return read[0].Values.Count == InputRowCount ? KeptRows(read) : throw Source.Changed(Name);
    }

    /// <summary>
    /// Reads the text that lies beside these rows in another file: the lines of a .txt file, or the columns of a table.
    /// It has a line or row for each input row, or for each kept row, in the same order.
    /// </summary>
    /// <returns>Columns with a cell for each row of <see cref="Points"/>.</returns>
    public IReadOnlyList<TextColumn> ReadTextFile(string path, CancellationToken cancellationToken = default)
    {
        var read = TextFile.Read(path, this, cancellationToken);
        return read[0].Values.Count == InputRowCount ? KeptRows(read) : read;
    }

    /// <summary>The names of the set-aside columns whose first rows look like categories.</summary>
    internal List<string> PossibleCategories() =>
        CategoryCells.Among(Table, SetAside, scan.ColumnProfile, mostRows: 1000, default)
            .ConvertAll(column => Table.Columns[column]);

    private TextColumn[] KeptRows(TextColumn[] columns) => dropped.Length == 0
        ? columns
        : Array.ConvertAll(columns, column => column with
        {
            Values = [.. Enumerable.Range(0, Points.Count).Select(row => column.Values[InputRow(row)])],
        });
}
