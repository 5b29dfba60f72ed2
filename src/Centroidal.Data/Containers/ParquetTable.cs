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

    /// <summary>For each field, how the row reader treats it.</summary>
    private readonly Use[] uses;

    /// <summary>
    /// A cache of the first row group, often the only one, which is read three times: for the vectors' length, for the
    /// sample and for the rows. It is released after the last, and is null when streaming.
    /// </summary>
    private ParquetColumn?[]? firstGroup;

    private ParquetTable(Source source, ReadOptions options) : base(source, DataFormat.Parquet, "Parquet")
    {
        using var file = new ParquetFile(source);
        fields = file.Reader.Schema.GetDataFields();
        names = [.. fields.Select(NameOf)];
        firstGroup = source.Cache > 0 ? new ParquetColumn?[fields.Length] : null;
        CountRows(file.Reader);
        var lists = names.Where((_, i) => fields[i].MaxRepetitionLevel == 1 && ParquetColumn.HoldsNumbers(fields[i]));
        vector = VectorField.Choose(Name, names, [.. lists], options);
        vectorLength = vector < 0 ? 1 : FirstLength(file);
        Header = VectorField.Spread(Name, names, vector, vectorLength);
        Width = Header.Length;
        uses = Uses(options);
        if (vector < 0)
            return;
        Vector = vector..(vector + vectorLength);
        Detected.Add($"vectors in {Wording.Quote(names[vector])}");
    }

    private enum Use
    {
        /// <summary>A number, or the vector.</summary>
        Numbers,
        Text,

        /// <summary>Text or a list that is ignored or beside the vector: decoded only if a cell is asked for.</summary>
        Spare,
    }

    public static Table Open(Source source, ReadOptions options, FitContext context) =>
        Guarded(source, () => new ParquetTable(source.Seekable(context.Cancellation), options));

    public override bool IsSingle(int column) => ParquetColumn.FitsSingle(fields[FieldOf(column)]);

    public override RowReader OpenRows() => new Rows(this, 0, rowsBefore.Count - 1);

    public override IReadOnlyList<TablePart> Split(FitContext context)
    {
        // Each part reads the footer again, so there are few.
        var groups = rowsBefore.Count - 1;
        return [.. Enumerable.Range(0, groups).Chunk((groups / MostParts) + 1).Select(part => new TablePart(
            rowsBefore[part[^1] + 1] - rowsBefore[part[0]],
            () => new Rows(this, part[0], part[^1] + 1) { ReleasesFirstGroup = part[0] == 0 }))];
    }

    private static T Guarded<T>(Source source, Func<T> read) => ExternalReader.Call(source.Name, "a Parquet file", read);

    /// <summary>The path without the levels that Parquet puts inside a list.</summary>
    private static string NameOf(DataField field) => string.Join('.', field.Path.ToList().Where((part, depth) =>
        depth == 0 || field.MaxRepetitionLevel == 0
            || part is not ("list" or "element" or "item" or "array" or "bag")));

    private int FieldOf(int column) =>
        vector < 0 || column < vector ? column : Math.Max(vector, column - vectorLength + 1);

    private Use[] Uses(ReadOptions options)
    {
        var named = options.TextColumns.Concat(options.NumberColumns).Select(Columns.Find)
            .Concat(Columns.FindAll(options.Columns ?? []))
            .Concat((options.ModelColumns ?? []).Where(Columns.Has).Select(Columns.FindName))
            .Select(FieldOf).ToHashSet();
        var ignored = Columns.FindAll(options.Ignore).Select(FieldOf).ToHashSet();
        return [.. fields.Select((field, index) =>
            index == vector || (ParquetColumn.HoldsNumbers(field) && field.MaxRepetitionLevel == 0) ? Use.Numbers
            : named.Contains(index) || (vector < 0 && !ignored.Contains(index)) ? Use.Text
            : Use.Spare)];
    }

    /// <summary>
    /// Counts each row group's rows, and checks the footer's counts against each other and the file's size before any
    /// memory is allocated for them.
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

    private int FirstLength(ParquetFile file)
    {
        for (var group = 0; group < file.Reader.RowGroupCount; group++)
        {
            var column = ReadColumn(file, group, vector);
            for (var row = 0; column.MoveTo(row); row++)
            {
                if (!column.IsNull)
                    return column.Length;
            }
        }
        return 1;
    }

    private ParquetColumn ReadColumn(ParquetFile file, int group, int field) => group == 0 && firstGroup is { } kept
        ? (kept[field] ??= file.Read(group, fields[field])).Copy()
        : file.Read(group, fields[field]);

    private sealed class Rows(ParquetTable table, int nextGroup, int endGroup) : RowReader(table.Width)
    {
        private readonly ParquetFile file = Guarded(table.Source, () => new ParquetFile(table.Source));

        /// <summary>By field, those of the current row group that have been decoded.</summary>
        private readonly ParquetColumn?[] columns = new ParquetColumn?[table.fields.Length];

        // Within the current row group.
        private int row;
        private long rowCount;

        public bool ReleasesFirstGroup { get; init; }

        public override string Text(int column)
        {
            var field = table.FieldOf(column);
            var cells = Current(field);
            return field != table.vector || cells.IsNull ? cells.Text() : cells.Text(column - field);
        }

        public override string Example(int column) =>
            table.uses[table.FieldOf(column)] == Use.Spare ? "" : base.Example(column);

        public override void Dispose()
        {
            if (ReleasesFirstGroup)
                table.firstGroup = null;
            file.Dispose();
        }

        protected override bool ReadRow()
        {
            for (; row + 1 >= rowCount; nextGroup++)
            {
                if (nextGroup == endGroup)
                    return false;
                Line = table.rowsBefore[nextGroup];
                (row, rowCount) = (-1, table.rowsBefore[nextGroup + 1] - Line);
                Array.Clear(columns);
            }
            (Line, row) = (Line + 1, row + 1);
            for (int field = 0, at = 0; field < columns.Length; field++)
            {
                var use = table.uses[field];
                if (use == Use.Numbers)
                    at += ReadNumbers(field, at);
                else
                    Set(at++, use == Use.Text && Current(field).IsNull ? CellKind.Missing : CellKind.Text);
            }
            return true;
        }

        /// <summary>Returns how many columns the field fills.</summary>
        private int ReadNumbers(int field, int at)
        {
            var (column, length) = (Current(field), field == table.vector ? table.vectorLength : 1);
            if (!column.IsNull && column.Length != length)
                throw VectorField.WrongLength(table, Line, table.names[field], column.Length, length);
            if (!column.CopyTo(Values.AsSpan(at, length)))
            {
                for (var cell = at; cell < at + length; cell++)
                    Set(cell, Values[cell]);
            }
            return length;
        }

        private ParquetColumn Current(int field)
        {
            var column = columns[field] ??= Decode(field);
            return column.MoveTo(row)
                ? column
                : throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{table.Name} has fewer rows than it claims. Save it again.");
        }

        private ParquetColumn Decode(int field) =>
            Guarded(table.Source, () => table.ReadColumn(file, nextGroup - 1, field));
    }
}
