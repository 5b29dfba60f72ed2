using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Centroidal.Data;

/// <summary>
/// Gives a worksheet's values, with a date for each number that is formatted as one. The library does that for most
/// formats, but not for the built-in ones of East Asian and Thai Excel, nor for codes that it cannot parse. A
/// whole number whose format pads it with zeros, as 00000 does a postal code, is a <see cref="Code"/>.
/// </summary>
internal sealed partial class SheetCells(IExcelDataReader sheet)
{
    private const int DaysFrom1900To1904 = 1462, LastDay = 2_958_465;

    private readonly Dictionary<int, (bool IsDate, string? Pattern)> formats = [];

    /// <summary>Old Mac workbooks count days from 1904. The library knows which, but not in public.</summary>
    private readonly bool countsFrom1904 = Property(Property(sheet, "Workbook"), "IsDate1904") is true;

    /// <summary>By column, the format that all its numbers have had so far, or "" if they differ.</summary>
    public string?[] NumberFormats { get; } = new string[sheet.FieldCount];

    /// <summary>A cell of the current row. An error such as #DIV/0! is null, like an empty cell.</summary>
    public object? this[int column] => sheet.GetValue(column) switch
    {
        double number => Formatted(number, column),
        int number => Formatted(number, column),
        var value => value,
    };

    private static object? Property(object? owner, string name) => owner?.GetType()
        .GetProperty(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)?.GetValue(owner);

    /// <summary>Whether a format shows parts of a date or time, and has no place for a number's digits.</summary>
    private static bool ShowsDate(string code)
    {
        var fields = Decoration().Replace(code, "").Split(';')[0];
        return fields.Any("ymdhsYMDHS".Contains) && !fields.AsSpan().ContainsAny('0', '#', '?');
    }

    /// <summary>Literal text, padding, colours, locales, fractions of a second, and the plain format.</summary>
    [GeneratedRegex("""
        "[^"]*"|[\\_*].|\[[^\]]*\]|(?<=s)[.,]0+|general.*|standard.*
        """, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Decoration();

    /// <summary>Two or more zeros, with literal text before and between them, and perhaps a locale.</summary>
    [GeneratedRegex("""^(?:\[\$-\w+\])?((?:(?:"[^"0]*"|\\[^0]|[-() ])*0){2,})$""")]
    private static partial Regex CodePattern();

    private object Formatted(double number, int column)
    {
        var (index, code) = (sheet.GetNumberFormatIndex(column), sheet.GetNumberFormatString(column) ?? "");
        if (!formats.TryGetValue(index, out var format))
        {
            formats[index] = format = code.Length > 0
                ? (ShowsDate(code), CodePattern().Match(code) is { Success: true } match ? match.Groups[1].Value : null)
                : (index is (>= 27 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 81), null);
        }
        if (format.IsDate)
            return ToDate(number);
        NumberFormats[column] = (NumberFormats[column] ?? code) == code ? code : "";
        // .NET reads such a pattern as Excel does.
        return format.Pattern is not null && double.IsInteger(number) && number >= 0
            ? new Code(number.ToString(format.Pattern, CultureInfo.InvariantCulture))
            : number;
    }

    /// <summary>A number beyond the calendar, which Excel cannot show as a date either, stays a number.</summary>
    private object ToDate(double number)
    {
        // Less than a day is a time alone. Excel counts a 29 February 1900, so the days before it are one short.
        var days = number + (number < 1 ? 0 : countsFrom1904 ? DaysFrom1900To1904 : number < 60 ? 1 : 0);
        return days is >= 0 and < LastDay ? DateTime.FromOADate(days) : number;
    }

    /// <summary>A number as the sheet shows it.</summary>
    internal sealed record Code(string Text)
    {
        public override string ToString() => Text;
    }
}
