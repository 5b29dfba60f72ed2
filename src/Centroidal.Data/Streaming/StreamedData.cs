namespace Centroidal.Data;

/// <summary>
/// A file or a folder of shards that is read again and again in batches, under the same column and missing-value rules
/// as <see cref="DataFile"/>. It holds nothing open, and any number of readers may use it at once.
/// </summary>
/// <remarks>
/// Opening reads only the headers of binary arrays, unless missing values are allowed. It reads other formats through
/// once, and again if cells are missing. Gzip costs one more reading.
/// </remarks>
internal sealed partial class StreamedData
{
    private const int SampleCells = 1_000_000;

    /// <summary>The input rows, counted over all shards, that are left out.</summary>
    private readonly List<long> dropped = [];

    private StreamedData(Table[] tables, ReadOptions options, List<Diagnostic> warnings, FitContext context)
    {
        (Missing, Warnings) = (options.Missing, warnings);
        var first = tables[0];
        Plan = new ColumnPlan(first, options);
        var profiles = Array.ConvertAll(tables, table => ProfileOf(table, context));
        var all = new ColumnProfile(first.Width);
        foreach (var profile in profiles)
            all.Add(profile ?? new ColumnProfile(first.Width));
        var sampleRows = Plan.ColumnsToKeep.Length == 0 ? 0 : Math.Max(SampleCells / first.Width, 1000);
        Plan.Decide(all, TableScan.Sample(first, sampleRows, Plan.ColumnsToKeep, context));
        Plan.Check(all);
        IsSingle = Array.TrueForAll(tables, table => Array.TrueForAll(Plan.Features, table.IsSingle));

        // A shard may be a header alone, but not every shard.
        var checks = new CellChecks?[tables.Length];
        for (var i = 0; i < tables.Length; i++)
        {
            if (profiles[i] is { } profile
                && (profile.Rows > 0 || Array.TrueForAll(profiles, other => other?.Rows == 0)))
                checks[i] = new CellChecks(tables[i], Plan, profile, options);
            warnings.AddRange((checks[i]?.Warnings ?? [.. tables[i].Warnings]).FindAll(IsNew));
        }

        var fills = Missing == MissingCells.Mean && Array.Exists(checks, check => check?.HasMissing == true);
        var means = fills && options.FillValues is null ? new ColumnMeans(Dimensions) : null;
        for (var i = 0; i < tables.Length; i++)
            AddShard(tables[i], profiles[i]?.Rows ?? ((ArrayTable)tables[i]).Layout.Rows, checks[i], means, context);
        if (RowCount == 0)
            throw TableLoader.NoCompleteRow(first, Plan, all);
        Means = fills ? TableLoader.FillValues(() => means!, first, Plan, options) : null;

        bool IsNew(Diagnostic warning) => !warnings.Exists(earlier => earlier.Message == warning.Message);
    }

    /// <summary>The feature names, the columns set aside, and the rest of what was decided.</summary>
    public ColumnPlan Plan { get; }

    public List<Shard> Shards { get; } = [];

    public IReadOnlyList<Diagnostic> Warnings { get; }

    public long InputRowCount { get; private set; }

    /// <summary>The rows that are kept.</summary>
    public long RowCount => InputRowCount - dropped.Count;

    public int Dimensions => Plan.Features.Length;

    public bool IsSingle { get; }

    public MissingCells Missing { get; }

    /// <summary>What missing cells are filled with, if any are.</summary>
    public double[]? Means { get; }

