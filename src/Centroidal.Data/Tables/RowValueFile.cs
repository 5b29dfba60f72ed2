namespace Centroidal.Data;

/// <summary>A file with one value for each row of some data, such as labels or weights.</summary>
internal sealed class RowValueFile
{
    /// <summary>
    /// A column of the data is given up as the key once its rows outnumber twice its matching ids by this many.
    /// </summary>
    private const int RowsToTry = 1000;

    private readonly Dataset data;
    private readonly Table table;
    private readonly int column;
    private readonly List<string> labels = [], ids = [];
    private readonly List<double> numbers = [];
    private LineMap lines = new();

    /// <summary>For each kept row of the data, its entry in this file.</summary>
    private readonly int[] entries;

    public RowValueFile(string path, Dataset data)
    {
        this.data = data;
        var context = new FitContext(1);
        var source = Source.FromFile(path, default);
        table = ArraySets.ForRows(Open(source, null, context), data.Table, context);
        column = ValueColumn();
        Read();
        // Labels such as "grade 1" and weights such as 1,5 only look like an id and a value.
        if (table is DelimitedTable { Format: DataFormat.Csv, Width: > 1 } text && !AreDistinct(ids)
            && (text.Dialect.Separator == Dialect.Spaces || table.Header is null && table.Width == 2 && AllDigits()))
        {
            (table, column) = (Open(source, (char)Dialect.None, context), 0);
            Read();
        }
        entries = MatchIds() ?? MatchOrder();
    }

    public string[] Labels() => Array.ConvertAll(entries, entry => labels[entry].Length > 0
        ? labels[entry]
        : throw table.CellError(
            lines[entry], column, new(DiagnosticCode.MissingCell, "the label is missing. Give every row one.")));

    public double[] Numbers() => Array.ConvertAll(entries, entry => double.IsFinite(numbers[entry])
        ? numbers[entry]
        : throw table.CellError(lines[entry], column,
            new(DiagnosticCode.NotANumber, $"{Wording.Quote(labels[entry])} is not a finite number. Correct it.")));

    /// <summary>
    /// Opens the file. A first row that might be a label is read as data, and <see cref="StartsWithHeading"/> decides
    /// later from the number of rows.
    /// </summary>
    private static Table Open(Source source, char? separator, FitContext context)
    {
        var table = Formats.Open(source, new ReadOptions { Separator = separator }, context);
        return table is DelimitedTable { Header: [.., var heading], Layout.Body: var body }
            && (body.TrueForAll(row => row.Numbers == 0)
                || (heading.Length > 0 && body.Exists(row => row.Text(table.Width - 1) == heading)))
            ? Formats.Open(source, new ReadOptions { Separator = separator, Header = false }, context)
            : table;
    }

    private static bool AreDistinct(List<string> values) => new HashSet<string>(values).Count == values.Count;

    private bool AllDigits() => ids.Concat(labels).All(text => text.All(char.IsAsciiDigit));

