namespace Centroidal.Data;

/// <summary>Tells features from text, dates and ids, for the columns that the user said nothing about.</summary>
internal static class ColumnTypeInference
{
    /// <summary>Fewer values than this may all look like dates by chance.</summary>
    private const int FewestDates = 5;

    /// <summary>
    /// Why the column is not a feature, or null if it is one. A column of numbers with a few words stays a feature, so
    /// that the words are reported as errors.
    /// </summary>
    public static SetAsideReason? ReasonToSetAside(
        Table table, int column, ColumnProfile profile, TableScan scan, List<Diagnostic> warnings)
    {
        var (numbers, words) = (profile.Numbers(column), profile.Words(column));
        if (numbers + words == 0 && profile.Rows > 0)
            return SetAsideReason.Empty;
        // A column named like an id may mix codes such as 536365 and C536379, and neither is a mistake.
        if (words > numbers || (words > 0 && IsKey(table, column)))
        {
            if (numbers > 0 && !IsKey(table, column))
            {
                warnings.Add(new(DiagnosticCode.Skipped,
                    $"{table.Name}: {table.Columns.Describe(column)} was set aside as text, though {numbers} of its " +
                    $"{numbers + words} values are numbers. Correct the others if it is a feature."));
            }
            if (HoldsVectors(table, column, profile))
                warnings.Add(VectorsAsText(table, column));
            else if (numbers == 0 && !IsKey(table, column) && NumbersInText.AreAmounts(table, column))
                warnings.Add(AmountsAsText(table, column));
            return Dates.IsDateText(profile[column, CellKind.Text]?.Text) ? SetAsideReason.Date : SetAsideReason.Text;
        }

        var values = scan.Numbers[column] is { } kept ? kept.AsSpan(0, scan.Lines.Count) : [];
        if (table.Columns.IsDateLike(column) && AreAll(values, Dates.MayBeDate))
            return SetAsideReason.Date;
        if (table.Width > 1 && table.Columns.IsCodeLike(column) && AreAll(values, IsCode))
            return SetAsideReason.Id;
        if (!table.Columns.IsIdLike(column) || table.Width == 1 || !AreAll(values, double.IsInteger))
        {
            if (table is DelimitedTable text && ResembledDates(text, column) is { } dates)
            {
                warnings.Add(new(DiagnosticCode.Doubtful,
                    $"{table.Name}: {table.Columns.Describe(column)} is a feature, but its values could be dates, " +
                    $"written as {dates}. Leave it out with {ReadSettings.Ignore} if they are."));
            }
            return null;
        }
        if (AreDistinct(values))
            return SetAsideReason.Id;
        warnings.Add(new(DiagnosticCode.Doubtful,
            $"{table.Name}: {table.Columns.Describe(column)} is named like an id, but its values repeat, so it is a " +
            $"feature. Leave it out with {ReadSettings.Ignore} if it is not one."));
        return null;
    }

    /// <summary>Whether the column's name may make it an id or a date, which its values must then confirm.</summary>
    public static bool NeedsValues(Table table, int column) => IsKey(table, column) || table.Columns.IsDateLike(column);

    /// <summary>Whether the column's first text is a list of numbers, as pandas writes embeddings.</summary>
    /// <remarks>A few whole numbers without brackets are more likely a telephone number.</remarks>
    public static bool HoldsVectors(Table table, int column, ColumnProfile profile) =>
        table is DelimitedTable && profile[column, CellKind.Text] is { } first
        && System.Text.Encoding.UTF8.GetBytes(first.Text) is var list
        && (NumberList.IsLikely(list)
            || (list is [>= (byte)'1' and <= (byte)'9', ..] && NumberList.Parse(list, []) > 4));

    public static Diagnostic VectorsAsText(Table table, int column) => new(DiagnosticCode.Skipped,
        $"{table.Name}: {table.Columns.Describe(column)} holds lists of numbers, which were taken for text because " +
        $"they are short or differ in length. If they are the vectors, name the column with {ReadSettings.Field}.");

    public static Diagnostic AmountsAsText(Table table, int column) => new(DiagnosticCode.Skipped,
        $"{table.Name}: {table.Columns.Describe(column)} was set aside as text, though it holds numbers such as " +
        $"{Wording.Quote(table.FirstTexts[column]![0])}. To cluster them, list it in {ReadSettings.Columns}.");

    /// <summary>Whether whole numbers never repeat. They must if they outnumber their range.</summary>
    public static bool AreDistinct(ReadOnlySpan<double> values)
    {
        double low = double.MaxValue, high = double.MinValue, count = 0;
        foreach (var value in values)
        {
            if (Math.Abs(value) < 1L << 53)
                (low, high, count) = (Math.Min(low, value), Math.Max(high, value), count + 1);
        }
        return Ascend(values) || ((count == 0 || count <= high - low + 1) && Ascend(Sorted(values)));
    }

    /// <summary>Postal codes and telephone numbers have three digits or more.</summary>
    private static bool IsCode(double value) => double.IsInteger(value) && value is >= 100 or 0;

    private static bool IsKey(Table table, int column) =>
        table.Columns.IsIdLike(column) || table.Columns.IsCodeLike(column);

    /// <summary>The one way of writing dates that all the sampled numbers fit, if there is one.</summary>
    private static string? ResembledDates(DelimitedTable table, int column)
    {
        var (dates, count) = ((string?)null, 0);
        foreach (var row in table.Layout.Body)
        {
            if (!Notation.HasValue(table.Notation.Classify(row[column], out var value)))
                continue;
            if (Dates.Resembled(value) is not { } fitted || fitted != (dates ??= fitted))
                return null;
            count++;
        }
        return count >= FewestDates ? dates : null;
    }

    /// <summary>Whether there is a value other than NaN, and all such values pass the test.</summary>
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
}
