namespace Centroidal.Data;

/// <summary>A Parquet file, read one row group at a time.</summary>
internal sealed class ParquetTable : Table
{
    private const int MostParts = 16;

    private readonly ParquetField[] fields;
    private readonly List<string> names;
    private readonly int vector, vectorLength;

    /// <summary>The rows before each row group, and then all of them.</summary>
    private readonly List<long> rowsBefore = [0];

    /// <summary>For each field, how the row reader treats it.</summary>
    private readonly Use[] uses;

    /// <summary>For each field, whether the fit can do without it; and if so, whether it failed to decode.</summary>
    private readonly bool[] isOptional, isFaulty;
    private int doubtfulField = -1;

    /// <summary>
    /// A cache of the first row group, often the only one, which is read three times: for the vectors' length, for the
    /// sample and for the rows. It is released after the last, and is null when streaming.
    /// </summary>
    private ParquetColumn?[]? firstGroup;

    private ParquetTable(Source source, ReadOptions options) : base(source, DataFormat.Parquet, "Parquet")
    {
        IsNative = !options.AvoidNativeCode && NativeParquetFile.IsAvailable;
        using var file = ParquetFile.Open(source, IsNative);
        fields = file.Fields;
        names = [.. fields.Select(field => field.Name)];
        firstGroup = source.Cache > 0 ? new ParquetColumn?[fields.Length] : null;
        CountRows(file);
        var lists = names.Where((_, i) => fields[i] is { Depth: 1, HoldsNumbers: true });
        vector = VectorField.Choose(Name, names, [.. lists], options);
        vectorLength = vector < 0 ? 1 : FirstLength(file);
        Header = VectorField.Spread(Name, names, vector, vectorLength);
        Width = Header.Length;
        if (vector >= 0)
            SetVector(names[vector], vector, vectorLength);
        (uses, isOptional, isFaulty) = (new Use[names.Count], new bool[names.Count], new bool[names.Count]);
        ChooseUses(options);
    }

    private enum Use
    {
        /// <summary>A number, or the vector.</summary>
        Numbers,
        Text,

        /// <summary>Text or a list that is ignored or beside the vector: decoded only if a cell is asked for.</summary>
        Spare,
    }

    public bool IsNative { get; }

    public override IEnumerable<Diagnostic> Warnings
    {
        get
        {
            foreach (var name in names.Where((_, index) => isFaulty[index]))
            {
                yield return new(DiagnosticCode.Skipped,
                    $"{Name}: {Wording.Quote(name)} cannot be decoded, and is not used.");
            }
            if (doubtfulField >= 0)
            {
                yield return new(DiagnosticCode.Doubtful,
                    $"{Name}: {Wording.Quote(names[doubtfulField])} is stored as differences, which the Parquet " +
                    $"reader for this platform can get wrong when they pass a billion. Check its values.");
            }
        }
    }

    public static Table Open(Source source, ReadOptions options, FitContext context) =>
        Guarded(source, () => new ParquetTable(source.Seekable(context.Cancellation), options));

    public override bool IsSingle(int column) => fields[FieldOf(column)].FitsSingle;

    public override RowReader OpenRows() => new Rows(this, 0, rowsBefore.Count - 1);

    public override IReadOnlyList<TablePart> Split(FitContext context)
    {
        // Each part reads the footer again, so there are few.
        var groups = rowsBefore.Count - 1;
        return [.. Enumerable.Range(0, groups).Chunk((groups / MostParts) + 1).Select(part => new TablePart(
            rowsBefore[part[^1] + 1] - rowsBefore[part[0]],
            () => new Rows(this, part[0], part[^1] + 1) { ReleasesFirstGroup = part[0] == 0 }))];
    }

    private static T Guarded<T>(Source source, Func<T> read) =>
        ExternalReader.Call(source.Name, "a Parquet file", read);

    private int FieldOf(int column) =>
        vector < 0 || column < vector ? column : Math.Max(vector, column - vectorLength + 1);

