namespace Centroidal.Data;

/// <summary>Finds the first cell that cannot be used as a number, once every row has been tallied.</summary>
internal sealed class CellChecks
{
    public const string FeatureRemedy = "--missing drop or --missing mean";
    public const string NumberRemedy = "--missing drop";

    private readonly Table table;
    private readonly ColumnProfile tally;
    private long faultLine = long.MaxValue;
    private int faultColumn;
    private string? complaint;

    /// <exception cref="ClusteringException">There is such a cell, or no row at all.</exception>
    public CellChecks(Table table, ColumnPlan plan, ColumnProfile tally, ReadOptions options)
    {
        (this.table, this.tally) = (table, tally);
        if (tally.Rows == 0)
            throw new ClusteringException($"{table.Name} has no rows of data. Check that it is the right file.");
        plan.Check(tally);
        Warnings = [.. table.Warnings, .. plan.Warnings];
        FindTotals();
        foreach (var column in plan.Features)
            Check(column, options.Missing != MissingCells.Error, FeatureRemedy);
        foreach (var column in plan.NumberColumns)
            Check(column, options.Missing == MissingCells.Drop, NumberRemedy);
        if (complaint is not null)
            throw table.Fault(faultLine, faultColumn, complaint);

        foreach (var column in plan.TextColumns)
        {
            if (tally[column, CellKind.Missing] is { } blank && !(EndsInTotals && blank.Line == tally.LastLine))
            {
                Warnings.Add($"{table.Name}: {table.Columns.Describe(column)} has " +
                    $"{Wording.Count(blank.Count, "missing value")}, first on {table.Place(blank.Line)}. " +
                    $"{Wording.Quote(blank.Text)} counts as a label like any other.");
            }
        }
    }

    public List<string> Warnings { get; }

    /// <summary>Whether the last row sums up the others, and is to be dropped.</summary>
    public bool EndsInTotals { get; private set; }

    /// <summary>Whether any feature or number column has a missing cell.</summary>
    public bool HasMissing { get; private set; }

    public static string MissingComplaint(string text, string remedy) =>
        $"the value is missing{(text.Length > 0 ? $" ({Wording.Quote(text)})" : "")}. Fill it in, or use {remedy}.";

    public static string InfiniteComplaint(string text) =>
        $"{Wording.Quote(text)} is not a finite number. Correct it, or leave the column out with --ignore.";

    private void FindTotals()
    {
        for (var column = 0; column < table.Width && !EndsInTotals; column++)
        {
            EndsInTotals = table.Format is DataFormat.Csv or DataFormat.Excel && tally.EndsInTotal(column);
            if (EndsInTotals)
            {
                Warnings.Add($"{table.Name}: {table.Place(tally.LastLine)} was left out as a row of totals, because " +
                    $"it says {Wording.Quote(tally[column, CellKind.Total]!.Text)}. Reword that if it is data.");
            }
        }
        for (var column = 0; column < table.Width && table is DelimitedTable; column++)
        {
            if (tally[column, CellKind.Total] is { } totals && !tally.EndsInTotal(column))
            {
                Warnings.Add($"{table.Name}: {table.Place(totals.Line)} says {Wording.Quote(totals.Text)}, and was " +
                    "read like any other row. Remove the rows that sum up others.");
                return;
            }
        }
    }

    private void Check(int column, bool mayBeMissing, string remedy)
    {
        if (tally.IsAllNumbers(column))
            return;
        HasMissing |= tally[column, CellKind.Missing] is not null;
        if (!mayBeMissing)
            Refuse(column, CellKind.Missing, text => MissingComplaint(text, remedy));
        Refuse(column, CellKind.Infinite, InfiniteComplaint);
        Refuse(column, CellKind.Text, NotANumber);
        Refuse(column, CellKind.Total, NotANumber);
        Refuse(column, CellKind.OtherNotation, text => $"{Wording.Quote(text)} has another decimal mark or digit " +
            "grouping than the file was read with. Correct it, set --decimal and --grouping, or use --ignore.");
        CheckUnits(column);
    }

    private string NotANumber(string text) =>
        $"{Wording.Quote(text)} is not a number. Correct it, or leave the column out with --ignore." +
        (table is DelimitedTable { Header: null } ? " If the first line names the columns, use --header yes." : "");

    /// <summary>A column may be in one currency, or all in percent; a mixture has no one meaning.</summary>
    private void CheckUnits(int column)
    {
        ColumnProfile.Cells? unit = null;
        for (var kind = CellKind.Percent; kind <= CellKind.Yen; kind++)
        {
            if (tally[column, kind] is not { } cells)
                continue;
            if (unit is not null || (kind == CellKind.Percent && cells.Count < tally.Numbers(column)))
            {
                Refuse(column, kind, text => $"{Wording.Quote(text)} is in another unit than other values of its " +
                    "column. Write them all in one unit, or leave the column out with --ignore.");
            }
            unit = cells;
        }
        if (unit is not null)
        {
            Warnings.Add($"{table.Name}: {table.Columns.Describe(column)} holds values such as " +
                $"{Wording.Quote(unit.Text)}, which were read " +
                (tally[column, CellKind.Percent] is null ? "without their currency sign." : "as fractions of 1."));
        }
    }

    private void Refuse(int column, CellKind kind, Func<string, string> describe)
    {
        if (tally[column, kind] is { } cells && cells.Line < faultLine
            && !(EndsInTotals && cells.Line == tally.LastLine))
        {
            (faultLine, faultColumn, complaint) = (cells.Line, column, describe(cells.Text));
        }
    }
}
