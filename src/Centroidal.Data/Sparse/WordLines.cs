using System.Globalization;
using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>Reads plain text a line at a time, and each line as words between spaces or tabs.</summary>
internal sealed class WordLines(Source source, CancellationToken cancellation) : IDisposable
{
    private readonly Stream stream = source.Open();
    private byte[] buffer = new byte[1 << 16];

    // The rest of this line is buffer[at..end]; later lines lie in buffer[next..filled].
    private int at, end, next, filled;
    private bool isDrained;

    /// <summary>The current line's number, from 1.</summary>
    public long Line { get; private set; }

    public static bool TryNumber(ReadOnlySpan<byte> word, out double value) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static bool TryWhole(ReadOnlySpan<byte> word, out long value) =>
        long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out value);

    /// <summary>Moves to the next line that holds more than blanks before any comment.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Next(char? comment)
    {
        while (NextLine())
        {
            if (Line == 1 && buffer.AsSpan(at..end).StartsWith("\uFEFF"u8))
                at += 3;
            if (comment is { } mark && buffer.AsSpan(at..end).IndexOf((byte)mark) is >= 0 and var place)
                end = at + place;
            if (buffer.AsSpan(at..end).ContainsAnyExcept(" \t"u8))
                return true;
        }
        return false;
    }

    /// <summary>The line's next word, or nothing.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<byte> Word()
    {
        while (at < end && buffer[at] is (byte)' ' or (byte)'\t')
            at++;
        var first = at;
        while (at < end && buffer[at] is not ((byte)' ' or (byte)'\t'))
            at++;
        return buffer.AsSpan(first..at);
    }

    /// <summary>An error about a word of the current line, which is not what was expected there.</summary>
    public ClusteringException Fault(ReadOnlySpan<byte> word, string expected) => new(DiagnosticCode.UnreadableFile,
        $"{source.Name}, line {Line}: expected {expected}, but found " +
        $"{(word.IsEmpty ? "no more" : Wording.Quote(TextEncoding.Decode(word)))}. Correct it.");

    public void Dispose() => stream.Dispose();

    [MethodImpl(Compile.Hot)]
    private bool NextLine()
    {
        int length;
        // A carriage return is judged only once the byte after it is known.
        while (((length = buffer.AsSpan(next..filled).IndexOfAny("\r\n"u8)) < 0 || next + length + 1 == filled)
            && !isDrained)
        {
            Refill();
        }
        if (next == filled)
            return false;
        (at, end) = (next, length < 0 ? filled : next + length);
        next = Math.Min(filled, end + (buffer.AsSpan(end..filled).StartsWith("\r\n"u8) ? 2 : 1));
        Line++;
        return true;
    }

    private void Refill()
    {
        cancellation.ThrowIfCancellationRequested();
        buffer.AsSpan(next..filled).CopyTo(buffer);
        (filled, next) = (filled - next, 0);
        if (filled >= Limits.LineBytes)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{source.Name}, line {Line + 1} is above the limit of 64 MB. Check that the file is text.");
        }
        if (filled == buffer.Length)
            Array.Resize(ref buffer, 2 * filled);
        var read = stream.Read(buffer.AsSpan(filled));
        (filled, isDrained) = (filled + read, read == 0);
    }
}
