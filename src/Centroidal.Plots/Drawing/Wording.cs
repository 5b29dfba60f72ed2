using System.Buffers;
using System.Globalization;
using System.Text;

namespace Centroidal.Plots;

/// <summary>Numbers and users' text as pictures and reports show them.</summary>
internal static class Wording
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    public static string Whole(long value) => value.ToString("N0", Culture);

    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(long count, string noun) => $"{Whole(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Score(double? value) => value?.ToString("0.000", Culture) ?? "–";

    public static string Percent(double share) => share switch
    {
        > 0 and < 0.001 => "<0.1%",
        > 0.999 and < 1 - 1e-9 => ">99.9%",
        _ => share.ToString("0.#%", Culture),
    };

    /// <summary>About four significant digits.</summary>
    public static string Number(double value) => Number(value, Math.Abs(value) / 1000);

    /// <summary>With just enough digits to show a difference of <paramref name="resolution"/>.</summary>
    public static string Number(double value, double resolution)
    {
        if (!(resolution > 0 && double.IsFinite(resolution)))
            return value.ToString("G15", Culture);
        var last = Magnitude(resolution);
        if (Math.Abs(value) < Math.Pow(10, last) / 2)
            return "0";
        var first = Magnitude(value);
        return last > 5 || first > 14 || (first < -4 && last < -6)
            ? value.ToString($"0.{new string('#', Math.Clamp(first - last, 0, 15))}e0", Culture)
            : value.ToString($"#,0.{new string('#', Math.Clamp(-last, 0, 20))}", Culture);
    }

    /// <summary>
    /// Spells out whatever would be invisible, would reorder its neighbours, or is not allowed in XML.
    /// </summary>
    public static string Visible(string text)
    {
        var visible = new StringBuilder(text.Length);
        for (var rest = text.AsSpan(); !rest.IsEmpty;)
        {
            var isWhole = Rune.DecodeFromUtf16(rest, out var rune, out var length) == OperationStatus.Done;
            if (rune.Value is '\t' or '\n' or '\r')
                visible.Append(' ');
            else if (!isWhole || Rune.IsControl(rune)
                || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF)
                visible.Append(Culture, $"\\u{(int)rest[0]:X4}");
            else
                visible.Append(rest[..length]);
            rest = rest[length..];
        }
        return visible.ToString();
    }

    /// <summary>At most this many characters, the last of which is an ellipsis if any were cut.</summary>
    public static string Shorten(string text, int length) =>
        text.Length <= length
            ? text
            : text[..(length - (length > 1 && char.IsHighSurrogate(text[length - 2]) ? 2 : 1))] + "…";

    private static int Magnitude(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)) + 1e-9);
}
