using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Centroidal.Data;

/// <summary>A way of writing numbers, which tells what a cell holds.</summary>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="GroupMarks">The characters that may separate groups of digits.</param>
internal sealed record Notation(char DecimalMark, string GroupMarks)
{
    /// <summary>The plain, no-break, narrow no-break and thin spaces, any of which may group digits.</summary>
    public const string Spaces = " \u00A0\u202F\u2009";

    /// <summary>The group marks that cannot be mistaken for a decimal mark.</summary>
    public const string SafeMarks = Spaces + "'\u2019";

    private const int LongestNumber = 1100, LongestWord = 14;

    public static Notation Point { get; } = new('.', "," + SafeMarks);

    public static Notation Comma { get; } = new(',', "." + SafeMarks);

    /// <summary>For text that shows no decimal mark, where "1,234" must be refused and not taken for 1234.</summary>
    public static Notation Undecided { get; } = new('.', SafeMarks);

    public static bool IsNumber(CellKind kind) => kind is CellKind.Number or >= CellKind.Infinite;

    public static bool HasValue(CellKind kind) => kind is CellKind.Number or >= CellKind.Percent;

    /// <summary>
    /// A quick test that is true for most words, dates and times, and only where <see cref="Classify"/> would give
    /// text. False means that the cell must be classified in full.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsPlainlyText(ReadOnlySpan<byte> cell)
    {
        if (cell.IsEmpty)
            return false;
        // The words that ClassifyWord knows begin with these letters.
        if (char.IsAsciiLetter((char)cell[0]))
            return (char)(cell[0] | 0x20) is not ('n' or 'i' or 't' or 's' or 'g' or 'a' or 'm' or 'c')
                || cell.Length > LongestWord + 8;
        var at = 0;
        while (at < cell.Length && char.IsAsciiDigit((char)cell[at]))
            at++;
        return at > 0 && at + 1 < cell.Length && cell[at] is (byte)'-' or (byte)'/' or (byte)':'
            && char.IsAsciiDigit((char)cell[at + 1]);
    }

    /// <summary>Whether the cell is #N/A, or an error such as #REF! or #NAME? in any language.</summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<byte> cell) => cell is [(byte)'#', _, _, ..] && cell.Length <= 14
        && !cell.ContainsAnyInRange((byte)'a', (byte)'z') && !cell.Contains((byte)' ')
        && (cell[^1] is (byte)'!' or (byte)'?' || cell.StartsWith("#N/"u8) || cell.SequenceEqual("#NV"u8));

    /// <param name="cell">The cell without its quotes.</param>
    /// <param name="value">NaN unless <see cref="HasValue"/>.</param>
    public CellKind Classify(ReadOnlySpan<byte> cell, out double value)
    {
        cell = cell[Ascii.Trim(cell)];
        if (FastDoubleParser.Read(cell, 0, (byte)DecimalMark, out value) == cell.Length)
            return CellKind.Number;
        value = double.NaN;
        if (cell.IsEmpty)
            return CellKind.Missing;
        if (cell.Length > LongestNumber)
            return CellKind.Text;
        // #DIV/0! and the 1.#QNAN of Microsoft's C library have digits in them.
        if (IsSpreadsheetError(cell) || cell.TrimStart((byte)'-').StartsWith("1.#"u8))
            return cell.IndexOf("#INF"u8) < 0 ? CellKind.Missing : CellKind.Infinite;
        // 0xEF leads the full-width digits of East Asian keyboards.
        if (char.IsAsciiLetter((char)cell[0]) || !(cell[0] == 0xEF || cell.ContainsAnyInRange((byte)'0', (byte)'9')))
            return ClassifyWord(cell, ref value);

        Span<char> buffer = stackalloc char[cell.Length];
        if (Utf8.ToUtf16(cell, buffer, out _, out var length, replaceInvalidSequences: false) != 0)
            TextEncoding.Decode(cell).CopyTo(buffer[..(length = cell.Length)]);
        foreach (ref var character in buffer[..length])
            character = character is >= '\uFF0B' and <= '\uFF19' ? (char)(character - '\uFF10' + '0') : character;
        return ClassifyDigits(buffer[..length], out value);
    }

