using System.Runtime.ExceptionServices;
using static System.FormattableString;

namespace Centroidal;

/// <summary>
/// One run of <see cref="ChooseK"/>. <see cref="TrialFits"/> fits each k of a range, and <see cref="TrialLog"/> scores
/// it. The best k has the highest silhouette, and is clear if that is well above the <see cref="UniformBaseline"/>'s.
/// The k that is fitted to all rows in the end may be another: <see cref="Suggestion"/> picks it.
/// </summary>
internal sealed class ClusterCountSearch
{
    /// <summary>
    /// The default range ends at the square root of the number of rows, kept between ShortRange and LongRange. It is
    /// extended, up to LongestRange, until it reaches Lookahead past the best k.
    /// </summary>
    private const int ShortRange = 10, LongRange = 20, LongestRange = 50, Lookahead = 3;

    /// <summary>Fits that share distances are scored together, until they hold this many clusters.</summary>
    private const int MaxPendingClusters = 2048;

    private readonly ClusteringOptions method;
    private readonly ChooseKOptions options;
    private readonly FitContext context, quiet;
    private readonly PreparedRows rows;
    private readonly TrialFits fits;
    private readonly TrialLog log;
    private readonly MetricView view;
    private readonly Strays strays;
    private readonly List<int> groups = []; // For each trial, its clusters that are not stray.
    private readonly List<string> skipped = [];
    private ClusteringException? firstFailure;
    private (Trial Trial, ClusteringResult Fit)? highest; // The highest silhouette so far.

    public ClusterCountSearch(Points points, PipelineOptions pipeline, ChooseKOptions options, FitContext context)
    {
        (method, this.options, this.context, quiet) = (pipeline.Method, options, context, context.Quiet());
        TrialLog.RequireValid(points, options);
        rows = PreparedRows.Of(points, pipeline, context);
        fits = new TrialFits(rows.Transformed, method, options, quiet);
        log = new TrialLog(fits.Points, fits.Drawn is { } drawn && options.Truth is { } truth
            ? options with { Truth = Array.ConvertAll(drawn, row => truth[row]) }
            : options);
        (view, strays) = (TrialLog.ViewOf(fits.Points, method.Metric, quiet), new Strays(points.Count));
        if (fits.Drawn is not null)
        {
            log.Note(DiagnosticCode.Sampled, $"Each k was tried on a sample of {fits.Drawn.Length:N0} of the " +
                $"{points.Count:N0} rows, so the scores are estimates. The chosen k was fitted to all rows.");
        }
    }

    public ChooseKResult Run()
    {
        var wasCutShort = TryRange();
        if (highest is null)
            ExceptionDispatchInfo.Throw(firstFailure!);
        if (firstFailure is not null)
            log.Note(DiagnosticCode.Skipped, $"Skipped k = {string.Join(", ", skipped)}. {firstFailure.Diagnostic}");

        var (best, bestFit) = highest.Value;
        var chance = best.Silhouette is null ? default : Baseline(view, (int)best.Value).Silhouette((int)best.Value);
        var isClear = best.Silhouette > chance.Limit;
        var elbow = isClear ? Elbow(bestFit) : null;
        if (isClear && wasCutShort && best == log.Trials[^1])
        {
            log.Note(DiagnosticCode.Doubtful, $"The best k, {best.Value}, is the highest that was tried. " +
                $"Try a wider range ({new Setting("ChooseKOptions.MaxClusters")}).");
        }
        var (suggested, isDivision) = best.Silhouette is null ? (null, true) : Suggest(best, bestFit, isClear, elbow);
        var k = (int)(suggested?.Trial ?? best).Value;
        var fit = rows.Cluster(method.WithClusterCount(k)!, fits.Drawn is null ? quiet : context);
        NoteStrays(fit);
        return new ChooseKResult
        {
            Best = isClear ? (int)best.Value : null,
            Elbow = elbow,
            Suggested = k,
            SuggestedFit = fit,
            IsDivision = isDivision,
            Reason = ExplainBest(best, isClear, elbow, chance.Typical)
                + ExplainSuggestion(suggested, isDivision, best, isClear),
            Trials = log.Trials,
            Diagnostics = log.Diagnostics("With k = ", fit.Diagnostics),
            Notes = log.Notes,
        };
    }

