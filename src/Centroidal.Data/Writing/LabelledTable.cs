namespace Centroidal.Data;

/// <summary>Writes input tables again, every row and cell in order, with columns of labels after them.</summary>
internal static class LabelledTable
{
    /// <param name="path">The text file. It has semicolons and a byte-order mark if the first table has.</param>
    /// <param name="tables">One table, or shards with the same columns.</param>
    /// <param name="names">The headings of the new columns. One that the table has already gets a suffix.</param>
    /// <param name="labels">Row after row, a label for each heading; dropped rows have theirs too.</param>
    /// <param name="cancellation">Stops the writing, and leaves no file.</param>
    public static void Write(
        string path, IReadOnlyList<Table> tables, IReadOnlyList<string> names, IEnumerable<int> labels,
        CancellationToken cancellation = default)
    {
        var (first, text) = (tables[0], tables[0] as DelimitedTable);
        var unique = new ColumnNames(path, [.. first.Columns, .. names], first.Width + names.Count);
        new OutputFile(path, allowNpy: false).WriteCsv(csv =>
        {
            csv.Row((first.Header ?? (IEnumerable<string>)first.Columns).Concat(unique.Skip(first.Width)));
            using var label = labels.GetEnumerator();
            foreach (var table in tables)
            {
                using var reader = table.OpenRows();
                while (reader.Next())
                {
                    cancellation.ThrowIfCancellationRequested();
                    WriteCells(csv, reader);
                    for (var column = 0; column < names.Count; column++)
                        csv.Number(label.MoveNext() ? label.Current : throw Source.Changed(table.Name));
                    csv.EndRow();
                }
            }
            if (label.MoveNext())
                throw Source.Changed(tables[^1].Name);
        }, text?.Dialect.Separator == ';' ? ';' : ',', text?.HasByteOrderMark ?? false);
    }

    private static void WriteCells(CsvWriter csv, RowReader row)
    {
        for (var column = 0; column < row.Values.Length; column++)
        {
            if (double.IsNaN(row.Values[column]))
                csv.Text(row.Text(column));
            else
                csv.Number(row.Text(column));
        }
    }
}
