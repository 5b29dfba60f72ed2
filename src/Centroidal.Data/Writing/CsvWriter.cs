using System.Globalization;
using System.Text;

namespace Centroidal.Data;

/// <summary>Writes UTF-8 cells that read back as they were, and that a spreadsheet will not run as formulas.</summary>
internal sealed class CsvWriter(Stream stream, char separator = ',') : IDisposable
{
    private readonly StreamWriter writer = new(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true);
    private bool atRowStart = true;

    /// <summary>Takes off the apostrophe that <see cref="Text"/> puts before a formula.</summary>
    public static string Unguard(string text) => text is ['\'', .. var rest] && LooksLikeFormula(rest) ? rest : text;

    public void Text(string text)
    {
        if (LooksLikeFormula(text))
            text = "'" + text;
        // Any usual separator is quoted, since a spreadsheet may split at another one than ours.
        Cell(text, text.AsSpan().ContainsAny(',', ';', '\t') || text.AsSpan().ContainsAny('"', '\r', '\n')
            || (atRowStart && text.StartsWith('#')));
    }

    /// <summary>Writes a cell that was read as a number. Its leading sign needs no guard against formulas.</summary>
    public void Number(string text) => Cell(text, text.AsSpan().ContainsAny(separator, '\r', '\n'));

    public void Number<T>(T value) where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        Separate();
        writer.Write(digits[..length]);
    }

    public void Row(IEnumerable<string> texts)
    {
        foreach (var text in texts)
            Text(text);
        EndRow();
    }

    public void EndRow()
    {
        writer.Write('\n');
        atRowStart = true;
    }

    public void Dispose() => writer.Dispose();

    private static bool LooksLikeFormula(string text) =>
        text is ['\t' or '\r', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', _, ..];

    private void Cell(string text, bool quoted)
    {
        Separate();
        writer.Write(quoted ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);
    }

    private void Separate()
    {
        if (!atRowStart)
            writer.Write(separator);
        atRowStart = false;
    }
}
