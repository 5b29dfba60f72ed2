using System.Runtime.InteropServices;
using ParquetSharp;

namespace Centroidal.Data;

/// <summary>Reads with ParquetSharp, which wraps Apache Arrow's own reader. Pages' checksums are verified.</summary>
internal sealed class NativeParquetFile : ParquetFile
{
    private readonly ParquetFileReader reader;

    public NativeParquetFile(Source source) => reader = OpenReader(source);

    /// <summary>Whether the native library loads. It is built for glibc, and is not tried on musl.</summary>
    public static bool IsAvailable { get; } =
        !RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal)
        && NativeLibrary.TryLoad("ParquetSharpNative", typeof(ParquetFileReader).Assembly, null, out _);

    public override ParquetField[] Fields => [.. Enumerable.Range(0, reader.FileMetaData.NumColumns).Select(index =>
    {
        var leaf = reader.FileMetaData.Schema.Column(index);
        using var path = leaf.Path;
        return new ParquetField(path.ToDotVector(), ParquetDecoder.For(leaf).Type, leaf.MaxRepetitionLevel);
    })];

    public override int GroupCount => reader.FileMetaData.NumRowGroups;

    public static ParquetFileReader OpenReader(Source source)
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnablePageChecksumVerification();
        // Otherwise a column's whole chunk is read into memory before any of it is decoded.
        properties.EnableBufferedStream();
        var stream = source.Open();
        try
        {
            return new ParquetFileReader(stream, properties);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public override (long Rows, Chunk[] Chunks) Describe(int group)
    {
        using var rows = reader.RowGroup(group);
        return (rows.MetaData.NumRows, [.. Enumerable.Range(0, reader.FileMetaData.NumColumns).Select(field =>
        {
            using var chunk = rows.MetaData.GetColumnChunkMetaData(field);
            return new Chunk(chunk.NumValues, chunk.TotalCompressedSize, chunk.TotalUncompressedSize);
        })]);
    }

    public override ParquetColumn Read(int group, int field)
    {
        using var rows = reader.RowGroup(group);
        using var chunk = rows.MetaData.GetColumnChunkMetaData(field);
        using var column = rows.Column(field);
        var leaf = column.ColumnDescriptor;
        var levels =
            new ParquetLevels(checked((int)chunk.NumValues), leaf.MaxDefinitionLevel, leaf.MaxRepetitionLevel > 0);
        return new ParquetColumn(ParquetDecoder.For(leaf).Read(column, levels), levels);
    }

    public override void Dispose() => reader.Dispose();
}