    /// <summary>Fits and scores each k. Returns whether the rows would allow more clusters than were tried.</summary>
    private bool TryRange()
    {
        var first = Math.Max(options.MinClusters, options.MaxClusters is null ? method.FewestClusters(fits.Points) : 1);
        var usual = Math.Clamp((int)Math.Sqrt(view.Count), ShortRange, LongRange);
        var last = options.MaxClusters ?? (int)Math.Min(int.MaxValue, Math.Max(usual, (long)first + ShortRange - 2));
        var limit = options.MaxClusters ?? Math.Max(last, LongestRange);

        // There must be a distinct row for each cluster, and a row to spare for the silhouette.
        var possible = Math.Min(
            DistinctRows.CountUpTo(view, Math.Min(limit, view.Count) + 1), Math.Max(view.Count - 1, 1));
        if (possible < options.MaxClusters)
        {
            log.Note(DiagnosticCode.Skipped,
                $"The range ends at k = {possible}, since there are too few distinct rows to score more clusters.");
        }
        if (possible < first && first <= 2)
            first = 1;
        limit = Math.Max(first, Math.Min(limit, possible));
        last = Math.Min(last, limit);
        List<int> counts = [];
        List<ClusteringResult> pending = [];
        for (var k = first; k >= first && k <= last; k++) // k wraps round after int.MaxValue.
        {
            context.Report("choosing k", k - first, last - first + 1);
            if (TryFit(k) is { } fit)
            {
                counts.Add(k);
                pending.Add(fit);
            }
            if (pending.Count == 0 || (fits.SharesDistances && k < last && counts.Sum() < MaxPendingClusters))
                continue;
            Score(counts, pending);
            (counts, pending) = ([], []);
            // Each round of shared scoring measures all distances again, so then the range grows by longer strides.
            if ((int)highest!.Value.Trial.Value + Lookahead is var wanted && wanted > last)
                last = Math.Min(fits.SharesDistances ? last + ShortRange : wanted, limit);
        }
        return last < possible;
    }

    private ClusteringResult? TryFit(int k)
    {
        try
        {
            return fits.Fit(k);
        }
        catch (ClusteringException error) when (error.Row is null)
        {
            // Limits on size or capacity rule out some numbers of clusters and allow others.
            skipped.Add(Invariant($"{k}"));
            firstFailure ??= error;
            return null;
        }
    }

    private void Score(List<int> counts, List<ClusteringResult> results)
    {
        var silhouettes = fits.Silhouettes(results);
        for (var i = 0; i < results.Count; i++)
        {
            var fit = results[i];
            var trial = log.Add(counts[i], fits.Points, fit, fit.Diagnostics, method.Metric, silhouettes[i], quiet);
            groups.Add(strays.Clusters(fits.Points, fit).AsSpan().Count(false));
            if (highest is null || trial.Silhouette > (highest.Value.Trial.Silhouette ?? double.NegativeInfinity))
                highest = (trial, fit);
        }
    }

    private UniformBaseline Baseline(MetricView of, int most) => new(of, most, options.Seed, quiet);

    /// <summary>The trial to use, and whether it is a mere division of rows that have no clear clusters.</summary>
    private (Suggestion.Candidate?, bool IsDivision) Suggest(
        Trial best, ClusteringResult bestFit, bool isBestClear, int? elbow)
    {
        // Far rows would stretch the baseline's box into a line, along which any cut scores well.
        var (far, near) = (strays.Rows(fits.Points, bestFit), view);
        if (far.Length > 0)
        {
            var weights = Array.ConvertAll(Numbering.Identity(view.Count), fits.Points.Weight);
            Array.ForEach(far, row => weights[row] = 0);
            near = view.Reweighted(weights);
        }
        var baseline = Baseline(near, (int)log.Trials[^1].Value + 1);
        var suggestion = new Suggestion(log.Trials, groups, isBestClear ? best : null, baseline);
        if (suggestion.Leader is not { } first)
            return (null, !isBestClear);
        if (elbow < first.Trial.Value && PeelsRepeats((int)first.Trial.Value) && suggestion.At(elbow.Value) is { } bend)
            return (bend with { IsElbow = true }, false);
        var isClear = (isBestClear && far.Length == 0)
            || first.Trial.Silhouette > baseline.Silhouette(first.Groups).Limit;
        return (isClear ? first : suggestion.Division(rows.Transformed.Count), !isClear);
    }

