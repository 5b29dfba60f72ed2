namespace Centroidal.Data;

/// <summary>Bytes of a known length that can be read any number of times. It holds nothing open.</summary>
internal sealed class Source
{
    /// <summary>Decoded bytes up to this size are kept; more are decoded again on each reading.</summary>
    public const long DefaultCache = 64 << 20;

    private readonly Func<Stream> open;

    private Source(string name, long length, Func<Stream> open) => (Name, Length, this.open) = (name, length, open);

    public string Name { get; }

    public long Length { get; }

    /// <summary>Whether opening at an offset is cheap.</summary>
    public bool CanSeek { get; private init; } = true;

    /// <summary>
    /// For a source that cannot seek, an upper bound on its line ends, counted while it was decoded. It sizes the table
    /// without another reading.
    /// </summary>
    public long LineEnds { get; private init; }

    /// <summary>What the bytes were taken out of, such as "gzip", as a phrase for a person; or null.</summary>
    public string? Wrapping { get; private set; }

    /// <summary>The name of the archive's entry that these bytes are, or null.</summary>
    public string? Entry { get; private set; }

    /// <summary>The ending of the file's or the entry's name, in lower case and without .gz.</summary>
    public string Extension
    {
        get => field ??= ExtensionOf(Name);
        private set;
    }

    /// <summary>The most decoded bytes that this source, or one made from it, may keep.</summary>
    public long Cache { get; private init; } = DefaultCache;

    public static Source FromFile(string path, CancellationToken cancellation, long cache = DefaultCache)
    {
        ArgumentNullException.ThrowIfNull(path);
        using var file = OpenFile(path);
        if (!file.CanSeek)
            return FromStream(file, path, cancellation);
        var (fullPath, length, written) = (file.Name, file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle));
        return Gzip.Unwrap(new Source(path, length, Reopen) { Cache = cache }, cancellation);

        Stream Reopen()
        {
            var again = OpenFile(fullPath);
            if (again.Length == length && File.GetLastWriteTimeUtc(again.SafeFileHandle) == written)
                return again;
            again.Dispose();
            throw Changed(path);
        }
    }

    public static Source FromStream(Stream stream, string name, CancellationToken cancellation) =>
        Gzip.Unwrap(FromMemory(MemoryChunks.Read(stream, name, cancellation), name), cancellation);

    public static Source FromMemory(MemoryChunks chunks, string name) => new(name, chunks.Length, chunks.Open);

    public static string ExtensionOf(string name) =>
        Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name)
            .ToLowerInvariant();

    public static ClusteringException Changed(string name) =>
        new(DiagnosticCode.ChangedData,
            $"{name} changed while it was in use. Run again once nothing is writing to it.");

    /// <summary>What <paramref name="decode"/> makes of these bytes. Decodes them once now, to measure them.</summary>
    /// <param name="decode">Wraps a stream of these bytes.</param>
    /// <param name="cancellation">Stops the decoding.</param>
    /// <param name="verify">For compressed bytes, a way to decode that also finds damage. It is used this once.</param>
    /// <param name="wrapping">The new <see cref="Wrapping"/>.</param>
    /// <param name="entry">The new <see cref="Entry"/>.</param>
    /// <param name="extension">The new <see cref="Extension"/>.</param>
    public Source Decoded(
        Func<Stream, Stream> decode, CancellationToken cancellation, Func<Stream, Stream>? verify = null,
        string? wrapping = null, string? entry = null, string? extension = null)
    {
        using var encoded = Open();
        using var decoded = (verify ?? decode)(encoded);
        var kept = new MemoryChunks();
        var buffer = new byte[1 << 16];
        long length = 0, lineEnds = 0;
        for (int read; (read = decoded.Read(buffer)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            var bytes = buffer.AsSpan(0, read);
            length += read;
            lineEnds += bytes.Count((byte)'\n') + bytes.Count((byte)'\r');
            kept = length <= Cache ? kept : null;
            kept?.Write(bytes);
            if (verify is not null)
                Limits.CheckExpansion(length, encoded.Position, Name);
        }
        return new Source(Name, length, kept is null ? () => decode(Open()) : kept.Open)
        {
            CanSeek = kept is not null,
            LineEnds = lineEnds,
            Wrapping = wrapping ?? Wrapping,
            Entry = entry ?? Entry,
            Extension = extension ?? Extension,
            Cache = Cache,
        };
    }

    /// <summary>The same bytes, held in memory if that is what it takes to seek in them.</summary>
    public Source Seekable(CancellationToken cancellation)
    {
        if (CanSeek)
            return this;
        using var stream = Open();
        return With(MemoryChunks.Read(stream, Name, cancellation));
    }

    /// <summary>Other bytes that stand for this file, such as a worksheet that was turned into text.</summary>
    public Source With(MemoryChunks bytes) =>
        new(Name, bytes.Length, bytes.Open) { Wrapping = Wrapping, Entry = Entry, Extension = Extension };

    public Stream Open(long offset = 0)
    {
        var stream = open();
        if (CanSeek)
        {
            stream.Position = offset;
            return stream;
        }
        var skipped = new byte[Math.Min(offset, 1 << 16)];
        for (; offset > 0; offset -= skipped.Length)
            stream.ReadExactly(skipped, 0, (int)Math.Min(offset, skipped.Length));
        return stream;
    }

    /// <summary>The first bytes, or all if there are fewer.</summary>
    public byte[] Head(int count)
    {
        var head = new byte[Math.Min(count, Length)];
        using var stream = Open();
        Fill(stream, head);
        return head;
    }

    /// <summary>Reads bytes that <see cref="Length"/> says are there.</summary>
    public void Fill(Stream stream, Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw Changed(Name);
    }

    private static FileStream OpenFile(string path)
    {
        try
        {
            // Excel keeps its files open for writing, so reading must share that.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            Sentence sentence = error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException =>
                    $"There is no file {path}. Check the path.",
                _ when Directory.Exists(path) =>
                    $"{path} is a folder. Name a file, or stream its files with {ReadSettings.Streaming}.",
                UnauthorizedAccessException => $"{path} may not be read. Check its permissions.",
                _ => $"{path} cannot be read: {error.Message}",
            };
            throw new ClusteringException(DiagnosticCode.UnreadableFile, sentence, error);
        }
    }
}
