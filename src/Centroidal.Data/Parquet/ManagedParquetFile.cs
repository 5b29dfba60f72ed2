using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace Centroidal.Data;

/// <summary>Reads with Parquet.Net, on the platforms for which ParquetSharp has no native build.</summary>
internal sealed class ManagedParquetFile : ParquetFile
{
    private readonly Stream stream;
    private readonly ParquetReader reader;
    private readonly DataField[] leaves;

    // Opening a row group indexes all its columns, so the last one stays open.
    private ParquetRowGroupReader? openGroup;
    private int openIndex;

    public ManagedParquetFile(Source source)
    {
        stream = new BufferedStream(source.Open());
        try
        {
            reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
            leaves = reader.Schema.GetDataFields();
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public override ParquetField[] Fields => Array.ConvertAll(leaves, leaf => new ParquetField(
        leaf.Path.ToList(), leaf is TimeDataField ? typeof(TimeSpan) : leaf.ClrType, leaf.MaxRepetitionLevel));

    public override int GroupCount => reader.RowGroupCount;

    public override (long Rows, Chunk[] Chunks) Describe(int group) =>
        (Group(group).RowCount, Array.ConvertAll(leaves, leaf =>
        {
            var chunk = Group(group).GetMetadata(leaf)!.MetaData!;
            return new Chunk(chunk.NumValues, chunk.TotalCompressedSize, chunk.TotalUncompressedSize,
                chunk.Encodings.Contains(Parquet.Meta.Encoding.DELTA_BINARY_PACKED));
        }));

    public override ParquetColumn Read(int group, int field)
    {
        var leaf = leaves[field];
        var entries = checked((int)Group(group).GetMetadata(leaf)!.MetaData!.NumValues);
        var levels = new ParquetLevels(entries, leaf.MaxDefinitionLevel, leaf.MaxRepetitionLevel > 0);
        var values = (Array)GetType().GetMethod(nameof(Decode), BindingFlags.NonPublic | BindingFlags.Instance)!
            .MakeGenericMethod(leaf.ClrType)
            .Invoke(this, BindingFlags.DoNotWrapExceptions, null, [group, leaf, levels], null)!;
        return new ParquetColumn(leaf is TimeDataField time ? Times(values, time.Precision) : values, levels);
    }

    public override void Dispose()
    {
        openGroup?.Dispose();
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        stream.Dispose();
    }

    /// <summary>Parquet.Net gives times of day as counts.</summary>
    private static TimeSpan[] Times(Array counts, TimeUnitPrecision unit) =>
        [.. counts.Cast<object>().Select(count => TimeSpan.FromTicks(unit switch
        {
            TimeUnitPrecision.Millis => Convert.ToInt64(count, null) * TimeSpan.TicksPerMillisecond,
            TimeUnitPrecision.Micros => Convert.ToInt64(count, null) * TimeSpan.TicksPerMicrosecond,
            _ => Convert.ToInt64(count, null) / TimeSpan.NanosecondsPerTick,
        }))];

    private ParquetRowGroupReader Group(int index)
    {
        if (openGroup is null || openIndex != index)
        {
            openGroup?.Dispose();
            (openGroup, openIndex) = (reader.OpenRowGroupReader(index), index);
        }
        return openGroup;
    }

    private T[] Decode<T>(int group, DataField leaf, ParquetLevels levels) where T : struct
    {
        var values = HugePages.Array<T>(levels.Entries);
        var (definitions, repetitions) = (Levels(leaf.MaxDefinitionLevel), Levels(leaf.MaxRepetitionLevel));
        Group(group).ReadRawAsync<T>(leaf, values, definitions, repetitions, default).AsTask().GetAwaiter().GetResult();
        levels.Add<int>(definitions.GetValueOrDefault().Span, repetitions.GetValueOrDefault().Span);
        return values;

        Memory<int>? Levels(int most) => most > 0 ? new int[levels.Entries] : default(Memory<int>?);
    }
}
