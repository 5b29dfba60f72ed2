namespace Centroidal.Data;

/// <summary>Input tables to write again, every row and cell in order, with columns of results after them.</summary>
internal sealed class LabelledTable
{
    public const string DistanceHeading = "distance";

    private readonly IEnumerable<double> results;
    private readonly CancellationToken cancellation;

    /// <param name="tables">One table, or shards with the same columns.</param>
    /// <param name="labelNames">The headings of the labels. One that the table has already gets a suffix.</param>
    /// <param name="hasDistances">Whether a distance follows each row's labels.</param>
    /// <param name="results">Row after row, those values. A dropped row has the label -1 and the distance NaN.</param>
    /// <param name="cancellation">Stops the writing, and leaves no file.</param>
    public LabelledTable(
        IEnumerable<Table> tables, IReadOnlyList<string> labelNames, bool hasDistances, IEnumerable<double> results,
        CancellationToken cancellation = default)
    {
        (Tables, LabelCount) = ([.. tables.Select(table => table.Original)], labelNames.Count);
        (this.results, this.cancellation) = (results, cancellation);
        string[] names = [.. First.Columns, .. labelNames, .. hasDistances ? [DistanceHeading] : Array.Empty<string>()];
        AddedNames = [.. new ColumnNames(First.Name, names, names.Length).Skip(First.Width)];
    }

    public Table[] Tables { get; }

    public Table First => Tables[0];

    public string[] AddedNames { get; }

    /// <summary>How many of the added columns, from the first, hold labels.</summary>
    public int LabelCount { get; }

    /// <summary>The headings as the input spelled them, and then the added ones.</summary>
    public string[] Headings => [.. First.Header ?? (IEnumerable<string>)First.Columns, .. AddedNames];

    public void Write(string path)
    {
        var file = new OutputFile(path, isTable: true);
        if (file.Extension is ".xlsx" or ".parquet" or ".jsonl")
            WriteTyped(file, path);
        else
            file.WriteCsv(WriteCsv, First is DelimitedTable { Dialect.Separator: (byte)';' } ? ';' : ',', NeedsMark());
    }

    /// <summary>The rows as their files have them, without the options' rules.</summary>
    public IEnumerable<RowReader> Rows()
    {
        foreach (var table in Tables)
        {
            using var reader = table.OpenRows();
            for (reader.Rules = null; reader.Next(); cancellation.ThrowIfCancellationRequested())
                yield return reader;
        }
    }

    /// <summary>Each row's added cells: an int for a label, and a double or null for a distance.</summary>
    public IEnumerable<object?[]> AddedCells() => (AddedNames.Length == 0
        ? Rows().Select(_ => Array.Empty<double>())
        : results.Chunk(AddedNames.Length)).Select(row =>
    {
        cancellation.ThrowIfCancellationRequested();
        var cells = new object?[row.Length];
        for (var i = 0; i < cells.Length; i++)
            cells[i] = i < LabelCount ? (int)row[i] : double.IsNaN(row[i]) ? null : (object)row[i];
        return cells;
    });

    public IEnumerable<(RowReader Row, object?[] Added)> LabelledRows()
    {
        using var added = AddedCells().GetEnumerator();
        foreach (var row in Rows())
            yield return (row, added.MoveNext() ? added.Current : throw Source.Changed(First.Name));
        if (added.MoveNext())
            throw Source.Changed(Tables[^1].Name);
    }

    /// <summary>Gives a row's cells in their own types; or for text, which has none, in their columns'.</summary>
    public Func<RowReader, int, object?> TypedCells()
    {
        var types = First.Format == DataFormat.Csv ? TypedCell.ColumnTypes(this) : null;
        return (row, column) => types is null ? row.Cell(column) : TypedCell.As(types[column], row, column);
    }

    /// <summary>It is separate from <see cref="Write"/> so that writing text does not load the libraries.</summary>
    private void WriteTyped(OutputFile file, string path) => file.Write(file.Extension switch
    {
        ".xlsx" => stream => WorkbookWriter.Write(stream, this),
        ".jsonl" => stream => JsonLinesWriter.Write(stream, this),
        _ when NativeParquetFile.IsAvailable => stream => ParquetWriter.Write(stream, this),
        _ => throw new ClusteringException(DiagnosticCode.UnwritableFile,
            $"{Path.GetFileName(path)} cannot be written, because Parquet's writer has no build for this platform. " +
            $"End the name in .csv, .xlsx or .jsonl."),
    });

    /// <summary>Excel takes CSV for UTF-8 only if it has a byte-order mark, which other programs can trip on.</summary>
    private bool NeedsMark() => Array.Exists(Tables, table => table is DelimitedTable text
        && (text.IsMarked || text.HasLegacyText || (text.Format == DataFormat.Excel && !IsAscii(text.Source))));

    private static bool IsAscii(Source source)
    {
        using var stream = source.Open();
        var buffer = new byte[1 << 16];
        int read;
        while ((read = stream.Read(buffer)) > 0 && System.Text.Ascii.IsValid(buffer.AsSpan(0, read)))
            continue;
        return read == 0;
    }

    private void WriteCsv(CsvWriter csv)
    {
        csv.Row(Headings);
        foreach (var (row, added) in LabelledRows())
        {
            for (var column = 0; column < row.Values.Length; column++)
            {
                if (double.IsNaN(row.Values[column]))
                    csv.Text(row.Text(column));
                else
                    csv.Number(row.Text(column));
            }
            foreach (var cell in added)
            {
                var text = ExternalReader.Text(cell);
                csv.Number(First is DelimitedTable { Format: DataFormat.Csv, Notation.DecimalMark: ',' }
                    ? text.Replace('.', ',')
                    : text);
            }
            csv.EndRow();
        }
    }
}
