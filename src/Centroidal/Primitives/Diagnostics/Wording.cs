using System.Buffers;
using System.Globalization;
using System.Text;

namespace Centroidal;

/// <summary>Puts counts, lists and users' text into messages, tables and pictures.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;
    private const int LongestList = 15;

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>"1 row", "1200 rows", "2 passes". The format "N0" gives "1,200 rows".</summary>
    public static string Count(long count, string noun, string? format = null) =>
        count.ToString(format, CultureInfo.InvariantCulture) + " " + noun
        + (count == 1 ? "" : noun.EndsWith('s') ? "es" : "s");

    /// <summary>"a, b and c", or "none". A long list ends in "and 7 more".</summary>
    public static string List(IReadOnlyList<string> items, string conjunction = "and")
    {
        var isCut = items.Count > LongestList;
        var head = new string[isCut ? LongestList - 3 : Math.Max(items.Count - 1, 0)];
        for (var i = 0; i < head.Length; i++)
            head[i] = items[i];
        var last = isCut ? Whole(items.Count - head.Length) + " more" : items.Count == 0 ? "none" : items[^1];
        return head.Length == 0 ? last : $"{string.Join(", ", head)} {conjunction} {last}";
    }

    /// <summary>A <see cref="List"/> with a <see cref="Quote"/> of each item.</summary>
    public static string QuoteList(IEnumerable<string> items, string conjunction = "and") =>
        List([.. items.Select(Quote)], conjunction);

    /// <summary>
    /// Users' text for a message: shortened, <see cref="Visible"/> and in single quotes. Characters of no width are
    /// spelled out too, since one may be the very reason that a name or a number was refused.
    /// </summary>
    public static string Quote(string text) => $"'{Escape(Shorten(text, LongestQuote, "..."), zeroWidth: true)}'";

    /// <summary>
    /// Spells out, as in \u001b, each character that a terminal would obey, that would reorder its neighbours, or that
    /// XML does not allow. Tabs and line breaks are among them.
    /// </summary>
    public static string Visible(string text) => Escape(text, zeroWidth: false);

    /// <summary>At most this many characters, counting the ellipsis that ends them if any were cut.</summary>
    public static string Shorten(string text, int length, string ellipsis = "…")
    {
        if (text.Length <= length)
            return text;
        var kept = length - ellipsis.Length;
        return text[..(kept > 0 && char.IsHighSurrogate(text[kept - 1]) ? kept - 1 : kept)] + ellipsis;
    }

    private static string Escape(string text, bool zeroWidth)
    {
        var visible = new StringBuilder(text.Length);
        for (var rest = text.AsSpan(); !rest.IsEmpty;)
        {
            var isLoneSurrogate = Rune.DecodeFromUtf16(rest, out var rune, out var length) != OperationStatus.Done;
            var isHidden = isLoneSurrogate || Rune.IsControl(rune)
                || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF
                || (zeroWidth && Rune.GetUnicodeCategory(rune) == UnicodeCategory.Format);
            foreach (var unit in rest[..length])
            {
                if (isHidden)
                    visible.Append("\\u").Append(((int)unit).ToString("x4", CultureInfo.InvariantCulture));
                else
                    visible.Append(unit);
            }
            rest = rest[length..];
        }
        return visible.ToString();
    }
}
