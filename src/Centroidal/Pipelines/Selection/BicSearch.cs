using static System.FormattableString;

namespace Centroidal;

/// <summary>
/// One run of <see cref="ChooseK"/> for a Gaussian mixture: the k with the lowest BIC (Schwarz 1978). The criterion
/// depends on the number of rows, so every k is fitted to all of them. Unlike a silhouette it can favour one cluster.
/// </summary>
internal static class BicSearch
{
    private const int ShortRange = 10, LongestRange = 50, Lookahead = 3;

    public static ChooseKResult Run(Points points, PipelineOptions pipeline, ChooseKOptions options, FitContext context)
    {
        var (log, rows) = (new TrialLog(points, options), PreparedRows.Of(points, pipeline, context));
        var (first, quiet) = (options.GivenMinClusters ?? 1, context.Quiet());
        var wanted = options.MaxClusters ?? (int)Math.Clamp(first + (long)ShortRange, LongestRange, int.MaxValue);
        var possible = DistinctRows.CountUpTo(
            TrialLog.ViewOf(rows.Transformed, Metric.Euclidean, quiet), Math.Min(wanted, points.Count) + 1);
        if (possible < options.MaxClusters)
            log.Note(DiagnosticCode.Skipped, $"The range ends at k = {possible}, the number of distinct rows.");
        var limit = Math.Max(first, Math.Min(wanted, possible));
        var last = options.MaxClusters is null ? first + Math.Min(ShortRange - 1, limit - first) : limit;

        (Trial Trial, PipelineResult Fit)? leader = null;
        for (var k = first; k <= last; k++)
        {
            context.Report("choosing k", k - first, last - first + 1);
            var fit = rows.Cluster(pipeline.Method.WithClusterCount(k)!, quiet);
            var trial = log.Add(k, fit, Metric.Euclidean, quiet);
            if (leader is null || trial.Bic < leader.Value.Trial.Bic)
                (leader, last) = ((trial, fit), Math.Max(last, Math.Min(k + Lookahead, limit)));
        }

        var (best, bestFit) = leader!.Value;
        if (best.Value == last && last > first && last < possible)
        {
            log.Note(DiagnosticCode.Doubtful, $"The best k, {last}, is the highest that was tried. " +
                $"Try a wider range ({new Setting("ChooseKOptions.MaxClusters")}).");
        }
        var next = log.Trials.Where(trial => trial != best).MinBy(trial => trial.Bic);
        return new ChooseKResult
        {
            Best = (int)best.Value,
            Suggested = (int)best.Value,
            SuggestedFit = bestFit,
            Reason = Invariant($"k = {best.Value} has the lowest BIC of any k from {first} to {last}") +
                (next is null ? "." : Invariant($", by {next.Bic - best.Bic:N1} from k = {next.Value}.")),
            Trials = log.Trials,
            Diagnostics = log.Diagnostics("With k = ", bestFit.Diagnostics),
            Notes = log.Notes,
        };
    }
}
