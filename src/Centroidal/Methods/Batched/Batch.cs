namespace Centroidal;

/// <summary>
/// Clusters many independent sets of rows in one call, in parallel. Each gives exactly what it would alone.
/// </summary>
/// <remarks>
/// Sets may differ in size, dimensions, method, k and start. Each result is of the type that its method's Fit returns.
/// The call uses the fewest <see cref="ClusteringOptions.Threads"/> that any of the options ask for.
/// </remarks>
public static class Batch
{
    /// <summary>The key in <see cref="Exception.Data"/> under which an error gives its set's index, from 0.</summary>
    public const string SetKey = "set";

    /// <summary>A set with more values than this can keep several threads busy.</summary>
    private const long LargeSet = 1 << 16;

    /// <summary>Clusters every set with the same options.</summary>
    /// <returns>A result for each set, in order.</returns>
    /// <exception cref="ClusteringException">
    /// A set or the options cannot be used. The message names the set.
    /// </exception>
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
    /// <exception cref="ClusteringException">
    /// A set or its options cannot be used. The message names the set, and the inner exception is the set's own.
    /// </exception>
    public static IReadOnlyList<ClusteringResult> Fit(
        IReadOnlyList<Points> sets, IReadOnlyList<ClusteringOptions> options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(sets);
        ArgumentNullException.ThrowIfNull(options);
        if (options.Count != sets.Count)
        {
            throw new ClusteringException(
                $"There are options for {options.Count} sets, but {sets.Count} sets. Supply one for each.");
        }
        var (threads, values) = (0, 0L);
        for (var set = 0; set < sets.Count; set++)
        {
            if (sets[set] is null || options[set] is null)
                throw new ClusteringException($"Set {set + 1} or its options are null. Supply both.");
            Require.AtLeast(options[set].Threads, 0, "The number of threads");
            if (threads == 0 || (options[set].Threads > 0 && options[set].Threads < threads))
                threads = options[set].Threads;
            values += Values(sets[set]);
        }

        var work = new Work(threads, progress, cancellationToken);
        var (results, serial, done) = (new ClusteringResult[sets.Count], work.Serial(), 0);
        work.For(sets.Count, (set, worker) =>
        {
            if (!NeedsEveryThread(set))
                FitSet(set, serial, report: worker == 0);
        });
        for (var set = 0; set < sets.Count; set++)
        {
            if (NeedsEveryThread(set))
                FitSet(set, work.Quiet(), report: true);
        }
        work.Report("set", sets.Count, sets.Count);
        return Array.AsReadOnly(results);

        // On one thread, such a set would still be running when the others had finished.
        bool NeedsEveryThread(int set) => Values(sets[set]) > Math.Max(LargeSet, values / (2 * work.Threads));

        void FitSet(int set, Work own, bool report)
        {
            try
            {
                results[set] = options[set].Fit(sets[set], own);
            }
            catch (ClusteringException error)
            {
                throw new ClusteringException(
                    $"Set {set + 1} cannot be clustered. {error.Message}", error)
                { Data = { [SetKey] = set } };
            }
            var count = Interlocked.Increment(ref done);
            if (report)
                work.Report("set", count, sets.Count);
        }
    }

    private static long Values(Points set) => (long)set.Count * set.Dimensions;
}
