namespace Centroidal.Data;

/// <summary>Finds the notes below a table: lines without data that run to the end of the file.</summary>
internal static class Footer
{
    public const int MostBytes = 1 << 15;

    private const int MostLines = 100;

    /// <summary>The offset at which the notes start, or the file's length if there are none.</summary>
    public static long Start(DelimitedTable table)
    {
        var (source, first) = (table.Source, table.Layout.Start.Offset);
        var from = new TextPosition(Math.Max(first, source.Length - MostBytes), 1);
        using var reader = new RecordReader(source, table.Dialect, from, source.Length);
        var (start, lines, afterGap, afterData) = (source.Length, 0, false, false);
        try
        {
            // The first record may have been entered halfway.
            afterData = from.Offset > first && reader.Next();
            for (var offset = reader.Offset; reader.Next(); offset = reader.Offset)
            {
                var isBlank = table.Dialect.IsBlank(reader.Record);
                if (!isBlank && new SampleRow(reader.Record, table.Dialect, from, from, table.Name) is var row
                    && !table.Layout.IsComment(row))
                {
                    if (table.Layout.HoldsData(row))
                        (start, lines, afterData) = (source.Length, 0, true);
                    else if (lines > 0)
                        lines++;
                    else if (afterData && row.IsWord(0) && (afterGap || IsNote(row, table)))
                        (start, lines) = (offset, 1);
                }
                afterGap = isBlank;
            }
        }
        catch (ClusteringException)
        {
            // The reading began within a quoted cell, or met a fault that the rows' own reading will report.
            return source.Length;
        }
        return lines <= MostLines ? start : source.Length;
    }

    /// <summary>Whether a line is prose, and not a row that was cut short or has only its name filled in.</summary>
    private static bool IsNote(SampleRow row, DelimitedTable table)
    {
        var text = row.Text(0).Trim();
        return table.Layout.StartsOutOfPlace(row) || text is ['*' or '(' or '\u00A9' or '\u2020', ..]
            || (text.Contains(':') && !Dates.IsDateText(text)) || text.Count(' ') >= 4
            || text.Split(' ')[0].ToLowerInvariant() is "source" or "sources" or "note" or "notes";
    }
}
