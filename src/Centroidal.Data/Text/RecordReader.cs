using System.Buffers;

namespace Centroidal.Data;

/// <summary>A place in text between two records.</summary>
/// <param name="Offset">In bytes.</param>
/// <param name="Line">The number, from 1, of the line that starts there.</param>
internal sealed record TextPosition(long Offset, long Line);

/// <summary>Cuts UTF-8 text into records: lines, but for line ends within quoted cells. LF, CRLF and CR all end one.</summary>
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

    private bool AllRead => readOffset == endOffset;

    public bool Next()
    {
        while (true)
        {
            var text = buffer.AsSpan(next, filled - next);
            if (text.IsEmpty && AllRead)
                return false;
            var end = RecordEnd(text, out var innerLines);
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
        if (dialect.HasQuotes && text.IndexOf((byte)'"') is >= 0 and var quote)
            text = text[..quote];
        else if (text.Contains((byte)'\r') && !text.Contains((byte)'\n'))
            text = [];
        text = text[..(text.LastIndexOf((byte)'\n') + 1)];
        nextLine += CountLines(text);
        next += text.Length;
        return Next() || !text.IsEmpty;
    }

    public void Dispose()
    {
        stream.Dispose();
        Replace([]);
    }

    private static int CountLines(ReadOnlySpan<byte> text) =>
        text.Count((byte)'\n') + (text.Count((byte)'\r') is > 0 and var returns ? returns - text.Count("\r\n"u8) : 0);

    /// <summary>The index of the line end that closes the record, or -1 if the text runs out first.</summary>
    private int RecordEnd(ReadOnlySpan<byte> text, out int innerLines)
    {
        innerLines = 0;
        var at = text.IndexOfAny((byte)'\n', (byte)'\r', (byte)'"');
        if (at >= 0 && text[at] == '"' && (!dialect.HasQuotes || dialect.StartsComment(text)))
            return text.IndexOfAny((byte)'\n', (byte)'\r');
        while (at >= 0 && text[at] == '"')
        {
            if (StartsCell(text, at))
            {
                var closing = Dialect.ClosingQuote(text, at);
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
            var distance = text[++at..].IndexOfAny((byte)'\n', (byte)'\r', (byte)'"');
            at = distance < 0 ? -1 : at + distance;
        }
        return at;
    }

    private bool StartsCell(ReadOnlySpan<byte> text, int quote)
    {
        while (quote > 0 && !dialect.Separates(text[quote - 1]) && text[quote - 1] is (byte)' ' or (byte)'\t')
            quote--;
        return quote == 0 || dialect.Separates(text[quote - 1]);
    }

    private ClusteringException StrayQuote(int innerLines) => new(
        $"{source.Name}, line {nextLine + innerLines}: a cell opens with a quote that is not closed at its end. " +
        "Close it, or check that the file is not truncated.");

    private void Refill()
    {
        var pending = buffer.AsSpan(next, filled - next);
        if (pending.Length >= Limits.LineBytes)
        {
            throw new ClusteringException($"{source.Name}, line {nextLine}: the line is longer than the limit of " +
                $"{Limits.LineBytes >> 20} MB. Put each row on a line of its own, and check for an unclosed quote.");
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