    /// <summary>
    /// Whether k clusters could hold most of the rows as mere copies of k of them, as with a few categorical answers.
    /// The silhouette then rises with k whatever the groups are. Very few distinct rows are the groups themselves.
    /// </summary>
    private bool PeelsRepeats(int k)
    {
        var weights = DistinctRows.Merge(view, quiet).Weights;
        Array.Sort(weights);
        return weights.Length > Math.Max(ShortRange, k - 1) && 2 * weights.Length <= view.Count
            && 2 * Total.Of(weights.AsSpan(^k)) > Total.Of(weights);
    }

    private void NoteStrays(PipelineResult fit)
    {
        if (strays.Rows(fit.Transformed, fit.Clustering) is not [var first, ..] far)
            return;
        if (far.Length == 1)
        {
            log.Note(DiagnosticCode.Doubtful, $"{new RowIndex(first)} lies far from the rest, and has a cluster to " +
                $"itself. Check it, and leave it out if it is a mistake.");
            return;
        }
        log.Note(DiagnosticCode.Doubtful, $"{new RowIndex(first)} and {Wording.Count(far.Length - 1, "other", "N0")} " +
            $"lie far from the rest, in tiny clusters. Check them, and leave them out if they are mistakes.");
    }

    private int? Elbow(ClusteringResult fit)
    {
        // Kneedle leans towards the middle of a long range, and finds no bend at its start. So k = 1 anchors the curve.
        var (trials, anchors) = (log.Trials, options.MaxClusters is null && log.Trials[0].Value == 2 ? 1 : 0);
        double[] counts = new double[anchors + trials.Count], inertias = new double[counts.Length];
        if (anchors > 0 && method.Metric.IsPairwise)
        {
            (counts[0], inertias[0]) = (1, ClusterMiddles.MedoidInertia(view, new int[view.Count], 1, quiet));
        }
        else if (anchors > 0)
        {
            var metric = fit is KMeansResult || method.Metric == Metric.Haversine ? method.Metric : Metric.Euclidean;
            var whole = new KMeansOptions(1) { Metric = metric, Refinement = Refinement.None };
            (counts[0], inertias[0]) = (1, ((KMeansResult)whole.Fit(fits.Points, quiet)).Inertia);
        }
        for (var i = 0; i < trials.Count; i++)
            (counts[anchors + i], inertias[anchors + i]) = (trials[i].Value, trials[i].Inertia);
        return Kneedle.Elbow(counts, inertias) is int index and > 0 ? (int)counts[index] : null;
    }

    private string ExplainBest(Trial trial, bool isClear, int? elbow, double typical)
    {
        if (trial.Silhouette is not { } silhouette)
            return "There is no clear k: a silhouette needs at least 2 clusters and more rows than clusters.";
        var range = Invariant($"from {log.Trials[0].Value} to {log.Trials[^1].Value}");
        if (!isClear)
        {
            return Invariant(
                $"There is no clear k {range}: the highest silhouette, {silhouette:F2} at k = {trial.Value}, ") +
                Invariant($"is not clearly above the {typical:F2} that evenly spread rows would get.");
        }
        return Invariant($"k = {trial.Value} has the highest silhouette of any k {range}: {silhouette:F2}, ") +
            Invariant($"where evenly spread rows would get {typical:F2}. ") +
            (elbow is null ? "The inertia has no elbow."
                : elbow == trial.Value ? "The elbow of the inertia agrees."
                : $"The elbow of the inertia is at k = {elbow}, which is also worth a look.");
    }

    /// <summary>Why the suggestion is not simply the best k.</summary>
    private string ExplainSuggestion(Suggestion.Candidate? suggested, bool isDivision, Trial best, bool isBestClear)
    {
        if (suggested is not { Trial: var trial } || (trial == best && isBestClear && !isDivision))
            return "";
        if (suggested.IsElbow)
            return " The elbow is suggested, since repeated rows make the silhouette rise with k.";
        var isCut = groups[log.Trials.TakeWhile(other => other != best).Count()] < 2;
        return (isCut ? Invariant($" But k = {best.Value} only sets a few far rows apart.") : "") + (isDivision
            ? Invariant($" k = {trial.Value} is suggested as a useful division of {rows.Transformed.Count:N0} rows.")
            : Invariant($" k = {trial.Value} is suggested, as it stands out most from evenly spread rows in as many ") +
                Invariant($"clusters: its silhouette is {trial.Silhouette:F2}, against {suggested.Typical:F2}."));
    }
}