    public static StreamedData Open(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new ReadOptions();
        var context = new FitContext(options.Threads, null, cancellation);
        var warnings = new List<Diagnostic>();
        var tables = OpenTables(path, options, warnings, context);
        if (Array.Find(tables, table => !table.Columns.SequenceEqual(tables[0].Columns)) is { } odd)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{odd.Name} has the columns {Wording.QuoteList(odd.Columns)}, but {tables[0].Name} has " +
                $"{Wording.QuoteList(tables[0].Columns)}. Give every shard the same columns in the same order, and " +
                $"move other files out of the folder.");
        }
        return new StreamedData(tables, options, warnings, context);
    }

    /// <summary>
    /// Roughly the memory that every cell would take as a number, from headers and first lines alone.
    /// </summary>
    public static long EstimateBytes(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        var context = new FitContext(1, null, cancellation);
        // Sparse rows are never streamed.
        var tables = OpenTables(path, options ?? new ReadOptions(), [], context);
        return (long)tables.Where(table => table is not SparseTable).Sum(table =>
            (table.IsSingle(table.Vector?.Start.Value ?? 0) ? 4.0 : 8.0) * table.Width * (table is DelimitedTable text
                ? text.Source.Length / (text.Layout.Body.Average(row => (int?)row.Record.Length + 1) ?? 1)
                : table.Split(context).Sum(part => part.Capacity)));
    }

    /// <summary>A buffer of as many rows as fit in <paramref name="bytes"/>, and at least one.</summary>
    public Points AllocateBatch(long bytes) => Points.Allocate(
        (int)Math.Clamp(bytes / (Dimensions * (IsSingle ? 4L : 8L)), 1, Math.Min(RowCount, Array.MaxLength)),
        Dimensions, IsSingle);

    /// <summary>Starts at a kept row. An uncompressed array seeks there; other shards are read up to it.</summary>
    public BatchReader OpenReader(long firstRow = 0, CancellationToken cancellation = default) =>
        new(this, firstRow, cancellation);

    /// <summary>Whether a row is left out for a missing cell.</summary>
    public bool Drops(RowReader row) => Missing == MissingCells.Drop && row.SpecialCount > 0
        && (Array.Exists(Plan.Features, column => double.IsNaN(row.Values[column]))
            || Array.Exists(Plan.NumberColumns, column => double.IsNaN(row.Values[column])));

    private static Table[] OpenTables(
        string path, ReadOptions options, List<Diagnostic> warnings, FitContext context) =>
        Array.ConvertAll(ShardFiles.List(path, options, warnings),
            file => Formats.Interpret(
                Formats.Open(Source.FromFile(file, context.Cancellation, cache: 0), options, context), options));

    /// <summary>
    /// Reads a shard through to count its kinds of cell. Returns null for a numeric array in which missing cells are
    /// errors, since those are found as it is streamed.
    /// </summary>
    private ColumnProfile? ProfileOf(Table table, FitContext context) =>
        table is ArrayTable { Layout.Type.IsText: false, Rules: not { OverridesNumbers: true } }
            && Missing == MissingCells.Error
            ? null
            : TableScan.Whole(table, table.Split(context), [], [], [], context).ColumnProfile;

    private void AddShard(Table table, long inputRows, CellChecks? checks, ColumnMeans? means, FitContext context)
    {
        var droppedBefore = dropped.Count;
        var dataRows = inputRows - (checks?.SummaryRows ?? 0);
        if (means is not null || (checks?.HasMissing == true && Missing == MissingCells.Drop))
        {
            var features = Points.Allocate(1, Dimensions, single: false);
            using var reader = table.OpenRows();
            for (long row = 0; row < dataRows && reader.Next(); row++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                if (Drops(reader))
                    dropped.Add(InputRowCount + row);
                TableScan.Store(reader.Values, Plan.Features, features, 0);
                means?.Add(features.Doubles(0));
            }
        }
        for (var row = dataRows; row < inputRows; row++)
            dropped.Add(InputRowCount + row);
        InputRowCount += inputRows;
        Shards.Add(new Shard(table, inputRows - (dropped.Count - droppedBefore), checks?.HasMissing != true));
    }

    /// <param name="Table">The file.</param>
    /// <param name="Rows">How many of its rows are kept.</param>
    /// <param name="IsComplete">Whether no cell is known to be missing.</param>
    internal sealed record Shard(Table Table, long Rows, bool IsComplete);
}
