using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Data;

/// <summary>A place in text between two records.</summary>
/// <param name="Offset">In bytes.</param>
/// <param name="Line">The number, from 1, of the line that starts there.</param>
internal sealed record TextPosition(long Offset, long Line);

/// <summary>
/// Cuts UTF-8 text into records: lines, but for line ends within quoted cells. LF, CRLF and CR all end one.
/// </summary>
internal sealed class RecordReader(Source source, Dialect dialect, TextPosition from, long endOffset) : IDisposable
{
    private const int BufferBytes = 1 << 18;

    private readonly Stream stream = source.Open(from.Offset);
    private byte[] buffer = ArrayPool<byte>.Shared.Rent((int)Math.Clamp(endOffset - from.Offset, 1, BufferBytes));

    // The buffer holds [next, filled) that is still to be cut; the byte after that is at readOffset in the source.
    private int recordStart, recordLength, next, filled;
    private long readOffset = from.Offset, nextLine = from.Line;

    /// <summary>The current record without its line end; valid until the next.</summary>
    public ReadOnlySpan<byte> Record => buffer.AsSpan(recordStart, recordLength);

    public long Line { get; private set; }

    /// <summary>Where the next record starts.</summary>
    public TextPosition Position => new(Offset, nextLine);

    public long Offset => readOffset - filled + next;

    /// <summary>The cells that a row is expected to have, or 0 if that is not known.</summary>
    public int Width { get; set; } = dialect.Width;

