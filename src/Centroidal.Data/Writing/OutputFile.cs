using System.IO.Compression;

namespace Centroidal.Data;

/// <summary>A path to write to, whose ending chooses the format.</summary>
internal sealed class OutputFile
{
    private readonly string path, extension;
    private readonly bool gzip;

    public OutputFile(string path, bool allowNpy = true)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        this.path = path;
        gzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        extension = Path.GetExtension(gzip ? path[..^3] : path).ToLowerInvariant();
        if (extension is ".xlsx" or ".xls" or ".parquet" or ".json" or ".jsonl" or ".npz" or ".fvecs" or ".zip"
            || (IsNpy && (gzip || !allowNpy)))
        {
            throw new ClusteringException(DiagnosticCode.UnwritableFile,
                $"{path} cannot be written in that format. End its name in .csv{(allowNpy ? " or .npy" : "")}.");
        }
        if (Directory.Exists(path))
            throw new ClusteringException(DiagnosticCode.UnwritableFile, $"{path} is a folder. Name a file to write.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new ClusteringException(DiagnosticCode.UnwritableFile,
                $"{path} cannot be written, because its folder does not exist. Create it.");
        }
    }

    public bool IsNpy => extension == ".npy";

    public void Write(Action<Stream> write)
    {
        try
        {
            AtomicFile.Write(path, gzip ? stream => Compress(stream, write) : write);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new ClusteringException(DiagnosticCode.UnwritableFile,
                $"{path} may not be written. Check its folder's permissions.", error);
        }
    }

    public void WriteCsv(Action<CsvWriter> write, char separator = ',', bool byteOrderMark = false) => Write(stream =>
    {
        if (byteOrderMark)
            stream.Write([0xEF, 0xBB, 0xBF]);
        using var csv = new CsvWriter(stream, extension == ".tsv" ? '\t' : separator);
        write(csv);
    });

    private static void Compress(Stream stream, Action<Stream> write)
    {
        using var compressed = new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true);
        write(compressed);
    }
}
