using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Centroidal.Data;

/// <summary>Text as UTF-8.</summary>
/// <param name="Source">The bytes.</param>
/// <param name="Start">Where the text starts, after any byte-order mark.</param>
/// <param name="Encoding">What it was converted from, if anything.</param>
internal sealed record Utf8Source(Source Source, int Start, string? Encoding);

/// <summary>Detects and converts text encodings.</summary>
internal static class TextEncoding
{
    /// <summary>Whether the bytes are UTF-16 or UTF-32.</summary>
    public static bool IsWide(ReadOnlySpan<byte> head) => Wide(head) is not null;

    /// <summary>
    /// UTF-8, or else Windows-1252. A legacy code page cannot be told from its bytes, but it spells numbers as ASCII
    /// does, so only the text can come out wrong, and the table warns of that.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : Western().GetString(bytes);

    public static Utf8Source ToUtf8(Source source, ReadOnlySpan<byte> head, ReadOptions options, FitContext context)
    {
        var encoding = options.Encoding is null ? Wide(head) : Named(options.Encoding);
        // "utf-16" leaves the byte order to the file.
        if (encoding is UnicodeEncoding or UTF32Encoding && Wide(head) is { } marked
            && marked.GetType() == encoding.GetType())
        {
            encoding = marked;
        }
        if (encoding is not (null or UTF8Encoding))
        {
            source = Converted(source, encoding, context);
            head = source.Head(head.Length);
        }
        if (LooksBinary(head))
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} is neither text nor a known binary format. Use CSV, Excel, Parquet, JSON, .npy or " +
                $"another file of vectors, or set {ReadSettings.Format} or {ReadSettings.Encoding}.");
        }
        return new Utf8Source(source, head is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0, encoding?.WebName.ToUpperInvariant());
    }

    private static Encoding Western() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private static Source Converted(Source source, Encoding encoding, FitContext context)
    {
        var strict = (Encoding)encoding.Clone();
        strict.DecoderFallback = DecoderFallback.ExceptionFallback;
        try
        {
            return source.Decoded(
                stream => Encoding.CreateTranscodingStream(stream, strict, Encoding.UTF8), context.Cancellation);
        }
        catch (DecoderFallbackException error)
        {
            throw new ClusteringException(DiagnosticCode.UnreadableFile,
                $"{source.Name} is not whole, valid {encoding.WebName} text. Name its encoding with " +
                $"{ReadSettings.Encoding}.",
                error);
        }
    }

    private static bool LooksBinary(ReadOnlySpan<byte> head)
    {
        var controls = 0;
        foreach (var value in head)
            controls += value is < 7 or (> 13 and < 26) ? 1 : 0;
        return controls > 4 && controls > head.Length / 25;
    }

    private static Encoding? Wide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when !head.Contains((byte)0) => null,
        _ when MostlyAscii(head, 0) => Encoding.Unicode,
        _ when MostlyAscii(head, 1) => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>Whether most pairs of bytes are a digit or separator at <paramref name="low"/> and a zero.</summary>
    private static bool MostlyAscii(ReadOnlySpan<byte> head, int low)
    {
        var count = 0;
        for (var i = 0; i + 1 < head.Length; i += 2)
        {
            if (head[i] == 0 && head[i + 1] == 0)
                return false;
            count += head[i + low] is >= 9 and < 127 && head[i + 1 - low] == 0 ? 1 : 0;
        }
        return count > head.Length / 4;
    }

    private static Encoding Named(string name)
    {
        var spelled = name.Trim().ToLowerInvariant() switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" => "utf-16",
            "latin-1" => "latin1",
            var other => other,
        };
        try
        {
            var digits = spelled.StartsWith("cp", StringComparison.Ordinal) ? spelled[2..] : spelled;
            return ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(spelled) ?? Encoding.GetEncoding(spelled);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{Wording.Quote(name)} is not a known encoding. Give {ReadSettings.Encoding} a name such as utf-8, " +
                $"utf-16, windows-1252, shift_jis or gbk.", error);
        }
    }
}
