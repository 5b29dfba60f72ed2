namespace Centroidal.Data;

/// <summary>Tells a first row of numbers that name the columns from a first row of data.</summary>
internal static class NumericHeader
{
    /// <summary>From this many columns on, a row of data is hardly ever sorted by chance.</summary>
    private const int ManyColumns = 10;

    /// <summary>Recognises years, the 0, 1, 2, ... that pandas writes, and scales such as wavelengths.</summary>
    /// <returns>The verdict, and what the row holds if the user should check it.</returns>
    public static (bool IsHeader, string? Holds) Detect(SampleRow row, List<SampleRow> below, bool[] numeric)
    {
        var hasCorner = numeric.Length > 1 && row[0].IsEmpty && below.TrueForAll(other => !other[0].IsEmpty);
        var columns = Array.FindAll(Numbering.Identity(numeric.Length),
            column => numeric[column] && !(column == 0 && (hasCorner || row.IsWord(0))));
        if (below.Count == 0 || columns.Length < (hasCorner ? 1 : 2))
            return (false, null);
        if (AreYears(row, columns) && !below.Exists(other => Array.TrueForAll(columns, c => IsYear(other, c))))
            return (true, hasCorner ? null : "years");
        if (!Counts(row, columns))
        {
            return below.Count >= 3 && IsScale(row, columns) && !below.Exists(other => IsScale(other, columns))
                ? (hasCorner || StandsApart(row, below, columns), "numbers in order, unlike the other rows")
                : (false, null);
        }
        if (hasCorner)
            return (true, null);
        var fractions = below.Count >= 3 && below.TrueForAll(other => Array.Exists(columns, c => other.Whole(c) < 0));
        var likePandas = columns.Length >= 3 && row.Whole(columns[0]) == 0;
        return (fractions && likePandas, fractions || likePandas ? "counting numbers" : null);
    }

    /// <summary>A heading such as "7.68E 01": digits with one decimal mark, and little else. Or null.</summary>
    public static string? SpoiledNumber(SampleRow header, bool[] numeric)
    {
        for (var column = 0; column < numeric.Length; column++)
        {
            if (!numeric[column] || !header.IsWord(column) || header[column].Count((byte)'.') != 1)
                continue;
            var name = header.Text(column).Trim();
            if (name.Count(char.IsAsciiDigit) > name.Length / 2 && !char.IsLetter(name[0]))
                return name;
        }
        return null;
    }

    private static bool IsYear(SampleRow row, int column) => row.Whole(column) is >= 1800 and <= 2200;

    private static bool AreYears(SampleRow row, int[] columns) => Array.TrueForAll(columns, c => IsYear(row, c))
        && columns.Select(row.Whole).Distinct().Count() == columns.Length;

    private static bool Counts(SampleRow row, int[] columns)
    {
        var counts = row.Whole(columns[0]) is 0 or 1;
        for (var i = 1; counts && i < columns.Length; i++)
            counts = row.Whole(columns[i]) == row.Whole(columns[0]) + i;
        return counts;
    }

    /// <summary>Whether the values rise or fall throughout: in equal steps, unless there are many.</summary>
    private static bool IsScale(SampleRow row, int[] columns)
    {
        if (columns.Length < 4)
            return false;
        var first = row.Value(columns[1]) - row.Value(columns[0]);
        for (var i = 2; i < columns.Length; i++)
        {
            var ratio = (row.Value(columns[i]) - row.Value(columns[i - 1])) / first;
            if (!(columns.Length >= ManyColumns ? double.IsFinite(ratio) && ratio > 0 : Math.Abs(ratio - 1) < 1e-6))
                return false;
        }
        return true;
    }

    /// <summary>Whether most values lie further outside their column than the column is wide.</summary>
    private static bool StandsApart(SampleRow row, List<SampleRow> below, int[] columns) =>
        columns.Length < 2 * columns.Count(column =>
        {
            var values = below.ConvertAll(other => other.Value(column)).FindAll(double.IsFinite);
            return values.Count > 0 && Math.Abs(row.Value(column) - ((values.Max() + values.Min()) / 2))
                > 1.5 * (values.Max() - values.Min());
        });
}
