using System.Globalization;

namespace Centroidal.Cli;

/// <summary>A table for the terminal, built column by column. A long one is cut short, and a wide one folded.</summary>
/// <param name="count">The number of rows that there are, of which the first <see cref="Shown"/> are asked for.</param>
/// <param name="noun">What a row is, such as "cluster".</param>
/// <param name="limit">The most rows to show.</param>
internal sealed class TextTable(int count, string noun, int limit = 60)
{
    private const int PageWidth = 110, LongestCell = 40;

    private readonly List<string[]> columns = [];

    public int Shown { get; } = count > limit ? Math.Min(limit, 20) : count;

    public TextTable Text(string heading, Func<int, string> cell) => Add(heading, cell, left: true);

    public TextTable Figures(string heading, Func<int, string> cell) => Add(heading, cell, left: false);

    public TextTable Numbers(string heading, Func<int, double> cell)
    {
        var values = new double[Shown];
        for (var row = 0; row < Shown; row++)
            values[row] = cell(row);
        var texts = NumberText.Column(values);
        return Figures(heading, row => texts[row]);
    }

    public List<string> Lines()
    {
        var lines = new List<string>();
        for (int first = 1, end; first < columns.Count; first = end)
        {
            // Each fold begins with the first column again, so that it can be read alone.
            var width = Width(columns[0][0]) + Width(columns[first][0]) + 4;
            for (end = first + 1; end < columns.Count && width + 2 + Width(columns[end][0]) <= PageWidth; end++)
                width += 2 + Width(columns[end][0]);
            if (first > 1)
                lines.Add("");
            for (var row = 0; row <= Shown; row++)
            {
                var line = "  " + columns[0][row];
                for (var column = first; column < end; column++)
                    line += "  " + columns[column][row];
                lines.Add(line.TrimEnd());
            }
        }
        if (Shown < count)
            lines.Add($"  ... and {Wording.Count(count - Shown, "more " + noun)}");
        return lines;
    }

    /// <summary>
    /// The cells of a terminal that text takes: none for an accent, two for East Asian scripts and emoji.
    /// </summary>
    private static int Width(string text)
    {
        var width = 0;
        foreach (var character in text)
        {
            width += character switch
            {
                < '\u0300' => 1,
                (>= '\u2e80' and <= '\ud7a3') or (>= '\uf900' and <= '\ufaff') or (>= '\uff01' and <= '\uff60') => 2,
                _ => char.GetUnicodeCategory(character) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format
                    ? 0
                    : 1,
            };
        }
        return width;
    }

    private TextTable Add(string heading, Func<int, string> cell, bool left)
    {
        var cells = new string[Shown + 1];
        var width = 0;
        for (var row = 0; row <= Shown; row++)
        {
            var text = Wording.Visible(row == 0 ? heading : cell(row - 1));
            cells[row] = Wording.Shorten(text, LongestCell, "...");
            width = Math.Max(width, Width(cells[row]));
        }
        for (var row = 0; row <= Shown; row++)
        {
            var padding = new string(' ', width - Width(cells[row]));
            cells[row] = left ? cells[row] + padding : padding + cells[row];
        }
        columns.Add(cells);
        return this;
    }
}
