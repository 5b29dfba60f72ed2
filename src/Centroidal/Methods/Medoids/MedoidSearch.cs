namespace Centroidal;

/// <summary>Where the swaps from one start ended.</summary>
internal sealed record MedoidRun(int[] Medoids, double TotalDistance, int Passes, int Swaps, StopReason Reason);

/// <summary>
/// FasterPAM's eager search (Schubert and Rousseeuw 2021): goes round the rows, makes each swap that helps at once, and
/// ends after a whole round without one.
/// </summary>
/// <remarks>
/// Swaps soon become rare, so the next candidates are tried together, in parallel, and those after the first that helps
/// are tried again. The outcome is that of trying them one by one.
/// </remarks>
internal sealed class MedoidSearch(MedoidState state, MetricView rows, FitContext context)
{
    /// <summary>One thread tries this many candidates in one read of the rows.</summary>
    private const int Group = 8;

    public MedoidRun Run(int maxPasses)
    {
        var candidates = Array.FindAll(Numbering.Identity(rows.Count), row => rows.Points.Weight(row) > 0);
        var replaced = new int[8 * Group * context.Threads];
        var (passes, swaps, next, sinceSwap) = (1, 0, 0, 0);
        while (sinceSwap < candidates.Length)
        {
            if (next == candidates.Length)
            {
                if (passes == maxPasses)
                    return new MedoidRun(state.Medoids, state.TotalDistance, passes, swaps, StopReason.MaxIterations);
                (passes, next) = (passes + 1, 0);
            }
            context.Report("pass", passes - 1, maxPasses);
            var untried = candidates.Length - Math.Max(next, sinceSwap);
            var count = Math.Min(Math.Clamp(sinceSwap / 2, context.Threads, replaced.Length), untried);
            context.ForRanges(count, Math.Clamp(count / context.Threads, 1, Group), (first, end, _) =>
                state.Try(candidates.AsSpan(next + first, end - first), replaced.AsSpan(first, end - first)));
            var found = replaced.AsSpan(0, count).IndexOfAnyExcept(MedoidState.None);
            if (found >= 0)
                state.Swap(replaced[found], candidates[next + found]);
            (next, sinceSwap, swaps) = found < 0
                ? (next + count, sinceSwap + count, swaps) : (next + found + 1, 1, swaps + 1);
        }
        return new MedoidRun(state.Medoids, state.TotalDistance, passes, swaps, StopReason.Stable);
    }
}
