using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Exact nearest neighbours in any metric. Neighbours are rows, so weights play no part.</summary>
public static class NearestNeighbors
{
    /// <summary>Finds each row's nearest among the same rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static NeighborResult Find(
        Points points, NeighborOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Find(points, null, options, WorkFor(options, progress, cancellationToken));

    /// <summary>Finds each query's nearest among <paramref name="points"/>.</summary>
    /// <exception cref="ClusteringException">The rows, the queries or the options cannot be used.</exception>
    public static NeighborResult Find(
        Points points, Points queries, NeighborOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        return Find(points, queries, options, WorkFor(options, progress, cancellationToken));
    }

    /// <summary>Searches within each of many sets, in parallel. Each gives what it would give alone.</summary>
    /// <exception cref="ClusteringException">A set or the options cannot be used.</exception>
    public static IReadOnlyList<NeighborResult> FindBatch(
        IReadOnlyList<Points> sets, NeighborOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default) =>
        FindBatch(sets, null, options, WorkFor(options, progress, cancellationToken));

    /// <summary>Searches each of many sets from its own queries, in parallel.</summary>
    /// <exception cref="ClusteringException">A set, its queries or the options cannot be used.</exception>
    public static IReadOnlyList<NeighborResult> FindBatch(
        IReadOnlyList<Points> sets, IReadOnlyList<Points> queries, NeighborOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        return FindBatch(sets, queries, options, WorkFor(options, progress, cancellationToken));
    }

    /// <summary>Searches checked, unweighted rows that are enough for k; without queries, from those rows.</summary>
    internal static NeighborResult Search(Space targets, Space? queries, int k, bool skipSelf, Work work)
    {
        var count = (queries ?? targets).Count;
        var (indices, distances) = (new int[count * k], new double[count * k]);
        if (count == 0)
            return new NeighborResult(k, indices, distances);
        var search = new NeighborSearch(targets, work);
        var list = (queries is null ? search.Tree : new RowTree(queries, work)).Rows;
        search.Run(queries ?? targets, list, () => new NearestCollector(search.Tree, list, k, skipSelf, Keep),
            "neighbours", work);
        return new NeighborResult(k, indices, distances);

        [MethodImpl(Compile.Hot)]
        void Keep(int row, NeighborHeap heap)
        {
            if (double.IsInfinity(heap.Limit))
            {
                throw ClusteringException.AtRow(
                    row, $"is too far from its neighbours to measure by {targets.Metric}. Rescale the data.");
            }
            for (var i = (row * k) + k - 1; heap.Count > 0; i--)
            {
                (var cost, indices[i]) = heap.Pop();
                distances[i] = targets.ToDistance(cost);
            }
        }
    }

    private static Work WorkFor(
        NeighborOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options);
        Require.AtLeast(options.NeighborCount, 1, "The number of neighbours");
        return new Work(options.Threads, progress, cancellation);
    }

    private static NeighborResult Find(Points points, Points? queries, NeighborOptions options, Work work)
    {
        Require.Rows(points);
        if (queries is not null)
            Require.Dimensions(queries, points.Dimensions, "the rows that are searched");
        if (queries is not null && options.IncludeSelf)
        {
            throw new ClusteringException(
                "Separate queries have no self to include. Leave out the queries or that setting.");
        }
        var (k, skipSelf) = (options.NeighborCount, queries is null && !options.IncludeSelf);
        var others = skipSelf ? "other " : "";
        var available = points.Count - (skipSelf ? 1 : 0);
        if (k > available)
        {
            throw new ClusteringException(
                $"Cannot find {k} neighbours among {available} {others}row{(available == 1 ? "" : "s")}. " +
                (available == 0 ? "Supply more rows." : $"Ask for at most {available}, or supply more rows."));
        }
        RequireRoom((queries ?? points).Count, k);
        var targets = Checked(points, options.Metric, work);
        return Search(
            targets, queries is null ? null : CheckedQueries(queries, options.Metric, work), k, skipSelf, work);
    }

    private static NeighborResult[] FindBatch(
        IReadOnlyList<Points> sets, IReadOnlyList<Points>? queries, NeighborOptions options, Work work)
    {
        ArgumentNullException.ThrowIfNull(sets);
        if (queries is not null && queries.Count != sets.Count)
        {
            throw new ClusteringException(
                $"There are {queries.Count} sets of queries for {sets.Count} sets. Supply one for each.");
        }
        var results = new NeighborResult[sets.Count];
        // A few sets are better served by giving each all the threads in turn.
        var (outer, inner) = sets.Count >= 4 * work.Threads ? (work, work.Serial()) : (work.Serial(), work.Quiet());
        outer.For(sets.Count, (set, worker) =>
        {
            if (worker == 0)
                work.Report("set", set, sets.Count);
            try
            {
                var from = queries is null ? null : queries[set] ?? throw new ArgumentNullException(nameof(queries));
                results[set] = Find(sets[set], from, options, inner);
            }
            catch (ClusteringException error)
            {
                throw new ClusteringException($"Set {set + 1} cannot be searched. {error.Message}", error);
            }
        });
        return results;
    }

    private static void RequireRoom(long queries, int k)
    {
        const string Remedy = "Ask for fewer neighbours, or search from a part of the rows at a time.";
        var what = $"{k} neighbours for each of {queries} rows";
        MemoryLimit.Require((double)queries * k * (sizeof(int) + sizeof(double)), null, what, Remedy);
        if (queries * k > Array.MaxLength)
        {
            throw new ClusteringException(
                $"{what} are more than the {Array.MaxLength} that one result can hold. {Remedy}");
        }
    }

    private static Space Checked(Points points, Metric metric, Work work)
    {
        var rows = Space.Of(points.Reweighted(null), metric, work);
        if (rows.Count > 0)
            ColumnStatistics.ForDistances(rows, work);
        return rows;
    }

    private static Space CheckedQueries(Points queries, Metric metric, Work work)
    {
        try
        {
            return Checked(queries, metric, work);
        }
        catch (ClusteringException error)
        {
            throw new ClusteringException($"The queries cannot be used. {error.Message}", error);
        }
    }
}
