namespace Centroidal.Data;

/// <summary>Finds the decimal mark and the digit grouping from the cells that can be read in only one way.</summary>
internal static class NotationDetector
{
    public static Notation Detect(
        IEnumerable<SampleRow> rows, byte separator, ReadOptions options, Table table, List<string> warnings)
    {
        Check(options);
        var mark = options.DecimalMark ?? options.Grouping switch { "." => ',', "," => '.', _ => (char?)null };
        if (mark is null && table.Format == DataFormat.Excel)
            return new Notation('.', GroupMarks(options) ?? Notation.SafeMarks);
        mark ??= Vote(rows, separator, options, table, warnings);
        // With nothing to go by, a later "1,234" must be refused and not taken for a thousand.
        return new Notation(mark ?? '.', GroupMarks(options) ?? mark switch
        {
            '.' => Notation.Point.GroupMarks,
            ',' => Notation.Comma.GroupMarks,
            _ => Notation.SafeMarks,
        });
    }

    private static string? GroupMarks(ReadOptions options) => options.Grouping switch
    {
        " " => Notation.Spaces,
        "'" => "'\u2019",
        var other => other,
    };

    private static void Check(ReadOptions options)
    {
        if (options.DecimalMark is not (null or '.' or ','))
            throw new ClusteringException("The decimal mark must be a point or a comma. Correct --decimal.");
        if (options.Grouping is not (null or "" or "," or "." or "'" or "_" or " ")
            || (options.Grouping is [var group] && group == options.DecimalMark))
        {
            throw new ClusteringException("Digits are grouped by a comma, point, apostrophe, underscore or space, " +
                "and not by the decimal mark. Correct --grouping.");
        }
    }

    private static char? Vote(
        IEnumerable<SampleRow> rows, byte separator, ReadOptions options, Table table, List<string> warnings)
    {
        int points = 0, commas = 0, doubtfulColumn = 0;
        SampleRow? doubtful = null;
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Count && points + commas < 2000; column++)
            {
                var cell = row[column];
                if (!row.IsNumber(column) || !cell.ContainsAny((byte)'.', (byte)','))
                    continue;
                var byPoint = Notation.HasValue(Notation.Point.Classify(cell, out _));
                var byComma = Notation.HasValue(Notation.Comma.Classify(cell, out _));
                points += byPoint && !byComma ? 1 : 0;
                commas += byComma && !byPoint ? 1 : 0;
                if (byPoint && byComma && (doubtful is null || (cell.Contains((byte)',') && !HasComma())))
                    (doubtful, doubtfulColumn) = (row, column);
            }
        }
        if (points + commas > 0)
            return commas > points ? ',' : '.';
        if (doubtful is null)
            return null;
        if (options.Grouping is not null)
            return HasComma() ? ',' : '.';

        var doubt = $"{table.Name}, {table.Place(doubtful.Start.Line)}, column {doubtfulColumn + 1}: " +
            $"{Wording.Quote(doubtful.Text(doubtfulColumn).Trim())} may be a fraction or a number with grouped digits";
        if (separator == ';' || (HasComma() && separator != ','))
            throw new ClusteringException($"{doubt}. Name the decimal mark with --decimal . or --decimal ,");
        if (HasComma() || separator is (byte)'\t' or (byte)'|')
            warnings.Add($"{doubt}. The decimal mark was taken to be a point; if it is a comma, use --decimal ,");
        return '.';

        bool HasComma() => doubtful![doubtfulColumn].Contains((byte)',');
    }
}
