using System.IO.Compression;

namespace Centroidal.Data;

/// <summary>A path to write to, whose ending chooses the format.</summary>
internal sealed class OutputFile
{
    private readonly string path;
    private readonly bool gzip;

    /// <param name="path">The file.</param>
    /// <param name="isTable">Whether it gets a table of any cells, and not numbers alone.</param>
    /// <param name="takesSparse">Whether the numbers are points, which may be saved as a sparse matrix.</param>
    public OutputFile(string path, bool isTable = false, bool takesSparse = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        this.path = path;
        gzip = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        Extension = Source.ExtensionOf(path);
        var isRefused = Extension switch
        {
            ".xlsx" or ".parquet" => gzip || !isTable,
            ".jsonl" => !isTable,
            ".npy" => gzip || isTable,
            ".npz" => gzip || !takesSparse,
            _ => Extension is ".xls" or ".json" or ".fvecs" or ".zip",
        };
        if (isRefused)
        {
            throw new ClusteringException(DiagnosticCode.UnwritableFile,
                $"{path} cannot be written in that format. End its name in " +
                $"{(isTable ? ".csv, .xlsx, .parquet or .jsonl" : ".csv or .npy")}.");
        }
        if (Directory.Exists(path))
            throw new ClusteringException(DiagnosticCode.UnwritableFile, $"{path} is a folder. Name a file to write.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new ClusteringException(DiagnosticCode.UnwritableFile,
                $"{path} cannot be written, because its folder does not exist. Create it.");
        }
    }

    /// <summary>In lower case, and without .gz.</summary>
    public string Extension { get; }

    public bool IsNpy => Extension == ".npy";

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
        using var csv = new CsvWriter(stream, Extension == ".tsv" ? '\t' : separator);
        write(csv);
    });

    private static void Compress(Stream stream, Action<Stream> write)
    {
        using var compressed = new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true);
        write(compressed);
    }
}
