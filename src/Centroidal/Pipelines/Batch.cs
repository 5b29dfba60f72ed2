using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Clusters or searches many independent sets of rows in one call, in parallel. Each gives exactly what it would alone.
/// </summary>
/// <remarks>
/// Sets may differ in size, dimensions, method, k and start. Each result is of the type that its method's Fit returns.
/// The call uses the fewest <see cref="ClusteringOptions.Threads"/> that any of the options ask for. An error in one
/// set ends the call, and <see cref="ClusteringException.Set"/> says which it was.
/// </remarks>
public static class Batch
{
    /// <summary>A set with more values than this can keep several threads busy.</summary>
    private const long LargeSet = 1 << 16;

    /// <summary>Clusters every set with the same options.</summary>
    /// <returns>A result for each set, in order.</returns>
    /// <exception cref="ClusteringException">A set or the options cannot be used.</exception>
    public static IReadOnlyList<ClusteringResult> Fit(
        IReadOnlyList<Points> sets, ClusteringOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(sets);
        ArgumentNullException.ThrowIfNull(options);
        var each = new ClusteringOptions[sets.Count];
        Array.Fill(each, options);
        return Fit(sets, each, progress, cancellationToken);
    }

    /// <summary>Clusters each set with its own options.</summary>
    /// <returns>A result for each set, in order.</returns>
    /// <exception cref="ClusteringException">A set or its options cannot be used.</exception>
    public static IReadOnlyList<ClusteringResult> Fit(
        IReadOnlyList<Points> sets, IReadOnlyList<ClusteringOptions> options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        RequireOnePerSet(sets, options, "options");
        return Each(
            sets.Count, set => Values(sets[set]), (set, own) => options[set].Fit(sets[set], own), "clustered",
            new FitContext(FewestThreads(options), progress, cancellationToken));
    }

    /// <summary>Fits the same <see cref="Pipeline"/> to every set. Each set's steps are fitted to it alone.</summary>
    /// <returns>A result for each set, in order.</returns>
    /// <exception cref="ClusteringException">A set or the options cannot be used.</exception>
    [OverloadResolutionPriority(-1)]
    public static IReadOnlyList<PipelineResult> Fit(
        IReadOnlyList<Points> sets, PipelineOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(sets);
        ArgumentNullException.ThrowIfNull(options);
        return Fit(sets, Enumerable.Repeat(options, sets.Count).ToArray(), progress, cancellationToken);
    }

    /// <summary>Fits its own <see cref="Pipeline"/> to each set.</summary>
    /// <returns>A result for each set, in order.</returns>
    /// <exception cref="ClusteringException">A set or its options cannot be used.</exception>
    [OverloadResolutionPriority(-1)]
    public static IReadOnlyList<PipelineResult> Fit(
        IReadOnlyList<Points> sets, IReadOnlyList<PipelineOptions> options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        RequireOnePerSet(sets, options, "options");
        var threads = FewestThreads(options.Select(Pipeline.MethodOf));
        return Each(
            sets.Count, set => Values(sets[set]), (set, own) => Pipeline.Run(sets[set], options[set], own),
            "clustered", new FitContext(threads, progress, cancellationToken));
    }

