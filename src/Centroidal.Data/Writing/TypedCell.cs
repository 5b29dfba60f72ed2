using System.Globalization;

namespace Centroidal.Data;

/// <summary>
/// Cells on their way to a format with types. A cell is null, or a string, long, float, double, bool, DateTime or
/// TimeSpan.
/// </summary>
internal static class TypedCell
{
    /// <summary>
    /// A number as a long if it is written as one, and otherwise as a double. It stays text where a number would lose
    /// something: the zeros of 00501, the plus of a telephone number, or the last digits of a long code.
    /// </summary>
    public static object OfNumber(string text, double value)
    {
        var digits = text.AsSpan().Trim();
        if (digits is ['0', >= '0' and <= '9', ..] || double.IsNaN(value))
            return text;
        if (digits.TrimStart("+-").ContainsAnyExceptInRange('0', '9'))
            return digits is ['+', ..] && digits.Contains(' ') ? text : value;
        return !(digits[0] == '+' && digits.Length > 7)
            && long.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole)
                ? whole
                : text;
    }

    /// <summary>
    /// For each column, the one type that holds all its cells but the missing ones. It is string if they are mixed, and
    /// DateOnly if they are dates without times.
    /// </summary>
    public static Type[] ColumnTypes(LabelledTable table)
    {
        var types = new Type?[table.First.Width];
        foreach (var row in table.Rows())
        {
            for (var column = 0; column < types.Length; column++)
            {
                if (types[column] == typeof(string) || row.Cell(column) is not { } cell
                    || (cell is string text && IsMissing(text, table.First)))
                {
                    continue;
                }
                var type = cell is DateTime { TimeOfDay.Ticks: 0 } ? typeof(DateOnly) : cell.GetType();
                types[column] = Wider(types[column] ?? type, type);
            }
        }
        return Array.ConvertAll(types, type => type ?? typeof(string));
    }

    /// <summary>A cell as its column's type. Among numbers, a mark such as NA becomes null.</summary>
    public static object? As(Type type, RowReader row, int column) => row.Cell(column) switch
    {
        null => null,
        _ when type == typeof(string) => row.Text(column),
        string => null,
        DateTime day when type == typeof(DateOnly) => DateOnly.FromDateTime(day),
        var cell => Convert.ChangeType(cell, type, CultureInfo.InvariantCulture),
    };

    public static Type Wider(Type one, Type other) => one == other ? one
        : IsNumber(one) && IsNumber(other) ? typeof(double)
        : IsDate(one) && IsDate(other) ? typeof(DateTime)
        : typeof(string);

    private static bool IsNumber(Type type) => type == typeof(long) || type == typeof(float) || type == typeof(double);

    private static bool IsDate(Type type) => type == typeof(DateOnly) || type == typeof(DateTime);

    private static bool IsMissing(string text, Table table) => table.Rules?.IsMark(text) == true
        || Notation.Point.Classify(System.Text.Encoding.UTF8.GetBytes(text), out _) == CellKind.Missing;
}
