using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Centroidal.Data;

/// <summary>
/// Opens a worksheet by writing it out as CSV in memory. People lay sheets out as they do text files, with titles,
/// units and totals, so the same detection serves both.
/// </summary>
internal static class Workbook
{
    private const long MostCells = 200_000_000;

    public static Table Open(Source source, ReadOptions options, FitContext context)
    {
        source = source.Seekable(context.Cancellation);
        var (text, sheet, others) =
            ExternalReader.Call(source.Name, "an Excel workbook", () => Read(source, options, context));
        var table = new DelimitedTable(new Utf8Source(Source.FromMemory(text, source.Name), 0, null),
            options with { Separator = ',' }, context, $"Excel sheet {Wording.Quote(sheet)}");
        if (others.Count > 0 && options.Sheet is null)
        {
            table.Warn(new Diagnostic(DiagnosticCode.Guessed,
                $"{source.Name}: sheet {Wording.Quote(sheet)} was read, and not {Wording.QuoteList(others, "or")}. " +
                $"Choose another with {ReadSettings.Sheet}."));
        }
        return table;
    }

    private static (MemoryChunks Text, string Sheet, List<string> Others) Read(
        Source source, ReadOptions options, FitContext context)
    {
        CheckExpansion(source);
        // The library asks for Windows-1252 as it starts.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var stream = new BufferedStream(source.Open());
        using var reader = ExcelReaderFactory.CreateReader(stream);
        List<string> names = [], filled = [];
        do
        {
            names.Add(reader.Name ?? "");
            if (reader.RowCount > 0 && reader.VisibleState is null or "visible")
                filled.Add(names[^1]);
        }
        while (reader.NextResult());

        // Unless one is named, a sheet of notes is passed over for the first with numbers.
        (MemoryChunks Text, string Sheet)? chosen = null;
        foreach (var sheet in options.Sheet is null ? filled : [Find(source, names, options.Sheet)])
        {
            reader.Reset();
            for (var skipped = 0; skipped < names.IndexOf(sheet); skipped++)
                reader.NextResult();
            var text = ToCsv(reader, source.Name, options, context, out var numbers);
            chosen = chosen is null || numbers > 1 ? (text, sheet) : chosen;
            if (numbers > 1)
                break;
        }
        return chosen is var (csv, name)
            ? (csv, name, filled.FindAll(other => other != name))
            : throw new ClusteringException(DiagnosticCode.NoRows,
                $"{source.Name} has no visible sheet with anything in it. Check the file.");
    }

    private static void CheckExpansion(Source source)
    {
        if (source.Head(1) is not [(byte)'P'])
            return;
        using var archive = new ZipArchive(source.Open());
        Limits.CheckExpansion(archive.Entries.Sum(entry => entry.Length), source.Length, source.Name);
    }

    private static string Find(Source source, List<string> names, string sheet) =>
        names.Find(name => name.Equals(sheet, StringComparison.OrdinalIgnoreCase))
        ?? (int.TryParse(sheet, CultureInfo.InvariantCulture, out var number)
            ? names.ElementAtOrDefault(number - 1)
            : null)
        ?? throw new ClusteringException(DiagnosticCode.InvalidOption,
            $"{source.Name} has no sheet {Wording.Quote(sheet)}. Give {ReadSettings.Sheet} a number from 1 to " +
            $"{names.Count}, or one of {Wording.QuoteList(names, "or")}.");

    private static MemoryChunks ToCsv(
        IExcelDataReader sheet, string file, ReadOptions options, FitContext context, out long numbers)
    {
        if ((long)sheet.RowCount * sheet.FieldCount > MostCells)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{file}: the sheet spans {sheet.RowCount} rows and {sheet.FieldCount} columns, above the limit of " +
                $"{MostCells} cells. Delete stray cells, or save it as CSV.");
        }
        // Text cells are read with the user's decimal mark, so true numbers are written with it.
        var mark = options.DecimalMark ?? (options.Grouping == "." ? ',' : '.');
        var rows = new List<(byte[] Text, int Cells)>();
        var (values, line) = (new SheetCells(sheet), new StringBuilder());
        long bytes = 0;
        for (numbers = 0; sheet.Read(); line.Clear())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var cells = 0;
            for (var column = 0; column < sheet.FieldCount; column++)
            {
                var value = values[column];
                if (value is null)
                    continue;
                numbers += value is double or int ? 1 : 0;
                var text = Text(value, mark);
                line.Append(',', column - Math.Max(cells - 1, 0)).Append(
                    text.AsSpan().ContainsAny(',', '"') || text.AsSpan().ContainsAny('\r', '\n')
                        ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                        : text);
                cells = column + 1;
                // One shared string can fill any number of cells, so a small file can expand without bound.
                Limits.CheckExpansion(bytes += text.Length, MostCells / 100, file);
            }
            rows.Add((Encoding.UTF8.GetBytes(line.ToString()), cells));
        }

        var csv = new MemoryChunks();
        var commas = Encoding.ASCII.GetBytes(new string(',', rows.Select(row => row.Cells).DefaultIfEmpty().Max()));
        foreach (var (text, cells) in rows)
        {
            csv.Write(text);
            csv.Write(cells == 0 ? [] : commas.AsSpan(cells));
            csv.Write("\n"u8);
        }
        return csv;
    }

    private static string Text(object value, char decimalMark) => value switch
    {
        double number => number.ToString(CultureInfo.InvariantCulture).Replace('.', decimalMark),
        // Excel holds a time of day as a date on the day before its calendar starts.
        DateTime { Year: 1899 } time => time.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
        bool truth => truth ? "TRUE" : "FALSE",
        _ => ExternalReader.Text(value),
    };
}