    private int ValueColumn()
    {
        var filled = table is DelimitedTable text ? text.Layout.RequiredWidth : table.Width;
        if (filled == 1)
            return 0;
        if (filled == 2 && table is not ArrayTable)
            return table.Columns.IsIdLike(1) && !table.Columns.IsIdLike(0) ? 0 : 1;
        if (table is DelimitedTable { Dialect.Separator: Dialect.Spaces, Header: null })
            return filled - 1;
        return table.Columns.FindName(DataWriter.ClusterHeading) is >= 0 and var cluster
            ? cluster
            : throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{table.Name} has {filled} columns. Give one value for each row, with at most an id before it, or " +
                $"name the column of values 'cluster'.");
    }

    private void Read()
    {
        labels.Clear();
        ids.Clear();
        numbers.Clear();
        var spelling = new Labels();
        lines = new LineMap();
        using var reader = table.OpenRows();
        while (reader.Next())
        {
            labels.Add(spelling.Of(reader, column));
            numbers.Add(reader.Values[column]);
            lines.Add(reader.Line);
            if (table.Width > 1)
                ids.Add(spelling.Of(reader, column == 0 ? 1 : 0));
        }
    }

    /// <summary>Joins on a column of the data whose values are all ids of this file, if there is one.</summary>
    private int[]? MatchIds()
    {
        if (ids.Count == 0 || !AreDistinct(ids))
            return null;
        var entryOf = new Dictionary<string, int>();
        for (var entry = 0; entry < ids.Count; entry++)
            entryOf[ids[entry]] = entry;
        var idColumn = column == 0 ? 1 : 0;
        ClusteringException? gap = null;
        foreach (var key in data.SetAside)
        {
            var sameName = table.Header is not null && table.Columns.FindName(key.Name) == idColumn;
            if (!sameName && !data.MayIdentifyRows(key))
                continue;
            var (joined, distinct, absent) = Join(key, entryOf);
            // A column of small measurements can match row-number ids by chance, but unlike a key it repeats.
            if (absent is null && (sameName || distinct == joined.Length || data.HoldsText(key)))
                return joined;
            // An unmatched id is an error if the columns share a name, or if most ids match and are not mere row
            // numbers, which overlap whether they start from 0 or 1.
            if ((sameName && table.Header![idColumn].Trim().Length > 0)
                || (distinct > joined.Length / 2 && !CountsRows()))
            {
                gap ??= absent;
            }
        }
        return gap is null ? null : throw gap;
    }

    private bool CountsRows() => ids.Index().All(id => id.Item == $"{id.Index + (ids[0] == "0" ? 0 : 1)}");

    /// <summary>Each row's entry, how many entries were used, and the error for the first row with none.</summary>
    private (int[] Entries, int Distinct, ClusteringException? Absent) Join(
        SetAsideColumn key, Dictionary<string, int> entryOf)
    {
        var (joined, used, spelling) = (new int[data.Points.Count], new HashSet<int>(), new Labels());
        ClusteringException? absent = null;
        using var reader = data.Table.OpenRows();
        for (int row = 0, input = 0; row < joined.Length && reader.Next(); input++)
        {
            if (data.InputRow(row) != input)
                continue;
            var id = spelling.Of(reader, key.Number - 1);
            if (entryOf.TryGetValue(id, out joined[row]))
                used.Add(joined[row]);
            else
                absent ??= data.Table.CellError(reader.Line, key.Number - 1, new(DiagnosticCode.MissingCell,
                    $"{table.Name} has no value for {Wording.Quote(id)}. Add one, or remove that file's id column."));
            if (++row > (2 * used.Count) + RowsToTry && absent is not null)
                break;
        }
        return (joined, used.Count, absent);
    }

    private int[] MatchOrder()
    {
        var first = StartsWithHeading() ? 1 : 0;
        var count = labels.Count - first;
        if (count != data.InputRowCount && count != data.Points.Count)
        {
            var hint = first == 0 ? "" : $" If {Wording.Quote(labels[0])} is a value, put a heading above it.";
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{table.Name} has {Wording.Count(count, "value")}, but {data.Name} has " +
                $"{Wording.Count(data.InputRowCount, "row")}. Give one value for each row.{hint}");
        }
        var matched = new int[data.Points.Count];
        for (var row = 0; row < matched.Length; row++)
            matched[row] = first + (count == data.InputRowCount ? data.InputRow(row) : row);
        return matched;
    }

    /// <summary>
    /// Whether the first label is really a heading. It must occur only once, and be a usual heading, or be one entry
    /// more than the data has rows, or be the only rare label.
    /// </summary>
    private bool StartsWithHeading()
    {
        if (table is not DelimitedTable { Header: null } || labels.Count == 0 || labels.LastIndexOf(labels[0]) > 0)
            return false;
        // pandas heads an unnamed series with 0.
        if (double.IsFinite(numbers[0]))
            return labels[0] == "0" && labels.Count == data.InputRowCount + 1 && !double.IsFinite(numbers[^1]);
        return labels[0].ToLowerInvariant() is "label" or "labels" or "class" or "cluster" or "truth" or "target"
            || labels.Count == data.InputRowCount + 1
            || (labels.Count == data.Points.Count + 1 && labels.Count != data.InputRowCount)
            || (labels.Count > 20 && labels.Skip(1).CountBy(label => label).All(kind => kind.Value >= 10));
    }
}
