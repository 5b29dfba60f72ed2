using System.Globalization;
using System.Text;

namespace Centroidal.Data;

/// <summary>Puts users' text into messages.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;
    private const int LongestList = 12;

    /// <summary>Quoted, shortened, and with control characters spelled out so that no terminal obeys them.</summary>
    public static string Quote(string text) =>
        $"'{Visible(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}'";

    public static string Visible(string text)
    {
        var visible = new StringBuilder();
        foreach (var character in text)
        {
            if (char.IsControl(character) || char.GetUnicodeCategory(character) == UnicodeCategory.Format)
                visible.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}");
            else
                visible.Append(character);
        }
        return visible.ToString();
    }

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(LongestList).Select(Quote))
        + (names.Count > LongestList ? $" and {names.Count - LongestList} more" : "");

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
