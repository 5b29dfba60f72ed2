using System.Globalization;
using System.Text;

namespace Centroidal.Cli;

/// <summary>Numbers, lists and users' text as a person reads them.</summary>
internal static class Words
{
    private const int LongestList = 15;

    /// <summary>Spells out whatever a terminal would obey instead of showing.</summary>
    public static string Visible(string text)
    {
        var visible = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            if (char.IsControl(character)
                || character is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069'))
                visible.Append("\\u").Append(((int)character).ToString("x4", CultureInfo.InvariantCulture));
            else
                visible.Append(character);
        }
        return visible.ToString();
    }

    /// <summary>"a, b and c", cut short if it is long.</summary>
    public static string List(IReadOnlyList<string> items, string conjunction = "and")
    {
        var shown = items.Count > LongestList ? LongestList - 3 : items.Count - 1;
        var head = new string[Math.Max(shown, 0)];
        for (var i = 0; i < head.Length; i++)
            head[i] = items[i];
        var last = items.Count > LongestList ? $"{items.Count - shown} more" : items.Count == 0 ? "none" : items[^1];
        return head.Length == 0 ? last : $"{string.Join(", ", head)} {conjunction} {last}";
    }

    public static string Count(long count, string noun) =>
        Whole(count) + " " + noun + (count == 1 ? "" : noun.EndsWith('s') ? "es" : "s");

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Seven digits, or all of the whole part.</summary>
    public static string Number(double value) => Format(value, Math.Abs(value) is >= 1e6 and < 1e15 ? "F0" : "G7");

    /// <summary>A score near 1, or a dash for one that is not defined.</summary>
    public static string Score(double? value) => value is { } score ? Format(score, "F3") : "-";

    public static string Percent(double share) => Format(100 * share, "F1") + "%";

    /// <summary>Numbers with the same decimals: four digits of the largest, or enough to tell them apart.</summary>
    public static string[] Column(double[] values)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (var value in values)
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        var largest = Math.Max(Math.Abs(low), Math.Abs(high));
        var magnitude = largest > 0 && double.IsFinite(largest) ? (int)Math.Floor(Math.Log10(largest)) : 3;
        var digits = high > low ? (int)Math.Clamp(2 + magnitude - Math.Floor(Math.Log10(high - low)), 4, 10) : 4;
        var format = magnitude is < -4 or > 11 ? "G" + Whole(digits) : "F" + Whole(Math.Max(digits - 1 - magnitude, 0));
        var texts = new string[values.Length];
        for (var i = 0; i < texts.Length; i++)
            texts[i] = Format(values[i], format);
        return texts;
    }

    public static string Format(double value, string format)
    {
        var text = value.ToString(format, CultureInfo.InvariantCulture);
        return text[0] == '-' && !text.AsSpan(1).ContainsAnyExcept('0', '.') ? text[1..] : text;
    }
}
