using System.Collections.ObjectModel;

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
        var threads = 0;
        foreach (var own in options)
        {
            Require.AtLeast(own.Threads, 0, "The number of threads");
            if (threads == 0 || (own.Threads > 0 && own.Threads < threads))
                threads = own.Threads;
        }
        return Each(
            sets.Count, set => Values(sets[set]), (set, own) => options[set].Fit(sets[set], own), "clustered",
            new FitContext(threads, progress, cancellationToken));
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
