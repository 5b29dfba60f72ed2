using System.Runtime.ExceptionServices;
using static System.FormattableString;

namespace Centroidal;

/// <summary>One run of <see cref="ChooseK"/>: tries a range of k, keeps the best fit, and judges it.</summary>
internal sealed class ClusterCountSearch
{
    private const int ShortRange = 10, LongRange = 20, LongestRange = 50, Lookahead = 3;

    private readonly ClusteringOptions method;
    private readonly ChooseKOptions options;
    private readonly FitContext context;
    private readonly TrialLog log;
    private readonly PreparedRows rows;
    private readonly MetricView view;
    private readonly List<string> skipped = [];
    private ClusteringException? firstFailure;
    private (Trial Trial, PipelineResult Fit)? leader;

    public ClusterCountSearch(Points points, PipelineOptions pipeline, ChooseKOptions options, FitContext context)
    {
        (method, this.options, this.context) = (pipeline.Method, options, context);
        log = new TrialLog(points, options);
        rows = PreparedRows.Of(points, pipeline, context);
        view = TrialLog.ViewOf(rows.Transformed, method.Metric, context);
    }

    public ChooseKResult Run()
    {
        var wasCutShort = TryRange();
        if (leader is null)
            ExceptionDispatchInfo.Throw(firstFailure!);
        if (firstFailure is not null)
            log.Note(DiagnosticCode.Skipped, $"Skipped k = {string.Join(", ", skipped)}. {firstFailure.Diagnostic}");

        var (trial, fit) = leader.Value;
        var k = (int)trial.Value;
        var chance = trial.Silhouette is null
            ? default
            : UniformBaseline.Silhouette(view, k, options.Seed, context.Quiet());
        var isClear = trial.Silhouette > chance.Limit;
        var elbow = isClear ? Elbow(fit) : null;
        if (isClear && wasCutShort && trial == log.Trials[^1])
        {
            log.Note(DiagnosticCode.Doubtful, $"The best k, {k}, is the highest that was tried. " +
                $"Try a wider range ({new Setting("ChooseKOptions.MaxClusters")}).");
        }
        return new ChooseKResult
        {
            Best = isClear ? k : null,
            Elbow = elbow,
            Suggested = k,
            SuggestedFit = fit,
            Reason = Explain(trial, isClear, elbow, chance.Typical),
            Trials = log.Trials,
            Diagnostics = log.Diagnostics("With k = "),
            Notes = log.Notes,
        };
    }

    /// <summary>Returns whether the rows would allow more clusters than were tried.</summary>
    private bool TryRange()
    {
        var first = options.MinClusters;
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
        for (var k = first; k <= last; k++)
        {
            context.Report("choosing k", k - first, last - first + 1);
            Try(k);
            if (leader?.Trial.Value == k)
                last = Math.Max(last, Math.Min(k + Lookahead, limit));
        }
        return last < possible;
    }

    private void Try(int k)
    {
        PipelineResult fit;
        try
        {
            fit = rows.Cluster(method.WithClusterCount(k)!, context.Quiet());
        }
        catch (ClusteringException error) when (error.Row is null)
        {
            // Limits on size or capacity rule out some numbers of clusters and allow others.
            skipped.Add(Invariant($"{k}"));
            firstFailure ??= error;
            return;
        }
        var trial = log.Add(k, fit, method.Metric, context.Quiet());
        if (leader is null || trial.Silhouette > (leader.Value.Trial.Silhouette ?? double.NegativeInfinity))
            leader = (trial, fit);
    }

    private int? Elbow(PipelineResult fit)
    {
        // The rule leans towards the middle of a long range, and cannot find a bend at its start, without this anchor.
        var (trials, anchors) = (log.Trials, options.MaxClusters is null && log.Trials[0].Value == 2 ? 1 : 0);
        double[] counts = new double[anchors + trials.Count], inertias = new double[counts.Length];
        if (anchors > 0)
        {
            var metric = fit.Clustering is KMeansResult ? method.Metric : Metric.Euclidean;
            var whole = new KMeansOptions(1) { Metric = metric, Refinement = Refinement.None };
            (counts[0], inertias[0]) = (1, ((KMeansResult)whole.Fit(fit.Transformed, context.Quiet())).Inertia);
        }
        for (var i = 0; i < trials.Count; i++)
            (counts[anchors + i], inertias[anchors + i]) = (trials[i].Value, trials[i].Inertia);
        return Kneedle.Elbow(counts, inertias) is int index and > 0 ? (int)counts[index] : null;
    }

    private string Explain(Trial trial, bool isClear, int? elbow, double typical)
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
}