    private bool AllRead => readOffset == endOffset;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Next()
    {
        while (true)
        {
            var text = buffer.AsSpan(next, filled - next);
            if (text.IsEmpty && AllRead)
                return false;
            var (end, innerLines) = (text.IndexOfAny((byte)'\n', (byte)'\r', dialect.Quote), 0);
            if (end >= 0 && text[end] is not ((byte)'\n' or (byte)'\r'))
                end = QuotedRecordEnd(text, end, out innerLines);
            // A CR that ends the buffer may be the first half of a CRLF.
            if (!AllRead && (end < 0 || end == text.Length - 1))
            {
                Refill();
                continue;
            }
            (recordStart, recordLength, Line) = (next, end < 0 ? text.Length : end, nextLine);
            next += end < 0 ? text.Length : end + (text[end..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1);
            nextLine += 1 + (dialect.CountsRecords ? 0 : innerLines);
            return true;
        }
    }

    /// <summary>Passes one or more records: all the buffered ones before the next quote, in one step.</summary>
    public bool Skip()
    {
        var text = buffer.AsSpan(next, filled - next);
        if (dialect.Quote != Dialect.None && text.IndexOf(dialect.Quote) is >= 0 and var quote)
            text = text[..quote];
        // A CR at the very end is left, since it may be half of a CRLF.
        text = text.TrimEnd((byte)'\r');
        text = text[..(text.LastIndexOfAny((byte)'\n', (byte)'\r') + 1)];
        nextLine += CountLines(text);
        next += text.Length;
        return Next() || !text.IsEmpty;
    }

    public void Dispose()
    {
        stream.Dispose();
        Replace([]);
    }

    private static int CountLines(ReadOnlySpan<byte> text)
    {
        var (feeds, returns) = (text.Count((byte)'\n'), text.Count((byte)'\r'));
        if (feeds == 0 || returns == 0)
            return feeds + returns;
        // A CRLF is one line end. As one 16-bit value at an even or an odd offset, it is counted many times faster.
        var pair = MemoryMarshal.Read<char>("\r\n"u8);
        return feeds + returns - MemoryMarshal.Cast<byte, char>(text).Count(pair)
            - MemoryMarshal.Cast<byte, char>(text[1..]).Count(pair);
    }

    /// <summary>From a record's first quote on, the index of its line end, or -1 if the text runs out first.</summary>
    private int QuotedRecordEnd(ReadOnlySpan<byte> text, int at, out int innerLines)
    {
        innerLines = 0;
        var lineEnd = text.IndexOfAny((byte)'\n', (byte)'\r');
        // Quotes that pair up within the line need no closer look.
        if (dialect.StartsComment(text) || (lineEnd >= 0 && text[..lineEnd].Count(dialect.Quote) % 2 == 0))
            return lineEnd;
        if (IsRowWithStrayQuote(text, lineEnd) is not { } isStray)
            return -1;
        if (isStray)
            return lineEnd;
        while (at >= 0 && text[at] == dialect.Quote)
        {
            if (StartsCell(text, at))
            {
                var closing = dialect.ClosingQuote(text, at);
                if (closing < 0)
                    return AllRead ? throw StrayQuote(innerLines) : -1;
                if (text[at..closing].ContainsAny((byte)'\n', (byte)'\r'))
                {
                    // Two unrelated quotes must not swallow the rows between them.
                    if (closing + 1 < text.Length && text[closing + 1] is var after
                        && !dialect.Separates(after) && after is not ((byte)'\n' or (byte)'\r' or (byte)' '))
                    {
                        throw StrayQuote(innerLines);
                    }
                    innerLines += CountLines(text[at..closing]);
                }
                at = closing;
            }
            var distance = text[++at..].IndexOfAny((byte)'\n', (byte)'\r', dialect.Quote);
            at = distance < 0 ? -1 : at + distance;
        }
        return at;
    }

    /// <summary>
    /// Whether a line with an unpaired quote is a whole row, and so is the next line, with numbers in the same columns.
    /// The quote is then part of its cell, as in a file that was written without quoting.
    /// </summary>
    /// <returns>Null if more text is needed to tell.</returns>
    private bool? IsRowWithStrayQuote(ReadOnlySpan<byte> text, int lineEnd)
    {
        if (dialect.CountsRecords)
            return false;
        var rest = lineEnd < 0 ? [] : text[lineEnd..].TrimStart("\r\n"u8);
        var nextEnd = rest.IndexOfAny((byte)'\n', (byte)'\r');
        if (nextEnd < 0 && !AllRead)
            return null;
        // Text between tabs or spaces is seldom quoted at all, so there less evidence will do.
        var isPlain = dialect.Separator is (byte)'\t' or Dialect.Spaces;
        // A part of the file ends where a record does.
        if (rest.IsEmpty && endOffset < source.Length)
            return true;
        var unquoted = dialect with { Quote = Dialect.None };
        var row = new SampleRow(lineEnd < 0 ? text : text[..lineEnd], unquoted, from, from, source.Name);
        if (row.Numbers == 0 || (row.Count != Width && !(isPlain && dialect.Width == 0 && Width <= 2 && row.Count > 1)))
            return false;
        if (rest.IsEmpty)
            return isPlain;
        var below = new SampleRow(nextEnd < 0 ? rest : rest[..nextEnd], unquoted, from, from, source.Name);
        var columns = Numbering.Identity(row.Count);
        return below.Count == row.Count && Array.Exists(columns, c => row.IsNumber(c) && below.IsNumber(c))
            && (isPlain || !Array.Exists(columns, c => row.IsWord(c) ? below.IsNumber(c) : below.IsWord(c)));
    }

    private bool StartsCell(ReadOnlySpan<byte> text, int quote)
    {
        while (quote > 0 && !dialect.Separates(text[quote - 1]) && text[quote - 1] is (byte)' ' or (byte)'\t')
            quote--;
        return quote == 0 || dialect.Separates(text[quote - 1]);
    }

    private ClusteringException StrayQuote(int innerLines) => new(DiagnosticCode.UnreadableFile,
        $"{source.Name}, line {nextLine + innerLines}: a cell opens with a quote that is not closed at its end. " +
        $"Close it, check that the file is not truncated, or use {ReadSettings.Quote.To("none")} if its cells are " +
        $"not quoted.");

    private void Refill()
    {
        var pending = buffer.AsSpan(next, filled - next);
        if (pending.Length >= Limits.LineBytes)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{source.Name}, line {nextLine}: the line is longer than the limit of {Limits.LineBytes >> 20} MB. " +
                $"Put each row on a line of its own, and check for an unclosed quote.");
        }
        var target = pending.Length > buffer.Length / 2 && buffer.Length < Limits.LineBytes
            ? ArrayPool<byte>.Shared.Rent(Math.Min(4 * buffer.Length, Limits.LineBytes))
            : buffer;
        pending.CopyTo(target);
        Replace(target);
        var count = (int)Math.Min(buffer.Length - pending.Length, endOffset - readOffset);
        source.Fill(stream, buffer.AsSpan(pending.Length, count));
        (next, filled, readOffset) = (0, pending.Length + count, readOffset + count);
    }

    private void Replace(byte[] replacement)
    {
        if (replacement != buffer && buffer.Length > 0)
            ArrayPool<byte>.Shared.Return(buffer);
        buffer = replacement;
    }
}
