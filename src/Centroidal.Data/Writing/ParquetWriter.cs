using ParquetSharp;
using ParquetSharp.Schema;

namespace Centroidal.Data;

/// <summary>Writes a table as Parquet, with one type for each column and a vector as one column of lists.</summary>
internal static class ParquetWriter
{
    private const int GroupCells = 2_000_000;

    public static void Write(Stream stream, LabelledTable table)
    {
        using var builder = new WriterPropertiesBuilder();
        using var properties = builder.Compression(Compression.Snappy).EnablePageChecksum().Build();
        var added = table.AddedNames.Select((name, i) => Of(i < table.LabelCount ? typeof(int) : typeof(double), name));
        if (table.Tables is [ParquetTable { IsNative: true } original])
            ExternalReader.Call(original.Name, "a Parquet file", () => Copy(stream, table, [.. added], properties));
        else
            Convert(stream, table, [.. added], properties);
    }

    private static Column Of(Type type, string name, bool isList = false)
    {
        var entry = type.IsValueType ? typeof(Nullable<>).MakeGenericType(type) : type;
        return new Column(isList ? entry.MakeArrayType() : entry, name,
            type == typeof(DateTime) ? LogicalType.Timestamp(isAdjustedToUtc: false, TimeUnit.Micros) : null);
    }

    private static void Convert(Stream stream, LabelledTable table, Column[] added, WriterProperties properties)
    {
        var first = table.First;
        // Parquet has no type for a duration beyond a day.
        var types = Array.ConvertAll(
            TypedCell.ColumnTypes(table), type => type == typeof(TimeSpan) ? typeof(string) : type);
        var (start, length) = first.Vector?.GetOffsetAndLength(first.Width) ?? (-1, 1);
        if (start >= 0)
            Array.Fill(types, types[start..(start + length)].Aggregate(TypedCell.Wider), start, length);
        int[] places = [.. Enumerable.Range(0, first.Width).Where(place => place <= start || place >= start + length)];
        Column[] columns =
        [
            .. places.Select(place =>
                Of(types[place], place == start ? first.VectorName! : first.Columns[place], place == start)),
            .. added,
        ];
        using var writer =
            new ParquetFileWriter(stream, columns, LogicalTypeFactory.Default, properties, leaveOpen: true);
        var rows = table.LabelledRows().Select(object?[] (labelled) =>
            [.. places.Select(place => Cell(labelled.Row, place)), .. labelled.Added]);
        foreach (var batch in rows.Chunk(Math.Max(GroupCells / first.Width, 1)))
        {
            using var group = writer.AppendRowGroup();
            WriteColumns(group, columns.Length, batch);
        }
        writer.Close();

        object? Cell(RowReader row, int place)
        {
            if (place != start)
                return TypedCell.As(types[place], row, place);
            var vector = Array.CreateInstanceFromArrayType(columns[start].LogicalSystemType, length);
            for (var entry = 0; entry < length; entry++)
                vector.SetValue(TypedCell.As(types[start], row, start + entry), entry);
            return vector;
        }
    }

    /// <summary>Copies a Parquet file's stored values and levels, so that every type and all nesting is kept.</summary>
    private static bool Copy(Stream stream, LabelledTable table, Column[] added, WriterProperties properties)
    {
        using var reader = NativeParquetFile.OpenReader(table.First.Source);
        using var original = reader.FileMetaData.Schema.GroupNode;
        using var schema = new GroupNode("schema", Repetition.Required,
        [
            .. original.Fields.Select(field => field.DeepClone()),
            .. added.Select(column => column.CreateSchemaNode()),
        ]);
        var notes = reader.FileMetaData.KeyValueMetadata.ToDictionary();
        if (notes.Remove(ArrowSchema.Key, out var stored) && ArrowSchema.TryExtend(stored, table) is { } extended)
            notes[ArrowSchema.Key] = extended;
        using var writer = new ParquetFileWriter(stream, schema, properties, notes, leaveOpen: true);
        using var results = table.AddedCells().GetEnumerator();
        for (var index = 0; index < reader.FileMetaData.NumRowGroups; index++)
        {
            using var source = reader.RowGroup(index);
            using var group = writer.AppendRowGroup();
            for (var field = 0; field < reader.FileMetaData.NumColumns; field++)
            {
                using var from = source.Column(field);
                using var to = group.NextColumn();
                from.Apply(new Copier(to));
            }
            WriteColumns(group, added.Length, [.. Enumerable.Range(0, (int)source.MetaData.NumRows)
                .Select(_ => results.MoveNext() ? results.Current : throw Source.Changed(table.First.Name))]);
        }
        writer.Close();
        return true;
    }

    private static void WriteColumns(RowGroupWriter group, int count, object?[][] rows)
    {
        for (var index = 0; index < count; index++)
        {
            using var column = group.NextColumn();
            using var logical = column.LogicalWriter();
            logical.Apply(new Filler(rows, index));
        }
    }

    private sealed class Filler(object?[][] rows, int column) : ILogicalColumnWriterVisitor<bool>
    {
        public bool OnLogicalColumnWriter<T>(LogicalColumnWriter<T> columnWriter)
        {
            columnWriter.WriteBatch(Array.ConvertAll(rows, row => (T)row[column]!));
            return true;
        }
    }

    private sealed class Copier(ColumnWriter target) : IColumnReaderVisitor<bool>
    {
        public bool OnColumnReader<T>(ColumnReader<T> columnReader) where T : unmanaged
        {
            const int Size = ParquetDecoder.BatchEntries;
            var (definitions, repetitions, values) = (new short[Size], new short[Size], new T[Size]);
            while (columnReader.ReadBatch(Size, definitions, repetitions, values, out _) is > 0 and var count)
                ((ColumnWriter<T>)target).WriteBatch((int)count, definitions, repetitions, values);
            return true;
        }
    }
}
