using System.IO.Compression;

namespace Centroidal.Data;

/// <summary>Decompresses gzip input, and detects a truncated file.</summary>
/// <remarks>
/// <see cref="GZipStream"/> ends quietly at a truncation. So the first reading appends one more gzip member, whose
/// contents come out only if everything before it was whole.
/// </remarks>
internal static class Gzip
{
    private static ReadOnlySpan<byte> EndMark => "\0the gzip file was whole\0"u8;

    public static Source Unwrap(Source source, CancellationToken cancellation) =>
        source.Head(3) is [0x1F, 0x8B, 8]
            ? source.Decoded(Open, cancellation, stream => OpenChecked(stream, source.Name), "gzip")
            : source;

    /// <summary>The decompressed bytes, or an error if they are damaged or incomplete.</summary>
    private static WithoutEndMark OpenChecked(Stream compressed, string name)
    {
        var member = new MemoryStream();
        using (var writer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
            writer.Write(EndMark);
        member.Position = 0;
        return new WithoutEndMark(Open(new Joined(compressed, member)), name);
    }

    private static GZipStream Open(Stream compressed) =>
        new(new BufferedStream(compressed, 1 << 16), CompressionMode.Decompress);

    private sealed class Joined(Stream first, Stream second) : ReadOnlyStream
    {
        public override int Read(Span<byte> buffer) =>
            first.Read(buffer) is > 0 and var read ? read : second.Read(buffer);
    }

    private sealed class WithoutEndMark(Stream marked, string name) : ReadOnlyStream
    {
        // The latest bytes, held back until more follow.
        private readonly byte[] tail = new byte[EndMark.Length];
        private bool started;

        /// <summary>The buffer must be longer than the end mark.</summary>
        public override int Read(Span<byte> buffer)
        {
            try
            {
                if (!started)
                    marked.ReadExactly(tail);
                started = true;
                tail.CopyTo(buffer);
                var read = marked.Read(buffer[tail.Length..]);
                buffer.Slice(read, tail.Length).CopyTo(tail);
                return read > 0 || EndMark.SequenceEqual(tail) ? read : throw new EndOfStreamException();
            }
            catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
            {
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{name} is a truncated or damaged gzip file. Copy or download it again.", error);
            }
        }

        protected override void Dispose(bool disposing)
        {
            marked.Dispose();
            base.Dispose(disposing);
        }
    }
}
