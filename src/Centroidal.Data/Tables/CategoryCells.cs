namespace Centroidal.Data;

/// <summary>Finds a table's categorical columns, and applies the rule for missing cells to them.</summary>
internal static class CategoryCells
{
    public static readonly Setting Columns = new("ReadOptions.CategoryColumns");
    public static readonly Setting Find = new("ReadOptions.FindCategories");

    private const int MostFound = 100, SampleRows = 1000;

    /// <summary>The columns that the options name, once each.</summary>
    public static int[] Named(Table table, ReadOptions options)
    {
        var (named, ignored) = (table.Columns.FindAll(options.CategoryColumns), table.Columns.FindAll(options.Ignore));
        return named.FindIndex(ignored.Contains) is >= 0 and var both
            ? throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"{Columns} and {ReadSettings.Ignore} both have {table.Columns.Describe(named[both])}. List it once.")
            : [.. named.Distinct()];
    }

    /// <summary>
    /// The options with the categorical columns named. If the features are listed and some hold categories, then only
    /// those are taken.
    /// </summary>
    public static ReadOptions WithFound(Table table, ReadOptions options, FitContext context)
    {
        var plan = new ColumnPlan(table, options with { Columns = null, ModelColumns = null });
        var sample = TableScan.Sample(table, SampleRows, plan.ColumnsToKeep, context);
        plan.Decide(sample.ColumnProfile, sample);
        var found = Among(table, plan.SetAside, sample.ColumnProfile, int.MaxValue, context.Cancellation);
        var listed = table.Columns.FindAll(options.Columns ?? []);
        var chosen = found.Exists(listed.Contains) ? found.FindAll(listed.Contains) : found;
        return options with { CategoryColumns = [.. options.CategoryColumns, .. chosen.Select(i => table.Columns[i])] };
    }

    /// <summary>Those set-aside columns of text whose first rows hold few values, each twice on average.</summary>
    public static List<int> Among(
        Table table, IReadOnlyList<SetAsideColumn> aside, ColumnProfile profile, int mostRows,
        CancellationToken cancellation)
    {
        var columns = new List<int>();
        foreach (var column in aside)
        {
            if (column.Reason is SetAsideReason.Text or SetAsideReason.Unused && profile.Words(column.Number - 1) > 0
                && !Dates.IsDateText(profile[column.Number - 1, CellKind.Text]?.Text))
            {
                columns.Add(column.Number - 1);
            }
        }
        if (columns.Count == 0)
            return columns;
        var (values, filled) = (new HashSet<string>[table.Width], new int[table.Width]);
        using var reader = table.OpenRows();
        for (var row = 0; row < mostRows && columns.Count > 0 && reader.Next(); row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = columns.Count - 1; i >= 0; i--)
            {
                if (reader.Text(columns[i]).Trim() is not { Length: > 0 } text)
                    continue;
                filled[columns[i]]++;
                if ((values[columns[i]] ??= []).Add(text) && values[columns[i]].Count > MostFound)
                    columns.RemoveAt(i);
            }
        }
        return columns.FindAll(column => values[column] is { Count: > 1 and var count } && 2 * count <= filled[column]);
    }

    /// <summary>Refuses, drops or blanks the missing cells, and returns all the input rows to drop.</summary>
    /// <remarks>
    /// "NA" may be North America, so without a rule for missing cells such a mark is a value, with a note. Words such
    /// as "None" are ordinary answers.
    /// </remarks>
    public static int[] ApplyMissingRule(
        Table table, ColumnPlan plan, TableScan scan, ReadOptions options, int[] dropped, List<Diagnostic> warnings)
    {
        HashSet<int> gone = [.. dropped], incomplete = [];
        foreach (var column in plan.CategoryColumns)
        {
            var cells = scan.Texts[column]!;
            int[] rows = [.. Enumerable.Range(0, scan.Lines.Count)
                .Where(row => (IsMark(cells[row]) || IsBlank(row)) && !gone.Contains(row))];
            if (rows.Length == 0)
                continue;
            var blank = Array.FindIndex(rows, IsBlank);
            if (options.Missing == MissingCells.Error && blank >= 0)
                throw table.CellError(scan.Lines[rows[blank]], column, CellChecks.Missing(cells[rows[blank]], true));
            var marks = Wording.QuoteList(rows.Select(row => cells[row]).Distinct(), "or");
            Sentence outcome = options.Missing switch
            {
                MissingCells.Error => $"That counts as a value like any other. If it means missing, use " +
                    $"{ReadSettings.Missing.To(MissingCells.Drop)} or {ReadSettings.Missing.To(MissingCells.Mean)}.",
                MissingCells.Drop => $"Those rows were dropped.",
                _ => $"Each counts as the average of the column's values.",
            };
            warnings.Add(new(DiagnosticCode.MissingCell,
                $"{table.Name}: {table.Columns.Describe(column)} holds {marks} in " +
                $"{Wording.Count(rows.Length, "row")}, first on {table.Place(scan.Lines[rows[0]])}. {outcome}"));
            if (options.Missing == MissingCells.Drop)
                incomplete.UnionWith(rows);
            else if (options.Missing == MissingCells.Mean)
                Array.ForEach(rows, row => cells[row] = "");

            bool IsBlank(int row) => cells[row] == "" || table.Rules?.IsMark(cells[row]) == true;
        }
        return gone.Count + incomplete.Count < scan.Lines.Count
            ? [.. gone.Union(incomplete).Order()]
            : throw new ClusteringException(DiagnosticCode.MissingCell,
                $"Every row of {table.Name} has a missing value. Leave the emptiest columns out of {Columns}, or use " +
                $"{ReadSettings.Missing.To(MissingCells.Mean)}.");
    }

    private static bool IsMark(string cell) =>
        cell is "" or "NA" or "N/A" or "n/a" or "#N/A" or "<NA>" or "NaN" or "nan" or "null" or "NULL" or "?";
}
