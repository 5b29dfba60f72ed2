using SpreadCheetah;
using SpreadCheetah.Styling;

namespace Centroidal.Data;

/// <summary>Writes a table as an Excel workbook. Text is stored as text, so none of it can run as a formula.</summary>
internal sealed class WorkbookWriter(Spreadsheet sheet)
{
    private const int MostRows = 1_048_576, MostColumns = 16_384, LongestText = 32_767;

    /// <summary>Excel keeps 15 digits of a number, so a longer whole number is written as text.</summary>
    private const long LargestWhole = 999_999_999_999_999;

    private readonly Dictionary<string, StyleId> styles = [];

    public static void Write(Stream stream, LabelledTable table)
    {
        var options = new SpreadCheetahOptions { PreserveStringWhitespace = true, WriteCellReferenceAttributes = true };
        using var sheet = Spreadsheet.CreateNewAsync(stream, options).AsTask().GetAwaiter().GetResult();
        Wait(sheet.StartWorksheetAsync("Clusters"));
        new WorkbookWriter(sheet).AddRows(table);
        Wait(sheet.FinishAsync());
    }

    private static void Wait(ValueTask task) => task.AsTask().GetAwaiter().GetResult();

    private static ClusteringException TooLarge(string what, int limit) => new(DiagnosticCode.UnwritableFile,
        $"A worksheet holds at most {limit} {what}, and this table has more. Write it as .csv or .parquet.");

    private void AddRows(LabelledTable table)
    {
        var cells = Array.ConvertAll(table.Headings, heading => ToCell(heading, null));
        if (cells.Length > MostColumns)
            throw TooLarge("columns", MostColumns);
        Wait(sheet.AddRowAsync(cells));
        var (cellOf, formats) = (table.TypedCells(), (table.First as DelimitedTable)?.NumberFormats ?? []);
        foreach (var (row, added) in table.LabelledRows())
        {
            if (sheet.NextRowNumber > MostRows)
                throw TooLarge("rows", MostRows);
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = column < row.Values.Length
                    ? ToCell(cellOf(row, column), formats.ElementAtOrDefault(column))
                    : ToCell(added[column - row.Values.Length], null);
            }
            Wait(sheet.AddRowAsync(cells));
        }
    }

    private Cell ToCell(object? value, string? format) => value switch
    {
        null or double.NaN or float.NaN => default,
        bool truth => new Cell(truth),
        int label => new Cell(label),
        long whole and >= -LargestWhole and <= LargestWhole => new Cell(whole, Style(format)),
        float number when float.IsFinite(number) => new Cell(number),
        double number when double.IsFinite(number) => new Cell(number, Style(format)),
        // Excel's calendar is wrong before March 1900.
        DateTime date when date >= new DateTime(1900, 3, 1) =>
            new Cell(date, Style(date.TimeOfDay == default ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss")),
        TimeSpan { Ticks: >= 0 } time => new Cell(time.TotalDays, Style(time.Days == 0 ? "hh:mm:ss" : "[hh]:mm:ss")),
        _ => ExternalReader.Text(value) is { Length: <= LongestText } text
            ? new Cell(text)
            : throw TooLarge("characters in a cell", LongestText),
    };

    private StyleId? Style(string? format) => format is null or "" or "General" or { Length: > 255 } ? null
        : styles.TryGetValue(format, out var known) ? known
        : styles[format] = sheet.AddStyle(new Style { Format = NumberFormat.Custom(format) });
}
