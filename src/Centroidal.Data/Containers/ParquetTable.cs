using Parquet;
using Parquet.Schema;

namespace Centroidal.Data;

/// <summary>
/// A Parquet file, read one row group at a time. Its columns keep their types: a string is never a number.
/// </summary>
internal sealed class ParquetTable : Table
{
    private const int MostParts = 16;

    private readonly DataField[] fields;
    private readonly List<string> names;
    private readonly int vector, vectorLength;

    /// <summary>The rows before each row group, and then all of them.</summary>
    private readonly List<long> rowsBefore = [0];

    /// <summary>The first row group is wanted for the vectors' length, for a sample and for the rows.</summary>
    private readonly WeakReference<ParquetColumn?>[] firstGroup;

    private ParquetTable(Source source, ReadOptions options) : base(source, DataFormat.Parquet, "Parquet")
    {
        using var file = new OpenFile(source);
        fields = file.Reader.Schema.GetDataFields();
        names = [.. fields.Select(NameOf)];
        firstGroup = Array.ConvertAll(fields, _ => new WeakReference<ParquetColumn?>(null));
        CountRows(file.Reader);
        var lists = names.Where((_, i) => fields[i].MaxRepetitionLevel == 1 && ParquetColumn.HoldsNumbers(fields[i]));
        vector = VectorField.Choose(Name, names, [.. lists], options);
        vectorLength = vector < 0 ? 1 : FirstLength(file.Reader);
        Header = VectorField.Spread(Name, names, vector, vectorLength);
        Width = Header.Length;
        if (vector < 0)
            return;
        Vector = vector..(vector + vectorLength);
        Detected.Add($"vectors in {Wording.Quote(names[vector])}");
    }

    public static Table Open(Source source, ReadOptions options, Work work) =>
        Guarded(source, () => new ParquetTable(source.Seekable(work.Cancellation), options));

    public override bool IsSingle(int column) => ParquetColumn.FitsSingle(fields[FieldOf(column)]);

    public override RowReader OpenRows() => new Rows(this, 0, rowsBefore.Count - 1);

    public override IReadOnlyList<TablePart> Split(Work work)
    {
        // Each part reads the footer again, so there are few.
        var groups = rowsBefore.Count - 1;
        return [.. Enumerable.Range(0, groups).Chunk((groups / MostParts) + 1).Select(part => new TablePart(
            rowsBefore[part[^1] + 1] - rowsBefore[part[0]], () => new Rows(this, part[0], part[^1] + 1)))];
    }

    private static T Guarded<T>(Source source, Func<T> read) => Library.Call(source.Name, "a Parquet file", read);

    /// <summary>The path without the levels that Parquet puts inside a list.</summary>
    private static string NameOf(DataField field) => string.Join('.', field.Path.ToList().Where((part, depth) =>
        depth == 0 || field.MaxRepetitionLevel == 0
            || part is not ("list" or "element" or "item" or "array" or "bag")));

    private int FieldOf(int column) =>
        vector < 0 || column < vector ? column : Math.Max(vector, column - vectorLength + 1);

    /// <summary>
    /// Checks the footer's claims against each other and the file's size, before any is allocated for.
    /// </summary>
    private void CountRows(ParquetReader reader)
    {
        double expanded = 0;
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            foreach (var field in fields)
            {
                var chunk = group.GetMetadata(field)!.MetaData!;
                if (group.RowCount < 0 || chunk.NumValues < group.RowCount || chunk.TotalCompressedSize > Source.Length
                    || (field.MaxRepetitionLevel == 0 && chunk.NumValues != group.RowCount))
                {
                    throw new InvalidDataException("Its counts of rows and values disagree");
                }
                expanded += Math.Max(chunk.TotalUncompressedSize, 4.0 * chunk.NumValues);
            }
            rowsBefore.Add(rowsBefore[^1] + group.RowCount);
        }
        Limits.CheckExpansion((long)expanded, Source.Length, Name);
    }

    private int FirstLength(ParquetReader reader)
    {
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            for (var column = ReadColumn(group, index, vector); column.Next();)
            {
                if (!column.IsNull)
                    return column.Length;
            }
        }
        return 1;
    }

    private ParquetColumn ReadColumn(ParquetRowGroupReader group, int index, int field)
    {
        if (index > 0)
            return new ParquetColumn(group, fields[field]);
        if (!firstGroup[field].TryGetTarget(out var column))
            firstGroup[field].SetTarget(column = new ParquetColumn(group, fields[field]));
        return column.Copy();
    }

    private sealed class OpenFile : IDisposable
    {
        private readonly Stream stream;

        public OpenFile(Source source)
        {
            stream = new BufferedStream(source.Open());
            try
            {
                Reader = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        }

        public ParquetReader Reader { get; }

        public void Dispose()
        {
            Reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
            stream.Dispose();
        }
    }

    private sealed class Rows(ParquetTable table, int nextGroup, int endGroup) : RowReader(table.Width)
    {
        private readonly OpenFile file = Guarded(table.Source, () => new OpenFile(table.Source));
        private ParquetColumn[] columns = [];
        private long rowsLeft;

        public override string Text(int column)
        {
            var field = table.FieldOf(column);
            return field != table.vector || columns[field].IsNull
                ? columns[field].Text()
                : columns[field].Text(column - field);
        }

        public override void Dispose() => file.Dispose();

        protected override bool ReadRow()
        {
            for (; rowsLeft == 0; nextGroup++)
            {
                if (nextGroup == endGroup)
                    return false;
                Line = table.rowsBefore[nextGroup];
                rowsLeft = table.rowsBefore[nextGroup + 1] - Line;
                columns = rowsLeft == 0 ? [] : Guarded(table.Source, ReadGroup);
            }
            (Line, rowsLeft) = (Line + 1, rowsLeft - 1);
            for (int field = 0, at = 0; field < columns.Length; field++)
            {
                var column = columns[field];
                if (!column.Next())
                    throw new ClusteringException($"{table.Name} has fewer rows than it claims. Save it again.");
                if (field == table.vector)
                    at = ReadVector(column, at);
                else if (column.IsNumeric && table.fields[field].MaxRepetitionLevel == 0)
                    Set(at++, column.Number(0));
                else
                    Set(at++, column.IsNull ? CellKind.Missing : CellKind.Text);
            }
            return true;
        }

        private int ReadVector(ParquetColumn column, int at)
        {
            var isNull = column.IsNull;
            if (!isNull && column.Length != table.vectorLength)
                throw VectorField.WrongLength(
                    table, Line, table.names[table.vector], column.Length, table.vectorLength);
            for (var entry = 0; entry < table.vectorLength; entry++)
                Set(at++, isNull ? double.NaN : column.Number(entry));
            return at;
        }

        private ParquetColumn[] ReadGroup()
        {
            using var group = file.Reader.OpenRowGroupReader(nextGroup);
            return Array.ConvertAll(
                Numbering.Identity(table.fields.Length), field => table.ReadColumn(group, nextGroup, field));
        }
    }
}
