namespace Centroidal.Data;

/// <summary>Tells features from text, dates and ids, for the columns that the user said nothing about.</summary>
internal static class ColumnJudge
{
    /// <summary>Null for a feature. Stray words leave a column a feature, so that they are reported.</summary>
    public static SetAsideReason? ReasonToSetAside(
        Table table, int column, Tally tally, Scan scan, List<string> warnings)
    {
        var (numbers, words) = (tally.Numbers(column), tally.Words(column));
        if (numbers + words == 0 && tally.Rows > 0)
            return SetAsideReason.Empty;
        // Codes such as 536365 and C536379 share a column without either being a slip.
        if (words > numbers || (words > 0 && table.Columns.IsIdLike(column)))
        {
            if (numbers > 0 && !table.Columns.IsIdLike(column))
            {
                warnings.Add($"{table.Name}: {table.Columns.Describe(column)} was set aside as text, though " +
                    $"{numbers} of its {numbers + words} values are numbers. Correct the others if it is a feature.");
            }
            if (HoldsVectors(table, column, tally))
                warnings.Add(VectorsComplaint(table, column));
            return LooksLikeDate(tally[column, CellKind.Text]?.Text) ? SetAsideReason.Date : SetAsideReason.Text;
        }
        if (scan.Numbers[column] is not { } kept)
            return null;

        var values = kept.AsSpan(0, scan.Lines.Count);
        if (table.Columns.IsDateLike(column) && AreAll(values, IsDateNumber))
            return SetAsideReason.Date;
        if (!table.Columns.IsIdLike(column) || table.Width == 1 || !AreAll(values, double.IsInteger))
            return null;
        if (Ascend(values) || Ascend(Sorted(values)))
            return SetAsideReason.Id;
        warnings.Add($"{table.Name}: {table.Columns.Describe(column)} is named like an id, but its values repeat, " +
            "so it is a feature. Leave it out with --ignore if it is not one.");
        return null;
    }

    /// <summary>Whether the column's first text is a list of numbers, as pandas writes embeddings.</summary>
    public static bool HoldsVectors(Table table, int column, Tally tally) => table is TextTable
        && tally[column, CellKind.Text]?.Text is ['[', .. var list, ']'] && list.AsSpan().ContainsAny(", ")
        && list.AsSpan().ContainsAnyInRange('0', '9') && list.All("0123456789+-.eE, \r\n".Contains);

    public static string VectorsComplaint(Table table, int column) =>
        $"{table.Name}: {table.Columns.Describe(column)} holds lists of numbers, which count as text here. To " +
        "cluster them, give each number a column, or save the table as Parquet or JSON Lines.";

    /// <summary>Missing values do not count, and there must be some other.</summary>
    private static bool AreAll(ReadOnlySpan<double> values, Func<double, bool> test)
    {
        var any = false;
        foreach (var value in values)
        {
            if (!double.IsNaN(value) && !(any = test(value)))
                return false;
        }
        return any;
    }

    private static bool Ascend(ReadOnlySpan<double> values)
    {
        var previous = double.NegativeInfinity;
        foreach (var value in values)
        {
            // Beyond 2^53, different ids may round to the same double.
            if (value <= previous && Math.Abs(value) < 1L << 53)
                return false;
            previous = double.IsNaN(value) ? previous : value;
        }
        return true;
    }

    private static double[] Sorted(ReadOnlySpan<double> values)
    {
        var sorted = values.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>A spreadsheet's count of days, Unix time in any unit, or 20040310.</summary>
    private static bool IsDateNumber(double value) => value is (>= 10_000 and < 80_000) or >= 1e8
        || (value is >= 18000101 and <= 22001231 && value % 100 is >= 1 and <= 31 && value % 10000 is > 100 and < 1300);

    /// <summary>Digits in groups, as in 2004-03-10 and 18:00, or beside a month's name.</summary>
    private static bool LooksLikeDate(string? text)
    {
        if (text is null || text.Length > 40 || !text.AsSpan().ContainsAnyInRange('0', '9'))
            return false;
        var (numbers, hasMonth) = (0, false);
        foreach (var part in text.ToLowerInvariant().Split(['-', '/', '.', ':', ' ', ',']))
        {
            numbers += part.Length is > 0 and <= 4 && !part.AsSpan().ContainsAnyExceptInRange('0', '9') ? 1 : 0;
            hasMonth |= part.Length >= 3 && "jan feb mar apr may jun jul aug sep oct nov dec".Contains(part[..3]);
        }
        return hasMonth ? numbers > 0 : numbers >= (text.Contains(':') ? 2 : 3) && char.IsAsciiDigit(text[0]);
    }
}
