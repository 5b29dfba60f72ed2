namespace Centroidal.Data;

/// <summary>
/// Checks a table's <see cref="ColumnProfile"/>: refuses the first cell that cannot be used as a number, finds the
/// closing rows of totals or averages, and gathers the warnings.
/// </summary>
internal sealed class CellChecks
{
    private readonly Table table;
    private readonly ColumnPlan plan;
    private readonly ColumnProfile profile;
    private readonly bool holdsDistances;
    private long faultLine = long.MaxValue;
    private int faultColumn;
    private Diagnostic? fault;

    /// <exception cref="ClusteringException">There is such a cell, or no row at all.</exception>
    public CellChecks(Table table, ColumnPlan plan, ColumnProfile profile, ReadOptions options)
    {
        (this.table, this.plan, this.profile, holdsDistances) = (table, plan, profile, options.HoldsDistances);
        if (profile.Rows == 0)
        {
            throw new ClusteringException(DiagnosticCode.NoRows,
                $"{table.Name} has no rows of data. Check that it is the right file.");
        }
        plan.Check(profile);
        Warnings = [.. table.Warnings, .. plan.Warnings];
        FindSummaries();
        foreach (var column in plan.Features)
            Check(column, options.Missing != MissingCells.Error, isFeature: true);
        foreach (var column in plan.NumberColumns)
            Check(column, options.Missing == MissingCells.Drop, isFeature: false);
        if (fault is not null)
            throw table.CellError(faultLine, faultColumn, fault);

        foreach (var column in plan.TextColumns)
        {
            if (Array.IndexOf(plan.CategoryColumns, column) >= 0)
                continue;
            if (profile[column, CellKind.Missing] is { } blank && IsKept(blank))
            {
                Warnings.Add(new(DiagnosticCode.MissingCell,
                    $"{table.Name}: {table.Columns.Describe(column)} has " +
                    $"{Wording.Count(blank.Count, "missing value")}, first on {table.Place(blank.Line)}. " +
                    $"{Wording.Quote(blank.Text)} counts as a label like any other."));
            }
        }
    }

    public List<Diagnostic> Warnings { get; }

    /// <summary>How many of the last rows sum up the others, and are to be dropped.</summary>
    public int SummaryRows { get; private set; }

    /// <summary>Whether any feature or number column has a missing cell.</summary>
    public bool HasMissing { get; private set; }

    private static Diagnostic NoDistance => new(DiagnosticCode.MissingCell,
        "the distance is missing, and every pair of rows needs one. If the table is a triangle, copy it across the " +
        "diagonal, and write 0 on the diagonal.");

    /// <summary>The error for a missing cell, without its place. Only a feature can be filled with a mean.</summary>
    public static Diagnostic Missing(string text, bool isFeature)
    {
        var spelling = text.Length > 0 ? $" ({Wording.Quote(text)})" : "";
        var (drop, mean) = (ReadSettings.Missing.To(MissingCells.Drop), ReadSettings.Missing.To(MissingCells.Mean));
        var remedy = isFeature ? (Sentence)$"{drop} or {mean}" : $"{drop}";
        return new(DiagnosticCode.MissingCell, $"the value is missing{spelling}. Fill it in, or use {remedy}.");
    }

    /// <summary>The error for an infinite cell, without its place.</summary>
    public static Diagnostic Infinite(string text, ColumnPlan plan) => new(DiagnosticCode.InvalidValue,
        $"{Wording.Quote(text)} is not a finite number. Correct it{plan.OrIgnore}.");

