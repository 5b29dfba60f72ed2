using System.Text;

namespace Centroidal.Data;

/// <summary>A table with a column of text that holds vectors, seen with that column spread over many.</summary>
internal sealed class ListColumnTable : Table
{
    private readonly int list, length;

    private ListColumnTable(Table table, int list, int length) : base(table.Source, table.Format, "")
    {
        (Original, this.list, this.length) = (table, list, length);
        Detected.Clear();
        Detected.AddRange(table.Detected);
        Header = VectorField.Spread(Name, [.. table.Columns], list, length);
        Width = Header.Length;
        SetVector(table.Columns[list], list, length);
    }

    public override Table Original { get; }

    public override bool HasLines => Original.HasLines;

    public override IEnumerable<Diagnostic> Warnings => Original.Warnings;

    /// <summary>The table with its column of vectors spread, if it has one; otherwise the table itself.</summary>
    public static Table Spread(Table table, ReadOptions options)
    {
        if (table is ArrayTable || table.Vector is not null)
            return table;
        var field = options.Field is { } name && table.Source.Entry != name ? table.Columns.Find(name) : -1;
        var lists = new List<string>();
        for (var column = 0; column < table.Width; column++)
        {
            if (table.FirstTexts[column] is { } texts && (field < 0 ? AreVectors(texts) : column == field)
                && UsualLength(texts) > 0)
            {
                lists.Add(table.Columns[column]);
            }
        }
        return lists.Count == 0 && field < 0 ? table : Spread(table, options, field, lists);
    }

    public override RowReader OpenRows() => new Rows(this, Original.OpenRows());

    public override IReadOnlyList<TablePart> Split(FitContext context) =>
        [.. Original.Split(context).Select(part => part with { Open = () => new Rows(this, part.Open()) })];

    private static Table Spread(Table table, ReadOptions options, int field, List<string> lists)
    {
        if (lists.Count == 0)
        {
            throw new ClusteringException(DiagnosticCode.UnknownColumn,
                $"{table.Name}: {table.Columns.Describe(field)} does not hold lists of numbers. Leave " +
                $"{ReadSettings.Field} out.");
        }
        // Columns may be given by number or in another case, and VectorField compares names.
        string[]? Named(IEnumerable<string>? references) => references?.SelectMany(reference =>
            table.Columns.TryFindAll(reference)?.Select(column => table.Columns[column]) ?? [reference]).ToArray();

        var chosen = field >= 0 ? field : VectorField.Choose(table.Name, [.. table.Columns], lists, new ReadOptions
        {
            Columns = Named(options.Columns),
            ModelColumns = Named(options.ModelColumns),
            Ignore = Named([.. options.Ignore, .. options.TextColumns, .. options.CategoryColumns])!,
        });
        return chosen < 0 ? table : new ListColumnTable(table, chosen, UsualLength(table.FirstTexts[chosen]!));
    }

    /// <summary>
    /// Whether nearly all the texts are lists of one length. Pairs count only in square brackets and when they differ,
    /// since "(51.5, -0.1)" is a place and "[0, 10]" an interval beside a table's real features.
    /// </summary>
    private static bool AreVectors(List<string> texts)
    {
        var first = Encoding.UTF8.GetBytes(texts.Find(text => text != "[]") ?? "");
        var isBracketed = NumberList.IsBracketed(first);
        if (!isBracketed && !(first.AsSpan().ContainsAny(" ,;|"u8) && NumberList.Parse(first, []) > 2))
            return false;
        var (length, lengths) = (UsualLength(texts), Lengths(texts));
        var isLongEnough = isBracketed
            ? length > 2 || (length == 2 && 2 * texts.Distinct().Count() > texts.Count)
            : (length >= 8 || (length > 2 && texts.Exists(text => text.Contains('.'))))
                && !Notation.IsNumber(Notation.Point.Classify(first, out _));
        return isLongEnough && 10 * lengths.Count(other => other == length) >= 9 * lengths.Count;
    }

    private static List<int> Lengths(List<string> texts) =>
        [.. texts.Select(text => NumberList.Parse(Encoding.UTF8.GetBytes(text), [])).Where(length => length != 0)];

    private static int UsualLength(List<string> texts) =>
        Lengths(texts).CountBy(length => length).DefaultIfEmpty().MaxBy(pair => pair.Value).Key;

    private sealed class Rows(ListColumnTable table, RowReader cells) : RowReader(table)
    {
        public override string Text(int column) => Source(column) != table.list ? cells.Text(Source(column))
            : double.IsNaN(Values[column]) ? ""
            : ExternalReader.Text(Values[column]);

        public override string Example(int column) => cells.Example(Source(column));

        public override void Dispose() => cells.Dispose();

        protected override bool ReadRow()
        {
            if (!cells.Next())
                return false;
            Line = cells.Line;
            var (list, length) = (table.list, table.length);
            cells.Values.AsSpan(0, list).CopyTo(Values);
            cells.Values.AsSpan(list + 1).CopyTo(Values.AsSpan(list + length));
            for (var i = 0; i < cells.SpecialCount; i++)
            {
                if (cells.SpecialColumn(i) is var column && column != list)
                    Set(column < list ? column : column + length - 1, cells.SpecialKind(i), cells.Values[column]);
            }
            ReadList(Values.AsSpan(list, length));
            for (var column = list; column < list + length; column++)
                Set(column, Values[column]);
            return true;
        }

        private int Source(int column) =>
            column < table.list ? column : Math.Max(table.list, column - table.length + 1);

        private void ReadList(Span<double> values)
        {
            var text = cells.Text(table.list);
            var count = NumberList.Parse(Encoding.UTF8.GetBytes(text), values);
            if (count < 0 || (count > 1 && text.Contains("...", StringComparison.Ordinal)))
            {
                var fault = count < 0
                    ? "is not a list of numbers. Correct it"
                    : "has '...' in place of most of its numbers. Save the vectors in full, as .npy or Parquet";
                throw table.Original.CellError(
                    Line, table.list, new(DiagnosticCode.NotANumber, $"{Wording.Quote(text)} {fault}."));
            }
            if (count == 0 || (count == 1 && double.IsNaN(values[0])))
                values.Fill(double.NaN);
            else if (count != values.Length)
                throw VectorField.WrongLength(table, Line, table.VectorName!, count, values.Length);
        }
    }
}
