namespace Centroidal.Data;

/// <summary>Finds the decimal mark and the digit grouping from the cells that can be read in only one way.</summary>
internal static class NotationDetector
{
    public static Notation Detect(
        List<SampleRow> rows, byte separator, ReadOptions options, Table table, List<Diagnostic> warnings)
    {
        Check(options);
        var mark = GivenMark(options);
        if (mark is null && (mark = Vote(rows, separator, options, table, warnings)) is { } voted)
            RefuseLikelyThousands(rows, voted, table);
        return Of(mark, options);
    }

    /// <summary>The notation of one column's texts.</summary>
    public static Notation Detect(List<byte[]> cells, ReadOptions options)
    {
        Check(options);
        var lead = cells.Sum(cell => (Notation.HasValue(Notation.Point.Classify(cell, out _)) ? 1 : 0)
            - (Notation.HasValue(Notation.Comma.Classify(cell, out _)) ? 1 : 0));
        return Of(GivenMark(options) ?? (lead == 0 ? null : lead > 0 ? '.' : ','), options);
    }

    private static char? GivenMark(ReadOptions options) =>
        options.DecimalMark ?? options.Grouping switch { "." => ',', "," => '.', _ => null };

    private static Notation Of(char? mark, ReadOptions options)
    {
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
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The decimal mark must be a point or a comma. Correct {ReadSettings.DecimalMark}.");
        }
        if (options.Grouping is not (null or "" or "," or "." or "'" or "_" or " ")
            || (options.Grouping is [var group] && group == options.DecimalMark))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Digits are grouped by a comma, point, apostrophe, underscore or space, and not by the decimal " +
                $"mark. Correct {ReadSettings.Grouping}.");
        }
    }

    /// <summary>
    /// Refuses a column such as 950 and 1.360, where the mark probably groups thousands whatever the other columns
    /// suggest: a program that keeps the last zero of 1.360 would also have written 950.000.
    /// </summary>
    private static void RefuseLikelyThousands(List<SampleRow> rows, char mark, Table table)
    {
        for (var column = 0; column < table.Width; column++)
        {
            SampleRow? padded = null;
            bool hundreds = false, fractions = false;
            for (var i = 0; i < rows.Count && !fractions; i++)
            {
                var cell = rows[i][column];
                var at = rows[i].IsNumber(column) ? cell.IndexOf((byte)mark) : -1;
                hundreds |= at < 0 && rows[i].Whole(column) is >= 100 and < 1000;
                fractions = at >= 0 && (at != cell.Length - 4 || at is 0 or > 4 || cell[0] == '0');
                padded ??= at >= 0 && cell[^1] == '0' ? rows[i] : null;
            }
            if (hundreds && !fractions && padded is not null)
                throw Ambiguous(Doubt(table, padded, column));
        }
    }

    private static ClusteringException Ambiguous(string doubt) => new(DiagnosticCode.UnreadableFile,
        $"{doubt}. Name the decimal mark with {ReadSettings.DecimalMark.To("'.'")} or " +
        $"{ReadSettings.DecimalMark.To("','")}.");

    private static string Doubt(Table table, SampleRow row, int column) =>
        $"{table.Name}, {table.Place(row.Start.Line)}, column {column + 1}: " +
        $"{Wording.Quote(row.Text(column).Trim())} may be a fraction or a number with grouped digits";

    private static char? Vote(
        List<SampleRow> rows, byte separator, ReadOptions options, Table table, List<Diagnostic> warnings)
    {
        int points = 0, commas = 0, doubtfulColumn = 0;
        SampleRow? doubtful = null;
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Count && points + commas < 2000; column++)
            {
                var cell = row[column];
                // A worksheet's true numbers say nothing of how its text spells them.
                if (!row.IsNumber(column) || !cell.ContainsAny((byte)'.', (byte)',')
                    || (table.Format == DataFormat.Excel && !row.IsQuoted(column)))
                {
                    continue;
                }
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

        var doubt = Doubt(table, doubtful, doubtfulColumn);
        if (separator == ';' || (HasComma() && separator != ','))
            throw Ambiguous(doubt);
        if (HasComma() || separator is (byte)'\t' or (byte)'|')
        {
            warnings.Add(new(DiagnosticCode.Guessed,
                $"{doubt}. The decimal mark was taken to be a point; if it is a comma, use " +
                $"{ReadSettings.DecimalMark.To("','")}."));
        }
        return '.';

        bool HasComma() => doubtful![doubtfulColumn].Contains((byte)',');
    }
}
