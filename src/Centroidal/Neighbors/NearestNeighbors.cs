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
        Find(points, null, options, ContextFor(options, progress, cancellationToken));

    /// <summary>Finds each query's nearest among <paramref name="points"/>.</summary>
    /// <exception cref="ClusteringException">The rows, the queries or the options cannot be used.</exception>
    public static NeighborResult Find(
        Points points, Points queries, NeighborOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        return Find(points, queries, options, ContextFor(options, progress, cancellationToken));
    }

    /// <summary>Searches checked, unweighted rows that are enough for k; without queries, from those rows.</summary>
    internal static NeighborResult Search(
        MetricView targets, MetricView? queries, int k, bool skipSelf, FitContext context)
    {
        var count = (queries ?? targets).Count;
        var (indices, distances) = (new int[count * k], new double[count * k]);
        if (count == 0)
            return new NeighborResult(k, indices, distances);
        if (context.Device is { } device)
        {
            device.Nearest((queries ?? targets).Points, targets.Points, skipSelf, indices, distances, context);
            for (var i = 0; i < distances.Length; i++)
                distances[i] = targets.ToDistance(distances[i]);
            return new NeighborResult(k, indices, distances);
        }
        var search = new NeighborSearch(targets, context);
        var list = (queries is null ? search.Tree : new KdTree(queries, context)).Rows;
        search.Run(queries ?? targets, list, () => new NearestCollector(search.Tree, list, k, skipSelf, Keep),
            "neighbours", context);
        return new NeighborResult(k, indices, distances);

        [MethodImpl(Compile.Hot)]
        void Keep(int row, NeighborHeap heap)
        {
            if (double.IsInfinity(heap.Limit))
            {
                throw new ClusteringException(DiagnosticCode.Overflow,
                    $"{new RowIndex(row)} is too far from its neighbours to measure by {targets.Metric}. " +
                    $"Rescale the data.");
            }
            for (var i = (row * k) + k - 1; heap.Count > 0; i--)
            {
                (var cost, indices[i]) = heap.Pop();
                distances[i] = targets.ToDistance(cost);
            }
        }
    }

    internal static FitContext ContextFor(
        NeighborOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(options);
        Require.AtLeast(options.NeighborCount, 1, "The number of neighbours");
        return new FitContext(options.Threads, progress, cancellation);
    }

    internal static NeighborResult Find(Points points, Points? queries, NeighborOptions options, FitContext context)
    {
        Require.Rows(points);
        if (queries is not null)
            Require.Dimensions(queries, points.Dimensions, "the rows that are searched");
        if (queries is not null && options.IncludeSelf)
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                "Separate queries have no self to include. Leave out the queries or that setting.");
        }
        var (k, skipSelf) = (options.NeighborCount, queries is null && !options.IncludeSelf);
        var available = points.Count - (skipSelf ? 1 : 0);
        if (k > available)
        {
            throw new ClusteringException(DiagnosticCode.TooFewRows,
                $"Cannot find {k} neighbours among {Wording.Count(available, skipSelf ? "other row" : "row")}. " +
                (available == 0 ? "Supply more rows." : $"Ask for at most {available}, or supply more rows."));
        }
        RequireRoom((queries ?? points).Count, k);
        using var device = options.Device?.Begin(points, options.Metric);
        context = context.On(device);
        var targets = Checked(MetricView.Of(points.Reweighted(null), options.Metric, context), context);
        var sources = queries is null ? null : CheckedQueries(queries, options.Metric, context);
        if (sources is not null && options.Metric.Kind == MetricKind.Precomputed)
            targets = sources.Beside(DistanceTable.Indices(Numbering.Identity(points.Count)));
        return Search(targets, sources, k, skipSelf, context);
    }

    private static void RequireRoom(long queries, int k)
    {
        const string Advice = "Ask for fewer neighbours, or search from a part of the rows at a time.";
        var what = $"{k} neighbours for each of {queries} rows";
        MemoryLimit.Require((double)queries * k * (sizeof(int) + sizeof(double)), null, what, $"{Advice}");
        if (queries * k > Array.MaxLength)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"{what} are more than the {Array.MaxLength} that one result can hold. {Advice}");
        }
    }

    private static MetricView Checked(MetricView rows, FitContext context)
    {
        if (rows.Count > 0)
            ColumnStatistics.ForDistances(rows, context);
        return rows;
    }

    private static MetricView CheckedQueries(Points queries, Metric metric, FitContext context)
    {
        try
        {
            return Checked(MetricView.OfQueries(queries.Reweighted(null), metric, context), context);
        }
        catch (ClusteringException error)
        {
            throw new ClusteringException(error.Code, $"The queries cannot be used. {error.Diagnostic}", error);
        }
    }
}
