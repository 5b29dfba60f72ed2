namespace Centroidal.Data;

/// <summary>Reads a table into memory under the column and missing-value rules.</summary>
/// <remarks>
/// The first rows suggest which columns are features, so that the values can go straight to their final place. All
/// the rows then decide, and in the rare case that they decide otherwise the table is read again.
/// </remarks>
internal static class TableLoader
{
    private const int SampleCells = 20_000;

    public static Dataset Load(Table table, ReadOptions options, FitContext context)
    {
        options = ArraySets.ForCells(table, options);
        if (table is SparseTable sparse)
            return sparse.Load(options, context);
        table = Formats.Interpret(table, options);
        if (options.FindCategories)
        {
            options = CategoryCells.WithFound(table, options, context) with { FindCategories = false };
            CellRules.Set(table, options);
        }
        var plan = new ColumnPlan(table, options);
        if (table is ArrayTable { Rules: not { OverridesNumbers: true } } array && plan.TakesEverything
            && array.TryReadAll(context) is { } points)
        {
            var whole = TableScan.Of(table, points);
            plan.Decide(whole.ColumnProfile, whole);
            plan.Check(whole.ColumnProfile);
            return new Dataset(table, plan, whole, [], 0, [.. table.Warnings]);
        }

        var sample = TableScan.Sample(table, Math.Max(SampleCells / table.Width, 4), plan.ColumnsToKeep, context);
        plan.Decide(sample.ColumnProfile, sample);
        var (parts, guess) = (table.Split(context), plan.Features);
        var scan = TableScan.Whole(table, parts, guess, plan.ColumnsToKeep, plan.TextColumns, context);
        plan.Decide(scan.ColumnProfile, scan);
        var checks = new CellChecks(table, plan, scan.ColumnProfile, options);
        if (!guess.AsSpan().SequenceEqual(plan.Features))
        {
            scan.DiscardPoints();
            scan = TableScan.Whole(table, parts, plan.Features, plan.NumberColumns, plan.TextColumns, context);
        }

        var dropped = RowsToDrop(scan, plan, checks, options.Missing);
        if (dropped.Length == scan.Lines.Count)
            throw NoCompleteRow(table, plan, scan.ColumnProfile);
        if (plan.CategoryColumns.Length > 0)
            dropped = CategoryCells.ApplyMissingRule(table, plan, scan, options, dropped, checks.Warnings);
        scan.Remove(dropped);
        var filled = checks.HasMissing && options.Missing == MissingCells.Mean
            ? FillWithMeans(scan.Points!, table, plan, options)
            : 0;
        SuspectValues.Note(table, plan, scan.Points!, options, checks);
        return new Dataset(table, plan, scan, dropped, filled, checks.Warnings);
    }

    public static ClusteringException NoCompleteRow(Table table, ColumnPlan plan, ColumnProfile profile)
    {
        var worst = plan.Features.Concat(plan.NumberColumns).MaxBy(column => profile.Count(column, CellKind.Missing));
        var remedy = plan.NeedsEveryFeature
            ? (Sentence)$"Give that column values"
            : $"Leave that column out with {ReadSettings.Ignore}";
        return new ClusteringException(DiagnosticCode.MissingCell,
            $"Every row of {table.Name} has a missing value, most often in {table.Columns.Describe(worst)}. " +
            $"{remedy}, or use {ReadSettings.Missing.To(MissingCells.Mean)}.");
    }

    /// <summary>The values for missing cells: those that the options give, or else the means.</summary>
    public static double[] FillValues(Func<ColumnMeans> measure, Table table, ColumnPlan plan, ReadOptions options)
    {
        var means = options.FillValues?.ToArray() ?? measure().ToArray();
        var unknown = Array.FindIndex(means, value => !double.IsFinite(value));
        var mean = ReadSettings.Missing.To(MissingCells.Mean);
        var remedy = plan.NeedsEveryFeature
            ? (Sentence)$"fit the model again with {mean}, so that it keeps its own means"
            : $"leave it out with {ReadSettings.Ignore}";
        return unknown < 0 ? means : throw new ClusteringException(DiagnosticCode.MissingCell,
            $"{table.Name}: {table.Columns.Describe(plan.Features[unknown])} has no finite mean to fill its missing " +
            $"cells with. Give it values, or {remedy}.");
    }

    /// <summary>Replaces each NaN, and returns how many there were.</summary>
    public static long Fill(Points points, double[] means)
    {
        long filled = 0;
        var values = new double[points.Dimensions];
        for (var row = 0; row < points.Count; row++)
        {
            points.ReadRow(row, values);
            for (var column = 0; column < values.Length; column++)
            {
                if (double.IsNaN(values[column]))
                    (values[column], filled) = (means[column], filled + 1);
            }
            points.WriteRow(row, values);
        }
        return filled;
    }

    private static long FillWithMeans(Points points, Table table, ColumnPlan plan, ReadOptions options)
    {
        return Fill(points, FillValues(Measure, table, plan, options));

        ColumnMeans Measure()
        {
            var means = new ColumnMeans(points.Dimensions);
            means.Add(points);
            return means;
        }
    }

    private static int[] RowsToDrop(TableScan scan, ColumnPlan plan, CellChecks checks, MissingCells missing)
    {
        var dropped = new List<int>();
        var count = scan.Lines.Count - checks.SummaryRows;
        var values = new double[plan.Features.Length];
        for (var row = 0; missing == MissingCells.Drop && checks.HasMissing && row < count; row++)
        {
            scan.Points!.ReadRow(row, values);
            var incomplete = false;
            foreach (var value in values)
                incomplete |= double.IsNaN(value);
            foreach (var column in plan.NumberColumns)
                incomplete |= double.IsNaN(scan.Numbers[column]![row]);
            if (incomplete)
                dropped.Add(row);
        }
        for (var row = count; row < scan.Lines.Count; row++)
            dropped.Add(row);
        return dropped.ToArray();
    }
}
