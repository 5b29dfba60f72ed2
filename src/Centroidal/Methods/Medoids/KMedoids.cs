namespace Centroidal;

/// <summary>
/// k-medoids by FasterPAM: k of the rows themselves as centres, chosen to minimise the summed distances in any metric.
/// Distances are not squared, so outliers pull less than in k-means.
/// </summary>
/// <remarks>
/// A converged fit cannot be improved by swapping any one medoid for any other row. A pass takes quadratic time at
/// worst; no table of pairs is kept. A row of weight 0 is never a medoid.
/// </remarks>
public static class KMedoids
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static KMedoidsResult Fit(
        Points points, KMedoidsOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static KMedoidsResult Run(Points points, KMedoidsOptions options, FitContext context)
    {
        Require.Rows(points);
        Require.AtLeast(options.ClusterCount, 1, "The number of clusters");
        Require.AtLeast(options.Restarts, 1, "The number of restarts");
        Require.AtLeast(options.MaxIterations, 1, "The limit on passes");
        var rows = MetricView.Of(points, options.Metric, context);
        ColumnStatistics.ForDistances(rows, context);
        DistinctRows.RequireEnough(rows, options.ClusterCount);

        var run = BestRun(rows, options, context);
        var (medoids, model, labels) = NumberBySize(points, run.Medoids, options.Metric, context);
        var notes = new List<Diagnostic>();
        if (Numbering.Sizes(labels, medoids.Length).AsSpan().Count(0) is var empty and > 0)
        {
            notes.Add(new Diagnostic(DiagnosticCode.EmptyCluster,
                $"No rows belong to {empty} of the {medoids.Length} medoids."));
        }
        if (run.Reason == StopReason.MaxIterations)
        {
            notes.Add(new Diagnostic(DiagnosticCode.NotConverged,
                $"Swaps were still being made when the fit reached the limit on passes, {options.MaxIterations}."));
        }
        return new KMedoidsResult(
            model, Assignment.Measure(rows, model.Targets, labels, context), medoids, run, notes);
    }

    private static MedoidRun BestRun(MetricView rows, KMedoidsOptions options, FitContext context)
    {
        // k-means++ draws by cost, which must not be negative.
        var spread = rows.Metric.Kind == MetricKind.Dot ? MetricView.Of(rows.Points, Metric.Euclidean, context) : rows;
        var tree = new KdTree(rows, context);
        var blocks = tree.ToBlocks(context);
        return Restarts.Best<MedoidRun>(
            options.Restarts, new SeededRandom(options.Seed),
            (random, _) =>
            {
                var start = KMeansPlusPlus.Choose(spread, options.ClusterCount, random, context);
                // Under the caller's own distances, rows that differ can still be 0 apart.
                if (start.Length < options.ClusterCount && rows.Metric.IsPairwise)
                    throw DistinctRows.TooFew(start.Length, options.ClusterCount, rows.Metric, false, false);
                var state = new MedoidState(tree, blocks, start, context);
                return new MedoidSearch(state, rows, context).Run(options.MaxIterations);
            },
            (next, best) => CentroidFit.IsLower(next.TotalDistance, best.TotalDistance))!;
    }

    /// <summary>
    /// The medoids from largest cluster to smallest, starting from the rows' order, with their model and labels.
    /// </summary>
    private static (int[] Medoids, KMedoidsModel Model, int[] Labels) NumberBySize(
        Points points, int[] medoids, Metric metric, FitContext context)
    {
        Array.Sort(medoids);
        var outcome = Label(Numbering.Identity(medoids.Length));
        Numbering.Settle(
            () => Numbering.BySize(outcome.Labels, medoids.Length, points.RowWeights), order => outcome = Label(order));
        return outcome;

        (int[] Medoids, KMedoidsModel Model, int[] Labels) Label(int[] order)
        {
            var ordered = Array.ConvertAll(order, cluster => medoids[cluster]);
            var model = new KMedoidsModel(points.Reweighted(null).Take(ordered), metric)
            {
                TableRows = metric.Kind == MetricKind.Precomputed ? ordered : null,
            };
            return (ordered, model, model.Label(points, context));
        }
    }
}
