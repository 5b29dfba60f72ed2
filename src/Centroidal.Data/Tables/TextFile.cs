namespace Centroidal.Data;

/// <summary>A file of text that lies beside some data, with a line or a row for each of its rows.</summary>
internal static class TextFile
{
    /// <summary>Columns with a cell for each input row of the data, or for each kept row.</summary>
    /// <remarks>Text alone does not show whether it has a header, so the number of rows decides that.</remarks>
    public static TextColumn[] Read(string path, Dataset data, CancellationToken cancellation)
    {
        var (source, context) = (Source.FromFile(path, cancellation), new FitContext(1, null, cancellation));
        List<TextColumn[]> readings = source.Extension switch
        {
            ".csv" or ".tsv" or ".xlsx" or ".xls" => [AsTable(header: true), AsTable(header: false)],
            ".parquet" or ".jsonl" or ".ndjson" or ".json" => [AsTable(header: null)],
            _ => Lines(source, context),
        };
        if (readings[0][0].Values.Count > 0 && JoinedById(readings[0], data, cancellation) is { } joined)
            return joined;
        return readings.Find(columns => columns[0].Values.Count == data.InputRowCount)
            ?? readings.Find(columns => columns[0].Values.Count == data.Points.Count)
            ?? throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{source.Name} has {Wording.Count(readings[0][0].Values.Count, "row")} of text, but {data.Name} has " +
                $"{Wording.Count(data.InputRowCount, "row")}. Give one line or row for each, in the same order.");

        TextColumn[] AsTable(bool? header)
        {
            var table = Formats.Open(source, new ReadOptions { Header = header }, context);
            // One column of sentences looks like cells with spaces between them.
            if (table is DelimitedTable { Dialect.Separator: Dialect.Spaces })
                table = Formats.Open(source, new ReadOptions { Header = header, Separator = '\t' }, context);
            var all = Numbering.Identity(table.Width);
            return Cells(table, table.Vector is { } vector ? [.. all.Except(all[vector])] : all, cancellation) is
                [_, ..] columns
                ? columns
                : throw new ClusteringException(DiagnosticCode.UnknownColumn,
                    $"{source.Name} holds only vectors. Give a file with the rows' text.");
        }
    }

    /// <summary>Some columns of a table, with a cell for each of its input rows.</summary>
    public static TextColumn[] Cells(Table table, int[] columns, CancellationToken cancellation)
    {
        var cells = Array.ConvertAll(columns, _ => new List<string>());
        var spellings = Array.ConvertAll(columns, _ => new Labels());
        using var reader = table.OpenRows();
        while (reader.Next())
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < columns.Length; i++)
                cells[i].Add(spellings[i].Of(reader, columns[i]));
        }
        return [.. columns.Select((column, i) => new TextColumn(table.Columns[column], cells[i]))];
    }

    /// <summary>The lines as they stand; then without empty ones at the end; then below a heading.</summary>
    private static List<TextColumn[]> Lines(Source source, FitContext context)
    {
        var text = TextEncoding.ToUtf8(source, source.Head(4096), new ReadOptions(), context);
        // Latin-1 keeps every byte, so that each line can be decoded by the rule that cells are.
        using var reader = new StreamReader(
            text.Source.Open(text.Start), System.Text.Encoding.Latin1, detectEncodingFromByteOrderMarks: false);
        var lines = new List<string>();
        while (reader.ReadLine() is { } line)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            lines.Add(ColumnNames.Composed(TextEncoding.Decode(System.Text.Encoding.Latin1.GetBytes(line)).Trim()));
        }
        var filled = lines[..(lines.FindLastIndex(line => line != "") + 1)];
        List<TextColumn[]> readings = [[new("text", lines)], [new("text", filled)]];
        if (filled is [var heading, ..] && heading.ToLowerInvariant() is "text" or "word" or "title" or "sentence")
            readings.Add([new(heading, filled[1..])]);
        return readings;
    }

    /// <summary>
    /// The other columns in the order of the data's kept rows, if both files have a column of one name, whose values
    /// here are distinct and include all of the data's. Otherwise null.
    /// </summary>
    private static TextColumn[]? JoinedById(TextColumn[] columns, Dataset data, CancellationToken cancellation)
    {
        foreach (var key in columns.Length > 1 ? columns : [])
        {
            if (!data.SetAside.Any(column => column.Name == key.Name)
                || key.Values.Distinct().Count() < key.Values.Count)
            {
                continue;
            }
            var rowOf = key.Values.Index().ToDictionary(cell => cell.Item!, cell => cell.Index);
            var ids = data.ReadText([key.Name], cancellation)[0].Values;
            int[] rows = [.. ids.Select(id => rowOf.GetValueOrDefault(id!, -1))];
            if (!rows.Contains(-1))
            {
                return [.. columns.Where(column => column != key)
                    .Select(column => column with { Values = Array.ConvertAll(rows, row => column.Values[row]) })];
            }
        }
        return null;
    }
}
