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
        if (options.FindCategories)
            options = CategoryCells.WithFound(table, options, context);
        var plan = new ColumnPlan(table, options);
        if (table is ArrayTable array && plan.TakesEverything && array.TryReadAll(context) is { } points)
        {
            var whole = TableScan.Of(table, points);
            plan.Decide(whole.ColumnProfile, whole);
            plan.Check(whole.ColumnProfile);
            return new Dataset(table, plan, whole, [], 0, []);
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
        if (table is DelimitedTable && !checks.EndsInTotals && LastRowIsSum(scan.Points!))
        {
            checks.Warnings.Add(new(DiagnosticCode.Doubtful,
                $"{table.Name}: the last row is the sum of the rows above it, and was clustered with them. Remove it " +
                $"if it is a row of totals."));
        }
        if (table is DelimitedTable { Header: null } && options.Columns is null && plan.Features is [0, _, ..]
            && FirstColumnCounts(scan.Points!))
        {
            checks.Warnings.Add(new(DiagnosticCode.Doubtful,
                $"{table.Name}: column 1 counts the rows, and is a feature because no header shows it to be an id. " +
                $"If it is one, use {ReadSettings.Ignore.To(1)}."));
        }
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
        var count = scan.Lines.Count - (checks.EndsInTotals ? 1 : 0);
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
        if (checks.EndsInTotals)
            dropped.Add(count);
        return dropped.ToArray();
    }

    private static bool FirstColumnCounts(Points points)
    {
        var row = 0;
        while (row < points.Count && points[row, 0] == points[0, 0] + row)
            row++;
        return row == points.Count && row >= 10 && points[0, 0] is 0 or 1;
    }

    private static bool LastRowIsSum(Points points)
    {
        var last = points.Count - 1;
        var anyNonZero = false;
        for (var column = 0; last >= 5 && column < points.Dimensions; column++)
        {
            var sum = 0.0;
            for (var row = 0; row < last; row++)
                sum += points[row, column];
            if (Math.Abs(sum - points[last, column]) > 1e-6 * Math.Abs(sum))
                return false;
            anyNonZero |= sum != 0;
        }
        return anyNonZero;
    }
}