    private void FindSummaries()
    {
        for (var column = 0; column < table.Width && table.Format is DataFormat.Csv or DataFormat.Excel; column++)
        {
            if (SummaryRows > 0 || profile.ClosingSummaries(column) is not [var first, ..] closing)
                continue;
            SummaryRows = closing.Count;
            var rows = SummaryRows == 1 ? " was left out as a row" : " and those below it were left out as rows";
            Warnings.Add(new(DiagnosticCode.Skipped,
                $"{table.Name}: {table.Place(first.Line)}{rows} of totals or averages, because it says " +
                $"{Wording.Quote(first.Text)}. Reword that if it is data."));
        }
        for (var column = 0; column < table.Width && table.Format is DataFormat.Csv or DataFormat.Excel; column++)
        {
            if (profile[column, CellKind.Total] is { } word && IsKept(word) && MayLabelSummary(word.Text, column))
            {
                Warnings.Add(new(DiagnosticCode.Doubtful,
                    $"{table.Name}: {table.Place(word.Line)} says {Wording.Quote(word.Text)}, and was read like " +
                    $"any other row. Remove the rows that sum up others."));
                return;
            }
        }
    }

    /// <summary>Beyond the first column, "average" is more likely a rating; and "Max" is a name anywhere.</summary>
    private static bool MayLabelSummary(string word, int column) => word.ToLowerInvariant().TrimEnd(':') switch
    {
        "max" or "min" => false,
        "sum" or "summe" or "gesamt" => true,
        var other => column == 0 || other.Contains("tota", StringComparison.Ordinal),
    };

    private bool IsKept(ColumnProfile.Cells first) => first.Line <= profile.LastLine - SummaryRows;

    private void Check(int column, bool mayBeMissing, bool isFeature)
    {
        if (profile.IsAllNumbers(column))
            return;
        HasMissing |= profile[column, CellKind.Missing] is not null;
        if (!mayBeMissing)
        {
            Refuse(column, CellKind.Missing, text =>
                isFeature && holdsDistances ? NoDistance : Missing(text, isFeature));
        }
        Refuse(column, CellKind.Infinite, text => Infinite(text, plan));
        Refuse(column, CellKind.Text, NotANumber);
        Refuse(column, CellKind.Total, NotANumber);
        Refuse(column, CellKind.OtherNotation, text => new(DiagnosticCode.NotANumber,
            $"{Wording.Quote(text)} has another decimal mark or digit grouping than the file was read with. Correct " +
            $"it, or set {ReadSettings.DecimalMark} and {ReadSettings.Grouping}{plan.OrIgnore}."));
        CheckUnits(column);
    }

    private Diagnostic NotANumber(string text)
    {
        var hint = table is DelimitedTable { Header: null }
            ? (Sentence)$" If the first line names the columns, use {ReadSettings.Header.To(true)}."
            : $" If it means missing, add it to {ReadSettings.MissingValues}.";
        return new(DiagnosticCode.NotANumber,
            $"{Wording.Quote(text)} is not a number. Correct it{plan.OrIgnore}.{hint}");
    }

    /// <summary>A column may be in one currency, or all in percent; a mixture has no one meaning.</summary>
    private void CheckUnits(int column)
    {
        ColumnProfile.Cells? unit = null;
        for (var kind = CellKind.Percent; kind <= CellKind.Yen; kind++)
        {
            if (profile[column, kind] is not { } cells)
                continue;
            if (unit is not null || (kind == CellKind.Percent && cells.Count < profile.Numbers(column)))
            {
                Refuse(column, kind, text => new(DiagnosticCode.NotANumber,
                    $"{Wording.Quote(text)} is in another unit than other values of its column. Write them all in " +
                    $"one unit{plan.OrIgnore}."));
            }
            unit = cells;
        }
        if (unit is not null)
        {
            var reading = profile[column, CellKind.Percent] is not null ? "as fractions of 1"
                : profile[column, CellKind.OtherUnit] is not null ? "without their unit"
                : "without their currency sign";
            Warnings.Add(new(DiagnosticCode.Guessed,
                $"{table.Name}: {table.Columns.Describe(column)} holds values such as {Wording.Quote(unit.Text)}, " +
                $"which were read {reading}."));
        }
    }

    private void Refuse(int column, CellKind kind, Func<string, Diagnostic> describe)
    {
        if (profile[column, kind] is { } cells && cells.Line < faultLine && IsKept(cells))
            (faultLine, faultColumn, fault) = (cells.Line, column, describe(cells.Text));
    }
}