    private static CellKind ClassifyWord(ReadOnlySpan<byte> cell, ref double value)
    {
        Span<char> buffer = stackalloc char[LongestWord];
        if (Utf8.ToUtf16(cell, buffer, out _, out var length, replaceInvalidSequences: false) != 0)
            return cell is [0x85 or 0x96 or 0x97] ? CellKind.Missing : CellKind.Text;
        foreach (ref var letter in buffer[..length])
            letter = char.IsAsciiLetterUpper(letter) ? (char)(letter | 0x20) : letter;
        var word = buffer[..length].Trim();
        // Accountants write zero as a dash beside the currency sign.
        if (word.Length > 1 && word[1..^1].IsWhiteSpace() && word[0] != '%' && word[^1] != '%'
            && (word[0] == '-' ? Unit(word[^1]) : word[^1] == '-' ? Unit(word[0]) : null) is { } currency)
        {
            value = 0;
            return currency;
        }
        return (word is [_, .., ':'] ? word[..^1] : word) switch
        {
            "" or "na" or "n/a" or "n.a." or "n.a" or "n.d." or "n/d" or "nan" or "-nan" or "nat" or "null" or "none"
                or "(null)" or "<null>" or "<na>" or "#n/a" or "#na" or "\\n" or "missing" or "?" or "-" or "--"
                or "\u2013" or "\u2014" => CellKind.Missing,
            // Statistics offices' marks for figures that are not available, or are withheld.
            "." or ".." or "..." or "\u2026" or ":" or "*" or "**" or "(na)" or "(x)" or "[x]" or "[z]" =>
                CellKind.Missing,
            "(d)" => cell[1] == 'D' ? CellKind.Missing : CellKind.Text,
            "inf" or "+inf" or "-inf" or "infinity" or "+infinity" or "-infinity" or "\u221E" or "-\u221E" =>
                CellKind.Infinite,
            "total" or "totals" or "grand total" or "sum" or "summe" or "gesamt" or "totale" or "totaal"
                or "average" or "averages" or "avg" or "mean" or "median" or "mittelwert" or "moyenne" or "std"
                or "stdev" or "std dev" or "min" or "max" or "minimum" or "maximum" or "count" => CellKind.Total,
            _ => CellKind.Text,
        };
    }

    private CellKind ClassifyDigits(ReadOnlySpan<char> text, out double value)
    {
        value = double.NaN;
        var (kind, signs, negative) = (CellKind.Number, 0, false);
        // On a price tag, 12.- is a whole amount and not a negative one.
        if (text is [_, .., '.' or ',', '-'])
            text = text[..^2];
        // Signs and units come in either order: -$5, $-5, ($5), 5 %, and the ledger's 5-.
        while ((text = text.Trim()).Length > 1)
        {
            if (text is ['(', .., ')'])
            {
                text = text[1..^1];
                (signs, negative) = (signs + 1, true);
            }
            else if (text[0] is '-' or '\u2212' or '+' || text[^1] == '-')
            {
                (signs, negative) = (signs + 1, text[0] != '+');
                text = text[0] is '-' or '\u2212' or '+' ? text[1..] : text[..^1];
            }
            else if (kind == CellKind.Number && (Unit(text[^1]) ?? (text[0] == '%' ? null : Unit(text[0]))) is { } unit)
            {
                kind = unit;
                text = Unit(text[^1]) is null ? text[1..] : text[..^1];
            }
            else
            {
                break;
            }
        }
        if (signs > 1)
            return CellKind.Text;
        if (!TryParse(text, out var magnitude))
            return Point.TryParse(text, out _) || Comma.TryParse(text, out _) ? CellKind.OtherNotation : CellKind.Text;
        if (!double.IsFinite(magnitude))
            return CellKind.Infinite;
        value = (negative ? -magnitude : magnitude) / (kind == CellKind.Percent ? 100 : 1);
        return kind;
    }

    private static CellKind? Unit(char sign) => sign switch
    {
        '%' => CellKind.Percent,
        '$' => CellKind.Dollars,
        '\u20AC' => CellKind.Euros,
        '\u00A3' => CellKind.Pounds,
        '\u00A5' => CellKind.Yen,
        _ => null,
    };

    /// <summary>
    /// An unsigned number whose groups, if any, are of three digits, or in India's way of two and three.
    /// </summary>
    private bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        Span<char> plain = stackalloc char[text.Length];
        int length = 0, run = 0, at = 0;
        char? mark = null;
        for (; at < text.Length; at++)
        {
            if (char.IsAsciiDigit(text[at]))
            {
                (plain[length++], run) = (text[at], run + 1);
                continue;
            }
            if (!GroupMarks.Contains(text[at], StringComparison.Ordinal))
                break;
            var regular = mark is null
                ? run is >= 1 and <= 3 && text[0] != '0'
                : text[at] == mark && (run == 3 || (run == 2 && mark == ','));
            if (!regular)
                return false;
            (mark, run) = (text[at], 0);
        }
        if ((mark is not null && run != 3) || text is [.., ','])
            return false;
        for (; at < text.Length; at++)
        {
            if (text[at] != DecimalMark && text[at] is not ((>= '0' and <= '9') or 'e' or 'E' or '+' or '-'))
                return false;
            plain[length++] = text[at] == DecimalMark ? '.' : text[at];
        }
        const NumberStyles Styles = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..length], Styles, CultureInfo.InvariantCulture, out value);
    }
}
