using Centroidal.Data;

namespace Centroidal.Cli;

internal sealed class NeighborsCommand : Command
{
    private const int RowsShown = 20, NeighboursShown = 10;

    private static readonly Flag K = new("-k", "N", "How many neighbours each row gets.");

    private static readonly Flag Queries = new("--queries", "FILE",
        "Search DATA from this file's rows instead of its own.")
    { Reads = Reads.File };

    private static readonly Flag IncludeSelf = new("--include-self", null, "Count each row among its own neighbours.");

    private static readonly Flag Indices = new("--indices", "FILE",
        "Write the neighbours' row numbers, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    private static readonly Flag Distances = new("--distances", "FILE", "Write the distances to them, as .csv or .npy.")
    { Writes = FileKind.Numbers };

    private static readonly Flag Output = new("--output", "FILE",
        "Write the table plus a column for each neighbour, as .csv.")
    { Writes = FileKind.Table, Alias = "-o" };

    public override string Name => "neighbors";

    public override string Purpose => "Find each row's nearest rows, exactly.";

    public override string Details => "Neighbours come nearest first, as numbers of DATA's rows, counted from 0. The " +
        "summary shows the first rows; --json has them all, unless a flag sends them to a file.";

    public override string[] Examples =>
    [
        "centroidal neighbors customers.csv -k 3 --scale standard",
        "centroidal neighbors vectors.npy -k 10 --queries more.npy --metric cosine --indices nearest.npy",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Search", [K, MethodFlags.Metric, Queries, IncludeSelf, RowGroups.By]),
        new("Output", [Indices, Distances, Output]),
        new("Input", [InputFlags.Columns, InputFlags.Ignore, InputFlags.Missing, InputFlags.MissingValues]),
        Steps.PipelineFlags,
        ScaleFlags.DeviceGroup,
        InputFlags.Layout,
        Session.Flags,
    ];

    public override void Run(Session session)
    {
        var (arguments, summary) = (session.Arguments, session.Summary);
        var k = arguments.Integer(K, 1) ?? throw arguments.Missing(K, "5");
        var metric = MethodFlags.MetricOf(arguments);
        using var engine = Engine.Open(session, () => ScaleFlags.OfMetric(metric));
        var options = new NeighborOptions(k)
        {
            Metric = metric,
            IncludeSelf = arguments.Has(IncludeSelf),
            Threads = session.Threads,
            Device = engine.Device,
        };
        // Bad usage is reported before any data is read.
        _ = Steps.Options(arguments);
        if (arguments.Has(Queries))
            arguments.Refuse("does not apply with --queries, which are other rows than DATA's.", IncludeSelf);

        var input = Input.Read(session);
        var steps = Steps.Options(arguments, input);
        input.CheckMetric(summary, metric, steps.Count);
        var queries = arguments.Text(Queries) is { } path ? ReadQueries(session, path, input) : null;
        var found = session.Timed("fit", () => new NeighborSearch(session, input, queries, steps, options));
        var from = queries ?? input;

        var names = Enumerable.Range(1, k).Select(rank => $"neighbor{rank}").ToArray();
        summary.Facts.Add("neighbors", k).Add("queries", from.Points.Count);
        if (!arguments.Has(Indices) && !arguments.Has(Distances) && !arguments.Has(Output)
            && arguments.Has(Session.Json))
        {
            summary.Facts.Add("indices", LabelFiles.Align(from.Data, k, -1, found.Index).Chunk(k))
                .Add("distances", LabelFiles.Align(from.Data, k, double.NaN, found.Distance).Chunk(k));
        }
        summary.Gap();
        summary.Line(
            $"The {k} nearest of each {(queries is null ? "row" : "row of " + queries.Data.Name)}, counted from 0, " +
            $"with {metric} distances in brackets:");
        var table = new TextTable(from.Points.Count, "row", RowsShown)
            .Figures("row", row => Wording.Whole(from.Data.InputRow(row)));
        for (var rank = 0; rank < Math.Min(k, NeighboursShown); rank++)
        {
            table.Figures(names[rank], row =>
                $"{found.Index(row, rank)} ({NumberText.Format(found.Distance(row, rank), "G4")})");
        }
        summary.Table(table);

        session.Files.Write(Indices, path => LabelFiles.WriteIntegers(path, from, names, found.Index));
        session.Files.Write(Distances, path => LabelFiles.WriteNumbers(path, from, names, found.Distance));
        session.Files.Write(Output, path => DataWriter.WriteTable(
            path, from.Data, names, [.. Enumerable.Range(0, k).Select(OfRank)], session.Cancellation));

        ReadOnlyMemory<int> OfRank(int rank) =>
            Enumerable.Range(0, from.Points.Count).Select(row => found.Index(row, rank)).ToArray();
    }

    private static Input ReadQueries(Session session, string path, Input input)
    {
        var options = InputFlags.Options(session);
        var byName = input.Data.HasColumnNames;
        var queries = Input.ReadFile(session, path, options with
        {
            Columns = byName ? null : options.Columns,
            Ignore = byName ? [] : options.Ignore,
            ModelColumns = byName ? input.Data.ColumnNames : null,
            CategoryColumns = input.Categories?.Names ?? [],
            FindCategories = false,
            FillValues = options.Missing == MissingCells.Mean ? input.Means[..input.Data.ColumnNames.Count] : null,
        });
        if (input.Categories is { } categories)
            queries.Encode(categories, session.Summary);
        MetricAdvice.RequireAsGiven(MethodFlags.MetricOf(session.Arguments), queries.ColumnNames, 0);
        session.Summary.Warn(queries.Data.Diagnostics);
        session.Summary.Warn(InputSummary.Repairs(queries.Data).Select(repair => $"{path}: {repair}"));
        return queries;
    }
}
