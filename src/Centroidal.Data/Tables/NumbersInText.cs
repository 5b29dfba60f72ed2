using System.Buffers;
using System.Globalization;
using System.Text;

namespace Centroidal.Data;

/// <summary>
/// Reads a column of text as numbers: digits stored as strings, amounts in one unit or currency such as "12 kg" and
/// "CHF 5", and yes or no as 1 or 0. The column's first cells decide its unit and its decimal mark.
/// </summary>
internal sealed class NumbersInText
{
    private const int LongestUnit = 12;

    private static readonly SearchValues<char> AmountStarts = SearchValues.Create("0123456789-( \u00A0");

    private readonly Notation notation;
    private readonly string? unit;

    public NumbersInText(Table table, int column, ReadOptions options)
    {
        var texts = table.FirstTexts[column] ?? [];
        unit = texts.Count > 0 ? UnitOf(texts[0]) : null;
        notation = table.Original is DelimitedTable { Notation.GroupMarks: not Notation.SafeMarks } text
            ? text.Notation
            : NotationDetector.Detect(texts.ConvertAll(WithoutUnit), options);
    }

    /// <summary>Whether the column's first texts are all amounts, so that the user may want it as a feature.</summary>
    public static bool AreAmounts(Table table, int column)
    {
        // "SKU123" is a code, though it is spelled like "CHF123".
        if (table.FirstTexts[column] is not [var first, ..] texts || !first.AsSpan().ContainsAnyInRange('0', '9')
            || (char.IsLetter(first[0]) && (UnitOf(first) is null || first.All(char.IsLetterOrDigit))))
        {
            return false;
        }
        var numbers = new NumbersInText(table, column, new ReadOptions());
        return texts.TrueForAll(text => numbers.Read(text, out _) is not (CellKind.Text or CellKind.Total));
    }

    public CellKind Read(string text, out double value)
    {
        value = text.Trim().ToLowerInvariant() switch
        {
            "true" or "yes" or "y" or "t" or "wahr" or "ja" or "vrai" or "oui" or "sí" or "sim" => 1,
            "false" or "no" or "n" or "f" or "falsch" or "nein" or "faux" or "non" or "não" => 0,
            _ => double.NaN,
        };
        if (!double.IsNaN(value))
            return CellKind.Number;
        var kind = notation.Classify(Encoding.UTF8.GetBytes(text), out value);
        if (kind != CellKind.Text || unit is null || UnitOf(text) != unit)
            return kind;
        var digits = WithoutUnit(text);
        kind = notation.Classify(digits is [(byte)'-'] ? "0"u8 : digits, out value);
        return kind == CellKind.Number ? CellKind.OtherUnit : kind;
    }

    /// <summary>The word after a number, or the currency before it; or null.</summary>
    private static string? UnitOf(string text)
    {
        var start = 0;
        while (start < text.Length && !char.IsLetter(text[start]) && !char.IsSymbol(text[start]))
            start++;
        var unit = text.AsSpan(start).TrimEnd(" )");
        if (text.AsSpan(0, start).ContainsAnyInRange('0', '9'))
            return unit.Length is > 0 and <= LongestUnit ? unit.ToString() : null;
        var prefix = (unit.IndexOfAny(AmountStarts) is >= 0 and var end ? unit[..end] : unit).ToString();
        return prefix.TrimEnd('.') is "Rs" or "Rp" or "RM" or "R" or "kr" or "Fr"
            || (prefix.Length == 3 && prefix.All(char.IsAsciiLetterUpper))
            || (prefix.Length <= 4 && prefix.Any(c => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol))
                ? prefix
                : null;
    }

    private byte[] WithoutUnit(string text) =>
        Encoding.UTF8.GetBytes((unit is null ? text : text.Replace(unit, "", StringComparison.Ordinal)).Trim());
}
