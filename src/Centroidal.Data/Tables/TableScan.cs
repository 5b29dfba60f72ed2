using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>One reading of a table: a profile of every column, and the values of those that were asked for.</summary>
internal sealed class TableScan
{
    private const int ManyValues = 1 << 22;

    private readonly int[] features, numberColumns, textColumns;

    private TableScan(Table table, int capacity, int[] features, int[] numberColumns, int[] textColumns)
    {
        (this.features, this.numberColumns, this.textColumns) = (features, numberColumns, textColumns);
        var single = Array.TrueForAll(features, table.IsSingle);
        var rowBytes = (features.Length * (single ? 4.0 : 8.0)) + (8.0 * (numberColumns.Length + textColumns.Length));
        Limits.CheckMemory(capacity * rowBytes, table.Name);
        Points = features.Length + textColumns.Length > 0 ? Points.Allocate(capacity, features.Length, single) : null;
        ColumnProfile = new ColumnProfile(table.Width);
        Numbers = new double[table.Width][];
        Texts = new string[table.Width][];
        foreach (var column in numberColumns)
            Numbers[column] = new double[capacity];
        foreach (var column in textColumns)
            Texts[column] = new string[capacity];
    }

    public ColumnProfile ColumnProfile { get; }

    /// <summary>The features, with NaN where a cell is not a number; null if none were asked for.</summary>
    public Points? Points { get; set; }

    /// <summary>By column, null for those not asked for. The arrays may be longer than the table.</summary>
    public double[]?[] Numbers { get; }

    /// <inheritdoc cref="Numbers"/>
    public string[]?[] Texts { get; }

    public LineMap Lines { get; } = new();

    /// <summary>The scan of an array whose values have all been read already, and are finite.</summary>
    public static TableScan Of(Table table, Points points)
    {
        var scan = new TableScan(table, 0, [], [], []) { Points = points };
        scan.Lines.Add(1, points.Count);
        return scan;
    }

    /// <summary>Reads no more than the first <paramref name="rows"/>.</summary>
    public static TableScan Sample(Table table, int rows, int[] numberColumns, FitContext context)
    {
        var scan = new TableScan(table, rows, [], numberColumns, []);
        using var reader = table.OpenRows();
        scan.Lines.Add(scan.Read(reader, 0, rows, scan.ColumnProfile, context));
        return scan;
    }

    public static TableScan Whole(
        Table table, IReadOnlyList<TablePart> parts, int[] features, int[] numberColumns, int[] textColumns,
        FitContext context)
    {
        // Parts are read in parallel, each into rows reserved for its capacity. Empty lines leave gaps, which are
        // closed afterwards.
        var slots = new int[parts.Count + 1];
        for (var part = 0; part < parts.Count; part++)
            slots[part + 1] = Limits.CheckRows(slots[part] + parts[part].Capacity, table.Name);
        var scan = new TableScan(table, slots[^1], features, numberColumns, textColumns);
        var profiles = new ColumnProfile?[context.Threads];
        var lines = new LineMap[parts.Count];
        context.For(parts.Count, (part, worker) =>
        {
            using var reader = parts[part].Open();
            var profile = profiles[worker] ??= new ColumnProfile(table.Width);
            lines[part] = scan.Read(reader, slots[part], slots[part + 1], profile, context);
            if (slots[part] + lines[part].Count == slots[part + 1] && reader.Next())
                throw Source.Changed(table.Name);
        });
        foreach (var profile in profiles)
        {
            if (profile is not null)
                scan.ColumnProfile.Add(profile);
        }
        for (var part = 0; part < parts.Count; part++)
        {
            scan.Move(slots[part], scan.Lines.Count, lines[part].Count);
            scan.Lines.Add(lines[part]);
        }
        scan.Points = scan.Points?.Slice(0, scan.Lines.Count);
        return scan;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double[] values, int[] features, Points points, int row)
    {
        if (points.IsSingle)
        {
            var singles = points.Singles(row);
            for (var i = 0; i < features.Length; i++)
                singles[i] = (float)values[features[i]];
            return;
        }
        var doubles = points.Doubles(row);
        for (var i = 0; i < features.Length; i++)
            doubles[i] = values[features[i]];
    }

    /// <summary>Gives large points' memory back at once, so that a second reading does not double the peak.</summary>
    public void DiscardPoints()
    {
        var large = (long)Lines.Count * features.Length >= ManyValues;
        Points = null;
        if (large)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }

    /// <summary>Removes the given input rows, which are in ascending order, by moving the later rows up.</summary>
    public void Remove(int[] rows)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            var end = i + 1 < rows.Length ? rows[i + 1] : Lines.Count;
            Move(rows[i] + 1, rows[i] - i, end - rows[i] - 1);
        }
        Points = Points?.Slice(0, Lines.Count - rows.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LineMap Read(RowReader reader, int slot, int end, ColumnProfile profile, FitContext context)
    {
        var lines = new LineMap();
        var labels = new Labels();
        for (; slot < end && reader.Next(); slot++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            profile.Add(reader);
            lines.Add(reader.Line);
            if (Points is not null)
                Store(reader.Values, features, Points, slot);
            foreach (var column in numberColumns)
                Numbers[column]![slot] = reader.Values[column];
            foreach (var column in textColumns)
                Texts[column]![slot] = labels.Of(reader, column);
        }
        return lines;
    }

    private void Move(int from, int to, int count)
    {
        if (from == to)
            return;
        for (var row = 0; Points is not null && row < count; row++)
        {
            if (Points.IsSingle)
                Points.Singles(from + row).CopyTo(Points.Singles(to + row));
            else
                Points.Doubles(from + row).CopyTo(Points.Doubles(to + row));
        }
        foreach (var column in numberColumns)
            Array.Copy(Numbers[column]!, from, Numbers[column]!, to, count);
        foreach (var column in textColumns)
            Array.Copy(Texts[column]!, from, Texts[column]!, to, count);
    }
}
