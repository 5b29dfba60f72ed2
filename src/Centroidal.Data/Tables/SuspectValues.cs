namespace Centroidal.Data;

/// <summary>
/// Notes on numbers that were clustered but may not be measurements: a closing row that sums up the others, a column
/// that counts the rows or holds keys, and a code for missing values. None is certain, so none changes the data.
/// </summary>
internal static class SuspectValues
{
    private const int FewestRows = 10, SampleCells = 500_000;

    public static void Note(Table table, ColumnPlan plan, Points points, ReadOptions options, CellChecks checks)
    {
        if (table is ArrayTable || table.Vector is not null || points.Dimensions == 0 || options.HoldsDistances)
            return;
        if (table is DelimitedTable && checks.SummaryRows == 0 && LastRowSummary(points) is { } summary)
        {
            checks.Warnings.Add(new(DiagnosticCode.Doubtful,
                $"{table.Name}: the last row is the {summary} of the rows above it, and was clustered with them. " +
                $"Remove it if it is a row of {(summary == "sum" ? "totals" : "averages")}."));
        }
        var (code, coded) = (0.0, new List<string>());
        for (var feature = 0; feature < points.Dimensions && points.Count >= FewestRows; feature++)
        {
            var column = plan.Features[feature];
            if (options is { Columns: null, ModelColumns: null } && points.Dimensions > 1
                && KeyEvidence(table, column, points, feature) is { } evidence)
            {
                var ignore = ReadSettings.Ignore.To(column + 1);
                checks.Warnings.Add(new(DiagnosticCode.Doubtful,
                    $"{table.Name}: {table.Columns.Describe(column)} {evidence}, and is a feature. If it is an id or " +
                    $"a code, use {ignore}."));
            }
            var found = MissingCode(points, feature);
            if (!double.IsNaN(found) && (coded.Count == 0 || found == code))
            {
                code = found;
                coded.Add(table.Columns[column]);
            }
        }
        if (coded.Count > 0)
        {
            var text = ExternalReader.Text(code);
            checks.Warnings.Add(new(DiagnosticCode.Doubtful,
                $"{table.Name}: {text} lies far from the other values of {Wording.QuoteList(coded)}, and looks like " +
                $"a code for missing. If it is one, use {ReadSettings.MissingValues.To(text)} with " +
                $"{ReadSettings.Missing.To(MissingCells.Drop)} or {ReadSettings.Missing.To(MissingCells.Mean)}."));
        }
    }

    private static string? LastRowSummary(Points points)
    {
        var last = points.Count - 1;
        bool isSum = last >= 5, isMean = last >= FewestRows && points.Dimensions > 1;
        bool varies = false, anyNonZero = false;
        for (var column = 0; (isSum || isMean) && column < points.Dimensions; column++)
        {
            double sum = 0, low = double.MaxValue, high = double.MinValue, value = points[last, column];
            for (var row = 0; row < last; row++)
            {
                var cell = points[row, column];
                (sum, low, high) = (sum + cell, cell < low ? cell : low, cell > high ? cell : high);
            }
            isSum &= Math.Abs(sum - value) <= 1e-6 * Math.Abs(sum);
            // A mean is usually rounded, to a small share of its own size and of its column's range.
            isMean &= Math.Abs((sum / last) - value) <= Math.Min(0.01 * Math.Abs(value), 0.002 * (high - low)) + 1e-12;
            (varies, anyNonZero) = (varies || high > low, anyNonZero || sum != 0);
        }
        return isSum && anyNonZero ? "sum" : isMean && varies && anyNonZero ? "mean" : null;
    }

    private static string? KeyEvidence(Table table, int column, Points points, int feature)
    {
        var (first, row) = (points[0, feature], 0);
        if (!double.IsInteger(first))
            return null;
        if (table is DelimitedTable text && text.Layout.Body.Exists(cells => cells.IsPadded(column)))
            return "has leading zeros";
        var step = points[1, feature] < first ? -1 : 1;
        while (row < points.Count && points[row, feature] == first + (step * row))
            row++;
        if (row == points.Count && Math.Abs(first) < 1L << 53)
            return "counts the rows";

        var values = new double[Math.Min(points.Count, 1000)];
        double low = first, high = first;
        for (row = 0; row < values.Length; row++)
        {
            if (!double.IsInteger(values[row] = points[row, feature]))
                return null;
            (low, high) = (Math.Min(low, values[row]), Math.Max(high, values[row]));
        }
        if (table.Columns.MayBeCode(column) && !table.Columns.IsIdLike(column))
            return "is named like a code";
        // Keys are distinct, and are either packed closely or long numbers of one length.
        var isPacked = high - low < 1.2 * points.Count && points.Count >= 3 * FewestRows;
        if (!isPacked && !(low >= 1e7 && Math.Floor(Math.Log10(low)) == Math.Floor(Math.Log10(high))))
            return null;
        return ColumnTypeInference.AreDistinct(values) ? "holds whole numbers that never repeat" : null;
    }

    /// <summary>
    /// The column's lowest or highest value, if it is spelled like a code and a wide gap parts it from the rest; or
    /// NaN. Codes are negative whole numbers in a column that is otherwise not negative, nines such as 999 or -99.9,
    /// negative hundreds, and the ends of a 16-bit integer's range.
    /// </summary>
    private static double MissingCode(Points points, int feature)
    {
        var step = (int)Math.Max(1, (long)points.Count * points.Dimensions / SampleCells);
        double low = double.MaxValue, high = double.MinValue;
        for (long row = 0; row < points.Count; row += step)
        {
            var value = points[(int)row, feature];
            (low, high) = (value < low ? value : low, value > high ? value : high);
        }
        return low < 0 && (double.IsInteger(low) || IsNines(-low)) && StandsApart(low) ? low
            : IsNines(high) && StandsApart(high) ? high
            : double.NaN;

        bool StandsApart(double code)
        {
            double least = double.MaxValue, most = double.MinValue, count = 0;
            for (long row = 0; row < points.Count; row += step)
            {
                if (points[(int)row, feature] is var value && value == code)
                    count++;
                else
                    (least, most) = (Math.Min(least, value), Math.Max(most, value));
            }
            var (gap, range) = (code < 0 ? least - code : code - most, most - least);
            var isSpelledSo = IsNines(Math.Abs(code)) || code % 100 == 0;
            return range > 0 && gap > 1 && count > (isSpelledSo && Math.Abs(code) > 100 ? 0 : 1)
                && (code < 0 && least >= 0 ? gap > 0.1 * range : isSpelledSo && gap > 0.5 * range);
        }
    }

    private static bool IsNines(double value)
    {
        var power = Math.Pow(10, Math.Ceiling(Math.Log10(value)));
        return value is 32767 or 32768 or 65535
            || (value >= 99 && Math.Round(power - value, 3) is 1 or 0.1 or 0.01 or 0.001);
    }
}
