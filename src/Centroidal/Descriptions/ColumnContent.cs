using System.Globalization;

namespace Centroidal;

/// <summary>Tells from its cells whether a column holds categories, amounts, names or free text.</summary>
internal sealed class ColumnContent
{
    // This few values are categories however long they are, and even if they are numbers.
    private const int FewValues = 12;

    // Values of up to this many words on average are labels, and longer ones are sentences.
    private const int LabelWords = 4, LabelLength = 40, RangeCount = 4;

    private readonly Dictionary<string, int> codes = [];
    private readonly bool holdsAmounts, holdsCategories;

    public ColumnContent(TextColumn column)
    {
        Column = column;
        double filled = 0, words = 0, length = 0, numbers = 0;
        foreach (var cell in column.Values)
        {
            if (string.IsNullOrEmpty(cell))
                continue;
            codes.TryAdd(cell, codes.Count);
            (filled, words, length) = (filled + 1, words + WordsIn(cell), length + cell.Length);
            numbers += double.IsFinite(Number(cell)) ? 1 : 0;
        }
        var areShort = words <= LabelWords * filled && length <= LabelLength * filled;
        var repeat = 2 * codes.Count <= filled;
        holdsAmounts = numbers >= 0.9 * filled && (codes.Count > FewValues || (!repeat && filled > 0));
        holdsCategories = !holdsAmounts && repeat && codes.Count <= (areShort ? Categories.MostValues : FewValues);
        IsFreeText = !holdsAmounts && filled > 0 && !(holdsCategories && areShort);
        HoldsNames = IsFreeText && areShort && codes.Count >= 0.9 * filled;
    }

    public TextColumn Column { get; }

    public bool IsFreeText { get; }

    /// <summary>Whether it is free text whose cells are short and nearly all different, like names.</summary>
    public bool HoldsNames { get; }

    /// <summary>Its values, or the quartile ranges of its amounts; null if it has neither.</summary>
    public CodedColumn? AsCategories(Points rows) => holdsAmounts ? Ranges(rows)
        : !holdsCategories ? null
        : new CodedColumn(Column.Name, [.. codes.Keys],
            [.. Column.Values.Select(cell => codes.GetValueOrDefault(cell ?? "", -1))], rows);

    // Chinese and Japanese have no spaces, and about two characters to a word.
    private static double WordsIn(string cell) => 1 + cell.AsSpan().Count(' ')
        + (cell.AsSpan().ContainsAnyExceptInRange('\0', '\u0DFF') ? cell.Count(Words.IsUnspaced) / 2.0 : 0);

    private static double Number(string? cell) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        || double.TryParse(cell?.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            ? value
            : double.NaN;

    /// <summary>Cuts the amounts at their quartiles, and names each range by its least and greatest cell.</summary>
    private CodedColumn Ranges(Points rows)
    {
        double[] amounts = [.. Column.Values.Select(Number)];
        int[] order = [.. Enumerable.Range(0, amounts.Length)
            .Where(row => double.IsFinite(amounts[row])).OrderBy(row => amounts[row])];
        var (names, ranges) = (new List<string>(), new int[amounts.Length]);
        Array.Fill(ranges, -1);
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            end = Math.Min(order.Length, first + FitContext.RangeCount(order.Length, RangeCount));
            while (end < order.Length && amounts[order[end]] == amounts[order[end - 1]])
                end++;
            foreach (var row in order.AsSpan(first..end))
                ranges[row] = names.Count;
            var (least, greatest) = (Column.Values[order[first]]!, Column.Values[order[end - 1]]!);
            names.Add(least == greatest ? least : $"{least} to {greatest}");
        }
        return new CodedColumn(Column.Name, names, ranges, rows);
    }
}
