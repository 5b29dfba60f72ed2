namespace Centroidal.Cli;

/// <summary>
/// The work of <c>neighbors</c>, over all rows or group by group, with its answers in the file's row numbers.
/// </summary>
internal sealed class NeighborSearch
{
    private readonly Session session;
    private readonly Input input;
    private readonly NeighborResult[] results;

    // With --group-by: the data's groups, the queries' groups, and the data's group that matches each of the queries'.
    private readonly RowGroups? targets, sources;
    private readonly int[] matches = [];

    public NeighborSearch(
        Session session, Input input, Input? queries, List<StepOptions> steps, NeighborOptions options)
    {
        (this.session, this.input) = (session, input);
        if (!session.Arguments.Has(RowGroups.By))
        {
            results = [Find(input.Points, queries?.Points, steps, options, session.Progress)];
            return;
        }
        targets = new RowGroups(input);
        sources = queries is null ? targets : new RowGroups(queries);
        var numbers = targets.Names.Index().ToDictionary(group => group.Item, group => group.Index);
        matches = Array.ConvertAll(sources.Names, name => numbers.TryGetValue(name, out var group) ? group
            : throw new FailureException(
                $"The queries have the group '{name}', which {input.Data.Name} lacks. Remove those queries."));
        var (sets, querySets) = (targets.Split(), queries is null ? null : sources.Split());
        results = [.. matches.Select((group, source) =>
        {
            session.Progress?.Report(new FitProgress("group", source, matches.Length));
            return targets.Within(group, () => Find(sets[group], querySets?[source], steps, options, null));
        })];
    }

    /// <summary>The input row, from 0, that is a query's neighbour of this rank.</summary>
    public int Index(int query, int rank)
    {
        var set = sources?.GroupOf[query] ?? 0;
        var index = results[set].Indices(sources?.PlaceOf[query] ?? query)[rank];
        return input.Data.InputRow(targets?.Rows[matches[set]][index] ?? index);
    }

    public double Distance(int query, int rank) =>
        results[sources?.GroupOf[query] ?? 0].Distances(sources?.PlaceOf[query] ?? query)[rank];

    private NeighborResult Find(
        Points points, Points? queries, List<StepOptions> steps, NeighborOptions options, ProgressLine? progress)
    {
        var prepared = PreparedRows.Of(points, steps, session.Context);
        var (preparation, rows) = (prepared.Preparation, prepared.Transformed);
        if (targets is null)
            Steps.Describe(session.Summary, preparation.Steps, input.ColumnNames);
        return queries is null
            ? NearestNeighbors.Find(rows, options, progress, session.Cancellation)
            : NearestNeighbors.Find(rows, preparation.Transform(queries, session.Context), options, progress,
                session.Cancellation);
    }
}
