using System.IO.Compression;
using System.IO.Hashing;

namespace Centroidal.Data;

/// <summary>Takes the table or array out of a zip archive, such as NumPy's .npz, and verifies its checksum.</summary>
internal static class Zip
{
    /// <summary>The bytes of the archive's one file of data; or the source itself, if it is read as a whole.</summary>
    public static Source Unwrap(Source source, ReadOptions options, CancellationToken cancellation) =>
        ExternalReader.Call(source.Name, KindOf(source.Extension), () =>
        {
            source = source.Seekable(cancellation);
            using var archive = new ZipArchive(source.Open());
            if (OtherFormats.OfArchive(name => archive.GetEntry(name) is not null) is { } advice)
                throw new ClusteringException(DiagnosticCode.UnreadableFile, $"{source.Name} is {advice}.");
            if (archive.GetEntry("xl/workbook.xml") is not null || source.Extension is ".xlsx" or ".xlsm"
                || ScipyArchive.Matches(archive))
            {
                return source;
            }

            // A Mac adds a hidden twin of each file.
            var files = archive.Entries.Where(entry => entry.Name is [not '.', ..]).ToList();
            var areArrays = files.TrueForAll(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal));
            var names = files.ConvertAll(entry =>
                areArrays && entry.FullName != options.Field ? entry.FullName[..^4] : entry.FullName);
            var best = files.Select(Likelihood).DefaultIfEmpty().Max();
            // A name that is no file's may be that of a field within the table.
            var named = areArrays || names.Contains(options.Field!) ? options.Field : null;
            var index = NamedParts.Choose(source.Name, areArrays ? "array" : "file", names, named,
                index => areArrays ? IsMatrix(files[index]) : Likelihood(files[index]) == best);
            var chosen = files[index];
            if (chosen.IsEncrypted)
            {
                throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{source.Name} is protected by a password. Unpack it first.");
            }
            return Decode(source, chosen, names[index], cancellation);
        });

    /// <summary>Answers a question about an archive whose source can seek.</summary>
    public static T Read<T>(Source source, Func<ZipArchive, T> read) =>
        ExternalReader.Call(source.Name, KindOf(source.Extension), () =>
        {
            using var archive = new ZipArchive(source.Open());
            return read(archive);
        });

    /// <summary>The bytes of the file of that name.</summary>
    public static Source Entry(Source source, string name, CancellationToken cancellation) => Read(source, archive =>
        archive.GetEntry(name) is { } entry
            ? Decode(source, entry, name, cancellation)
            : throw new InvalidDataException($"It has no {name}"));

    private static Source Decode(Source source, ZipArchiveEntry entry, string name, CancellationToken cancellation)
    {
        Limits.CheckExpansion(entry.Length, source.Length, source.Name);
        var position = entry.Archive.Entries.IndexOf(entry);
        return source.Decoded(
            stream => new EntryStream(stream, position, verify: false), cancellation,
            stream => new EntryStream(stream, position, verify: true),
            $"{Wording.Quote(name)} in a zip archive", name, Source.ExtensionOf(entry.Name));
    }

    private static string KindOf(string extension) => extension switch
    {
        ".xlsx" or ".xlsm" => "an Excel workbook",
        ".zip" or ".npz" => "a zip archive",
        _ => "an Excel workbook or a zip archive",
    };

    /// <summary>Notes often come with a table, as .txt or under an ending that is not a format's.</summary>
    private static int Likelihood(ZipArchiveEntry entry) => Source.ExtensionOf(entry.Name) switch
    {
        ".txt" => entry.Name.StartsWith("readme", StringComparison.OrdinalIgnoreCase)
            || entry.Name.StartsWith("licen", StringComparison.OrdinalIgnoreCase) ? 0 : 1,
        ".data" or ".xlsx" or ".xls" or ".json" => 2,
        var extension => Formats.IsDataExtension(extension) ? 2 : 0,
    };

    private static bool IsMatrix(ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        var head = new byte[256];
        var text = head.AsSpan(0, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        // The shape of a vector prints as "(5,)", and that of a scalar as "()".
        return text.IndexOf(",)"u8) < 0 && text.IndexOf("()"u8) < 0;
    }

    private sealed class EntryStream : ReadOnlyStream
    {
        private readonly ZipArchive archive;
        private readonly ZipArchiveEntry entry;
        private readonly Stream bytes;
        private readonly Crc32? checksum;

        public EntryStream(Stream zipped, int position, bool verify)
        {
            archive = new ZipArchive(zipped);
            entry = archive.Entries[position];
            (bytes, checksum) = (entry.Open(), verify ? new Crc32() : null);
        }

        public override int Read(Span<byte> buffer)
        {
            var read = bytes.Read(buffer);
            checksum?.Append(buffer[..read]);
            return read > 0 || checksum is null || checksum.GetCurrentHashAsUInt32() == entry.Crc32
                ? read
                : throw new InvalidDataException("Its checksum is wrong");
        }

        protected override void Dispose(bool disposing)
        {
            bytes.Dispose();
            archive.Dispose();
            base.Dispose(disposing);
        }
    }
}
