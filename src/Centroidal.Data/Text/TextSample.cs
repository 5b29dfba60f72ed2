using System.Text;

namespace Centroidal.Data;

/// <summary>The first records of a text file under the separator that suits them best.</summary>
internal sealed class TextSample
{
    private const int MostRows = 1000, FewestRows = 6, EnoughBytes = 1 << 15;

    private TextSample(Source source, Dialect dialect, TextPosition start, bool guessComments, FitContext context)
    {
        Dialect = dialect;
        using var reader = new RecordReader(source, dialect, start, source.Length);
        long bytes = 0;
        var at = start;
        while (Rows.Count < MostRows && (Rows.Count < FewestRows || bytes < EnoughBytes) && reader.Next())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var (record, from) = (reader.Record.ToArray(), at);
            at = reader.Position;
            if (dialect.IsBlank(record))
                continue;
            var row = new SampleRow(record, dialect, from, at, source.Name);
            if (dialect.StartsComment(record) && !(guessComments && MayBeData(row)))
            {
                LastOpeningComment = Rows.Count == 0 ? row : LastOpeningComment;
                continue;
            }
            Rows.Add(row);
            reader.Width = row.Count;
            bytes += record.Length;
        }
        Width = CommonWidth(Rows);
    }

    public Dialect Dialect { get; }

    /// <summary>The records that are not blank or comments.</summary>
    public List<SampleRow> Rows { get; } = [];

    /// <summary>The comment just above the rows, where NumPy and others put the header.</summary>
    public SampleRow? LastOpeningComment { get; }

    /// <summary>The number of cells in the rows that hold most of the numbers.</summary>
    public int Width { get; }

    private bool HasHeader => Rows is [{ Numbers: 0, ListBytes: 0 } first, ..] && first.Count == Width;

    private bool IsHeadedGrid => HasHeader && Rows.TrueForAll(row => row.Count == Width);

    public static TextSample Take(Utf8Source text, ReadOptions options, bool worksheet, FitContext context)
    {
        var source = text.Source;
        var dialect = new Dialect(Dialect.None, Encoding.UTF8.GetBytes(options.Comment ?? "#"))
        {
            CountsRecords = worksheet,
            Marks = options.MissingValues,
            Quote = options.Quote switch
            {
                null => (byte)'"',
                "" => Dialect.None,
                [var mark] when "\"'`~^|".Contains(mark) && mark != options.Separator => (byte)mark,
                var other => throw new ClusteringException(DiagnosticCode.InvalidOption,
                    $"{Wording.Quote(other)} cannot surround cells. Give {ReadSettings.Quote} one of \" ' ` ~ ^ |."),
            },
        };
        var start = SkipOpening(text, dialect, options.SkipLines ?? 0, out var declared);
        if ((options.Separator ?? declared) is { } given)
        {
            if (!char.IsAscii(given) || char.IsAsciiLetterOrDigit(given) || given is '"' or '\r' or '.' or '-' or '+')
            {
                throw new ClusteringException(DiagnosticCode.InvalidOption,
                    $"{Wording.Quote(given.ToString())} cannot separate cells. Give {ReadSettings.Separator} a " +
                    $"comma, semicolon, tab, space or other ASCII punctuation.");
            }
            return Cut((byte)given);
        }

        var opening = new byte[Math.Min(source.Length - start.Offset, 1 << 20)];
        using (var stream = source.Open(start.Offset))
            source.Fill(stream, opening);
        if (OfLists("\n["u8, Dialect.None) is { } bare)
            return bare;
        if (OfLists([(byte)'\n', dialect.Quote, (byte)'['], dialect.Quote) is { } quoted)
            return quoted;
        TextSample? best = null;
        ClusteringException? refusal = null;
        foreach (var separator in "\t;,| "u8)
        {
            if (separator == options.DecimalMark
                || !opening.AsSpan().ContainsAny(separator, separator == ' ' ? (byte)'\t' : separator))
            {
                continue;
            }
            try
            {
                var sample = Cut(separator);
                // Spaces that split the rows but not their header lie within cells.
                if (separator == Dialect.Spaces && best is { IsHeadedGrid: true }
                    && !sample.HasHeader)
                {
                    continue;
                }
                best = sample.Score() > (best?.Score() ?? 0) ? sample : best;
            }
            catch (ClusteringException error)
            {
                // Quotes that pair up under the right separator may not under a wrong one.
                refusal ??= error;
            }
        }
        return refusal is not null && (best is null || best.Rows.TrueForAll(row => row.Numbers == 0))
            ? throw refusal
            : best ?? Cut(Dialect.None);

        // A file of one list a line would otherwise be cut at the separators within its lists.
        TextSample? OfLists(ReadOnlySpan<byte> lineStart, byte quote)
        {
            if (opening.AsSpan().IndexOf(lineStart) < 0)
                return null;
            try
            {
                var lines = new TextSample(source, dialect with { Quote = quote }, start, true, context);
                return lines.Rows is [.., { ListBytes: > 0 } last] && NumberList.IsBracketed(last[0]) ? lines : null;
            }
            catch (ClusteringException)
            {
                // Other cells follow the quoted ones.
                return null;
            }
        }

        TextSample Cut(byte separator) =>
            new(source, dialect with { Separator = separator }, start, options.Comment is null, context);
    }

    /// <summary>
    /// Whether a line that starts with # may be a row all the same, as "#FF0000,3,4" and "#N/A,3,4" are.
    /// </summary>
    public static bool MayBeData(SampleRow row) => Notation.IsSpreadsheetError(row[0])
        || (row.Numbers > 0 && row[0] is [_, not ((byte)' ' or (byte)'\t' or (byte)'#'), ..]);

    /// <summary>
    /// Skips <see cref="ReadOptions.SkipLines"/> lines, and then Excel's "sep=;" line if there is one.
    /// </summary>
    private static TextPosition SkipOpening(Utf8Source text, Dialect dialect, int lines, out char? declared)
    {
        Require.AtLeast(lines, 0, "The number of lines to skip");
        var quote = dialect.CountsRecords ? dialect.Quote : Dialect.None;
        var byLine = dialect with { Separator = (byte)',', Quote = quote };
        using var reader = new RecordReader(text.Source, byLine, new TextPosition(text.Start, 1), text.Source.Length);
        while (lines > 0 && reader.Next())
            lines--;
        var start = reader.Position;
        declared = reader.Next() && reader.Record.Length == 5 && Ascii.EqualsIgnoreCase(reader.Record[..4], "sep="u8)
            ? (char)reader.Record[4]
            : null;
        return declared is null ? start : reader.Position;
    }

    private static int CommonWidth(List<SampleRow> rows)
    {
        var weights = new Dictionary<int, int>();
        int best = 0, bestWeight = 0;
        foreach (var row in rows)
        {
            weights.TryGetValue(row.Count, out var weight);
            weights[row.Count] = weight += 1 + row.Numbers;
            if (weight > bestWeight)
                (best, bestWeight) = (row.Count, weight);
        }
        // A header and a first row that agree are the table, however many short rows follow.
        return rows is [{ Numbers: 0 } header, { Numbers: > 0 } first, ..] && header.Count == first.Count
            && header.Filled > best ? header.Count : best;
    }

    /// <summary>
    /// Scores this sample's separator. The right one leaves the most bytes in numbers, and rows of one length.
    /// </summary>
    private double Score()
    {
        double numberBytes = 0, regular = 0, split = 0;
        var bySpaces = Dialect.Separator == Dialect.Spaces;
        // A wrong separator leaves runs of numbers that look like lists, so lists count only with other evidence.
        var areListsLikely = HasHeader || Dialect.Separator == ',';
        foreach (var row in Rows)
        {
            var hasLists = !bySpaces && (areListsLikely || row.Record.Contains((byte)'['));
            numberBytes += row.NumberBytes + (hasLists ? row.ListBytes : 0);
            regular += row.Count == Width ? 1 : 0;
            split += row.Filled > 1 || (row.Count > 1 && row.Record.IndexOfAny(",;"u8) == row[0].Length) ? 1 : 0;
        }
        if (Width < 2 || split == 0 || (bySpaces && numberBytes == 0)
            || (numberBytes == 0 && 2 * regular <= Rows.Count))
            return 0;
        // Only the header tells whether "Store 1,2" splits at the comma or the space.
        var header = Rows.FindIndex(row => row.Numbers > 0 && row.Count == Width) - 1;
        return (numberBytes + 1) * regular / Rows.Count * (header >= 0 && Rows[header].Count != Width ? 0.25 : 1);
    }
}