    /// <summary>Fits a pipeline to the rows of each key, as a set of their own.</summary>
    /// <param name="points">The rows of all groups.</param>
    /// <param name="keys">Each row's group.</param>
    /// <param name="options">The pipeline. Any demands are for all the rows.</param>
    /// <param name="progress">Is told of each finished group.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>
    /// Each group's result, in the order in which the keys first appear. Its labels are those of that group's rows.
    /// </returns>
    /// <exception cref="ClusteringException">A key is null, or a group or the options cannot be used.</exception>
    public static IReadOnlyDictionary<TKey, PipelineResult> FitGroups<TKey>(
        Points points, IReadOnlyList<TKey> keys, PipelineOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
        where TKey : notnull
    {
        ArgumentNullException.ThrowIfNull(points);
        ArgumentNullException.ThrowIfNull(keys);
        Require.OnePerRow(keys.Count, points.Count, "keys");
        if (Pipeline.MethodOf(options) is CapacitatedOptions { Demands: { } demands })
            Require.OnePerRow(demands.Count, points.Count, "demands");
        TKey[] names = [.. keys.Select((key, row) => key ?? throw new ClusteringException(
            DiagnosticCode.InvalidLabel, $"{new RowIndex(row)} has no key. Give every row one.")).Distinct()];
        var members = Enumerable.Range(0, keys.Count).ToLookup(row => keys[row]);
        var rows = Array.ConvertAll(names, name => members[name].ToArray());
        try
        {
            var results = FitRows(points, rows, options, progress, cancellationToken);
            return new ReadOnlyDictionary<TKey, PipelineResult>(
                new OrderedDictionary<TKey, PipelineResult>(names.Zip(results, KeyValuePair.Create)));
        }
        catch (ClusteringException error) when (error is { Set: { } group, InnerException: ClusteringException own })
        {
            var fault = own.Row is { } row ? own.Diagnostic.WithRow(rows[group][row]) : own.Diagnostic;
            throw new ClusteringException(
                own.Code, $"Group {Wording.Quote($"{names[group]}")} cannot be clustered. {fault}", own)
            {
                Set = group,
            };
        }
    }

    /// <summary>Finds each row's <see cref="NearestNeighbors"/> among the rows of its own set.</summary>
    /// <returns>A result for each set, in order.</returns>
    /// <exception cref="ClusteringException">A set or the options cannot be used.</exception>
    public static IReadOnlyList<NeighborResult> FindNeighbors(
        IReadOnlyList<Points> sets, NeighborOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        RequireOnePerSet(sets, sets, "rows");
        return Each(
            sets.Count, set => Values(sets[set]), (set, own) => NearestNeighbors.Find(sets[set], null, options, own),
            "searched", NearestNeighbors.ContextFor(options, progress, cancellationToken));
    }

    /// <summary>Finds the <see cref="NearestNeighbors"/> of each set's queries among that set's rows.</summary>
    /// <returns>A result for each set, in order.</returns>
    /// <exception cref="ClusteringException">A set, its queries or the options cannot be used.</exception>
    public static IReadOnlyList<NeighborResult> FindNeighbors(
        IReadOnlyList<Points> sets, IReadOnlyList<Points> queries, NeighborOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        RequireOnePerSet(sets, queries, "queries");
        return Each(
            sets.Count, set => Values(sets[set]) + Values(queries[set]),
            (set, own) => NearestNeighbors.Find(sets[set], queries[set], options, own), "searched",
            NearestNeighbors.ContextFor(options, progress, cancellationToken));
    }

    /// <summary>
    /// The most values that a set may have and be given a single thread. A larger one would still be running when the
    /// others had finished.
    /// </summary>
    internal static long LargestSerialSet(long totalValues, int threads) =>
        Math.Max(LargeSet, totalValues / (2 * threads));

    /// <summary>Fits the pipeline to each list of rows.</summary>
    internal static IReadOnlyList<PipelineResult> FitRows(
        Points points, int[][] groups, PipelineOptions options, IProgress<FitProgress>? progress,
        CancellationToken cancellation) => Fit(
            Array.ConvertAll(groups, rows => points.Take(rows)),
            Array.ConvertAll(groups, rows => ForRows(options, rows)), progress, cancellation);

    /// <summary>The options for some of the rows, which differ only if they hold a value for each row.</summary>
    internal static PipelineOptions ForRows(PipelineOptions options, int[] rows) =>
        options.Method is CapacitatedOptions { Demands: { } demands } method
            ? options with { Method = method with { Demands = Array.ConvertAll(rows, row => demands[row]) } }
            : options;

    private static int FewestThreads(IEnumerable<ClusteringOptions> options)
    {
        var threads = 0;
        foreach (var own in options)
        {
            Require.AtLeast(own.Threads, 0, "The number of threads");
            if (threads == 0 || (own.Threads > 0 && own.Threads < threads))
                threads = own.Threads;
        }
        return threads;
    }

    private static void RequireOnePerSet(IReadOnlyList<Points> sets, IReadOnlyList<object> entries, string what)
    {
        ArgumentNullException.ThrowIfNull(sets);
        if (entries.Count != sets.Count)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {what} for {entries.Count} sets, but {sets.Count} sets. Supply one for each.");
        }
        for (var set = 0; set < sets.Count; set++)
        {
            if (sets[set] is not null && entries[set] is not null)
                continue;
            throw new ClusteringException(DiagnosticCode.NoRows, $"Set {set + 1} or its {what} are null. Supply them.")
            {
                Set = set,
            };
        }
    }

    /// <summary>Small sets take a thread each, and then large ones take all the threads in turn.</summary>
    private static ReadOnlyCollection<T> Each<T>(
        int count, Func<int, long> values, Func<int, FitContext, T> solve, string verb, FitContext context)
    {
        var (results, serial, done, total) = (new T[count], context.Serial(), 0, 0L);
        for (var set = 0; set < count; set++)
            total += values(set);
        var large = LargestSerialSet(total, context.Threads);
        context.For(count, (set, worker) =>
        {
            if (values(set) <= large)
                Solve(set, serial, report: worker == 0);
        });
        for (var set = 0; set < count; set++)
        {
            if (values(set) > large)
                Solve(set, context.Quiet(), report: true);
        }
        context.Report("set", count, count);
        return Array.AsReadOnly(results);

        void Solve(int set, FitContext own, bool report)
        {
            try
            {
                results[set] = solve(set, own);
            }
            catch (ClusteringException error)
            {
                throw new ClusteringException(error.Code, $"Set {set + 1} cannot be {verb}. {error.Diagnostic}", error)
                {
                    Set = set,
                };
            }
            var finished = Interlocked.Increment(ref done);
            if (report)
                context.Report("set", finished, count);
        }
    }

    private static long Values(Points set) => (long)set.Count * set.Dimensions;
}
