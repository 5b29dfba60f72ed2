using System.Globalization;

namespace Centroidal.Cli;

/// <summary>Fractional numbers as the command's summaries and tables show them.</summary>
internal static class NumberText
{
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
        var format = magnitude is < -4 or > 11
            ? "G" + Wording.Whole(digits)
            : "F" + Wording.Whole(Math.Max(digits - 1 - magnitude, 0));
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
