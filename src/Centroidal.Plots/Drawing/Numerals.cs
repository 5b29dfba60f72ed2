using System.Globalization;

namespace Centroidal.Plots;

/// <summary>Numbers as pictures and reports show them.</summary>
internal static class Numerals
{
    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;

    public static string Whole(long value) => value.ToString("N0", Culture);

    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(long count, string noun) => Wording.Count(count, noun, "N0");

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

    private static int Magnitude(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)) + 1e-9);
}