    private void ChooseUses(ReadOptions options)
    {
        var named = options.TextColumns.Concat(options.NumberColumns).Concat(options.CategoryColumns)
            .Concat(options.Columns ?? []).SelectMany(reference => Columns.TryFindAll(reference) ?? [])
            .Concat((options.ModelColumns ?? []).Where(Columns.Has).Select(Columns.FindName))
            .Select(FieldOf).ToHashSet();
        var ignored = options.Ignore.SelectMany(reference => Columns.TryFindAll(reference) ?? [])
            .Select(FieldOf).ToHashSet();
        var areListed = vector >= 0 || (options.Columns ?? options.ModelColumns) is not null;
        for (var i = 0; i < fields.Length; i++)
        {
            uses[i] = i == vector || fields[i] is { HoldsNumbers: true, Depth: 0 } ? Use.Numbers
                : named.Contains(i) || (vector < 0 && !ignored.Contains(i)) ? Use.Text
                : Use.Spare;
            isOptional[i] = i != vector && !named.Contains(i)
                && (uses[i] != Use.Numbers || areListed || ignored.Contains(i));
        }
    }

    /// <summary>
    /// Counts each row group's rows, and checks the footer's counts against each other and the file's size before any
    /// memory is allocated for them.
    /// </summary>
    private void CountRows(ParquetFile file)
    {
        double expanded = 0;
        for (var group = 0; group < file.GroupCount; group++)
        {
            var (rows, chunks) = file.Describe(group);
            foreach (var (field, chunk) in chunks.Index())
            {
                if (rows < 0 || chunk.Entries < rows || chunk.StoredBytes > Source.Length
                    || (fields[field].Depth == 0 && chunk.Entries != rows))
                {
                    throw new InvalidDataException("Its counts of rows and values disagree");
                }
                expanded += Math.Max(chunk.ExpandedBytes, 4.0 * chunk.Entries);
                doubtfulField = chunk.IsDoubtful && fields[field].HoldsNumbers ? field : doubtfulField;
            }
            rowsBefore.Add(rowsBefore[^1] + rows);
        }
        Limits.CheckExpansion((long)expanded, Source.Length, Name);
    }

    private int FirstLength(ParquetFile file)
    {
        for (var group = 0; group < file.GroupCount; group++)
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
        ? (kept[field] ??= file.Read(group, field)).Copy()
        : file.Read(group, field);

    private sealed class Rows(ParquetTable table, int nextGroup, int endGroup) : RowReader(table)
    {
        private readonly ParquetFile file = Guarded(table.Source, () => ParquetFile.Open(table.Source, table.IsNative));

        /// <summary>By field, those of the current row group that have been decoded.</summary>
        private readonly ParquetColumn?[] columns = new ParquetColumn?[table.fields.Length];

        // Within the current row group.
        private int row;
        private long rowCount;

        public bool ReleasesFirstGroup { get; init; }

        public override string Text(int column) => ExternalReader.Text(Stored(column));

        public override object? Cell(int column) => Stored(column) switch
        {
            var value and (null or float or double or bool or DateTime or TimeSpan) => value,
            DateOnly day => day.ToDateTime(default),
            _ when table.fields[table.FieldOf(column)].HoldsNumbers => TypedCell.OfNumber(Text(column), Values[column]),
            _ => Text(column),
        };

        public override string Example(int column) =>
            table.uses[table.FieldOf(column)] == Use.Spare || table.isFaulty[table.FieldOf(column)]
                ? ""
                : base.Example(column);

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
                if (use != Use.Spare && columns[field] is null && table.isOptional[field] && !TryDecode(field))
                    Set(at++, CellKind.Missing);
                else if (use == Use.Numbers)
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

        private object? Stored(int column) => table.FieldOf(column) is var field && field == table.vector
            ? Current(field).Value(column - field)
            : Current(field).Value();

        private bool TryDecode(int field)
        {
            try
            {
                columns[field] = table.isFaulty[field] ? null : Decode(field);
            }
            catch (ClusteringException)
            {
                table.isFaulty[field] = true;
            }
            return columns[field] is not null;
        }

        private ParquetColumn Current(int field)
        {
            var column = columns[field] ??= Decode(field);
            return column.MoveTo(row)
                ? column
                : throw new ClusteringException(DiagnosticCode.UnreadableFile,
                    $"{table.Name} has fewer rows than it claims. Save it again.");
        }

        private ParquetColumn Decode(int field) => ExternalReader.Call(
            $"{table.Name}: {Wording.Quote(table.names[field])}", "a column of a Parquet file",
            () => table.ReadColumn(file, nextGroup - 1, field));
    }
}
