using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Centroidal.Data;

/// <summary>
/// Opens a worksheet by writing it out as CSV in memory. People lay sheets out as they do text files, with titles,
/// units and totals, so the same detection serves both. Cells of text are quoted, and others are not, which keeps
/// their types.
/// </summary>
internal static class Workbook
{
    private const long MostCells = 200_000_000;

    public static Table Open(Source source, ReadOptions options, FitContext context)
    {
        source = source.Seekable(context.Cancellation);
        var (text, formats, sheet, others) =
            ExternalReader.Call(source.Name, "an Excel workbook", () => Read(source, options, context));
        var table = new DelimitedTable(new Utf8Source(source.With(text), 0, null),
            options with { Separator = ',' }, context, $"Excel sheet {Wording.Quote(sheet)}")
        {
            NumberFormats = formats,
        };
        if (others.Count > 0 && options.Sheet is null)
        {
            table.Warn(new Diagnostic(DiagnosticCode.Guessed,
                $"{source.Name}: sheet {Wording.Quote(sheet)} was read, and not {Wording.QuoteList(others, "or")}. " +
                $"Choose another with {ReadSettings.Sheet}."));
        }
        return table;
    }

    private static (MemoryChunks Text, string?[] Formats, string Sheet, List<string> Others) Read(
        Source source, ReadOptions options, FitContext context)
    {
        CheckExpansion(source);
        // The library asks for Windows-1252 as it starts.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var stream = new BufferedStream(source.Open());
        using var reader = OpenReader(stream, source.Name);
        List<string> names = [], filled = [], hidden = [];
        do
        {
            names.Add(reader.Name ?? "");
            if (reader.RowCount > 0)
                (reader.VisibleState is null or "visible" ? filled : hidden).Add(names[^1]);
        }
        while (reader.NextResult());

        // Unless one is named, a sheet of notes is passed over for the first with numbers.
        (MemoryChunks Text, string?[] Formats, string Sheet)? chosen = null;
        var hasTable = options.Sheet is not null;
        foreach (var sheet in options.Sheet is null ? filled : [Find(source, names, options.Sheet)])
        {
            reader.Reset();
            for (var skipped = 0; skipped < names.IndexOf(sheet); skipped++)
                reader.NextResult();
            var cells = new SheetCells(reader);
            var text = ToCsv(reader, cells, source.Name, options, context, out var numbers);
            chosen = chosen is null || numbers > 1 ? (text, cells.NumberFormats, sheet) : chosen;
            hasTable |= numbers > 1 || (reader.RowCount > 2 && reader.FieldCount > 1);
            if (numbers > 1)
                break;
        }
        if (!hasTable && hidden.Count > 0)
        {
            throw new ClusteringException(DiagnosticCode.NoRows,
                $"{source.Name} has no table on its visible sheets. To read the hidden " +
                $"{Wording.QuoteList(hidden, "or")}, name it with {ReadSettings.Sheet}.");
        }
        return chosen is var (csv, formats, name)
            ? (csv, formats, name, filled.FindAll(other => other != name))
            : throw new ClusteringException(DiagnosticCode.NoRows,
                $"{source.Name} has no visible sheet with anything in it. Check the file.");
    }

    private static IExcelDataReader OpenReader(Stream stream, string file)
    {
        try
        {
            return ExcelReaderFactory.CreateReader(stream);
        }
        catch (ExcelDataReader.Exceptions.InvalidPasswordException error)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{file} is protected by a password. Save a copy without one.", error);
        }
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
        IExcelDataReader sheet, SheetCells values, string file, ReadOptions options, FitContext context,
        out long numbers)
    {
        if ((long)sheet.RowCount * sheet.FieldCount > MostCells)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{file}: the sheet spans {sheet.RowCount} rows and {sheet.FieldCount} columns, above the limit of " +
                $"{MostCells} cells. Delete stray cells, or save it as CSV.");
        }
        var rows = new List<(byte[] Text, int Cells)>();
        var (line, comment) = (new StringBuilder(), options.Comment ?? "#");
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
                numbers += value is double or SheetCells.Code ? 1 : 0;
                var text = Text(value);
                // A quote would hide the start of a comment.
                var isComment = column == 0 && comment != "" && text.StartsWith(comment, StringComparison.Ordinal);
                line.Append(',', column - Math.Max(cells - 1, 0)).Append(
                    (value is string && !isComment) || text.AsSpan().ContainsAny(",\"\r\n")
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

    /// <summary>The type and value of a cell that was written without quotes.</summary>
    public static object? Cell(string text, double value) => text switch
    {
        "" => null,
        "TRUE" or "FALSE" => text == "TRUE",
        _ when !double.IsNaN(value) => TypedCell.OfNumber(text, value),
        _ when DateTime.TryParseExact(text, ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss.FFFFFFF"], CultureInfo.InvariantCulture,
            DateTimeStyles.None, out var date) => date,
        _ => TimeSpan.TryParseExact(text, "c", CultureInfo.InvariantCulture, out var time) ? time : text,
    };

    private static string Text(object value) => value switch
    {
        // Excel holds a time of day as a date on the day before its calendar starts.
        DateTime { Year: 1899 } time => time.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
        bool truth => truth ? "TRUE" : "FALSE",
        _ => ExternalReader.Text(value),
    };
}
