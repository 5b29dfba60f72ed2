using System.Globalization;

namespace Centroidal.Data;

/// <summary>Turns cells into labels, so that one class has one spelling and its rows share one string.</summary>
internal sealed class Labels
{
    private const int MostRemembered = 1 << 16;

    private readonly Dictionary<string, string> known = [];

    public string Of(RowReader row, int column)
    {
        var cell = row.Text(column);
        if (known.TryGetValue(cell, out var label))
            return label;
        // 1.0 is the class 1, but 007 and long codes keep their digits.
        var value = row.Values[column];
        label = double.IsInteger(value) && Math.Abs(value) < 1e15 && cell.AsSpan().ContainsAny('.', ',', '+')
            ? ((long)value).ToString(CultureInfo.InvariantCulture)
            : ColumnNames.Composed(cell.Trim());
        if (known.Count < MostRemembered)
            known[cell] = label;
        return label;
    }
}
