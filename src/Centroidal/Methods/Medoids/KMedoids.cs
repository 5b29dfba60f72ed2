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
        var warnings = new List<string>();
        if (Numbering.Sizes(labels, medoids.Length).AsSpan().Count(0) is var empty and > 0)
            warnings.Add($"No rows belong to {empty} of the {medoids.Length} medoids.");
        if (run.Reason == StopReason.MaxIterations)
        {
            warnings.Add(
                $"Swaps were still being made when the fit reached the limit on passes, {options.MaxIterations}.");
        }
        return new KMedoidsResult(
            model, Assignment.Measure(rows, model.Centroids, labels, context), medoids, run, warnings);
    }

    private static MedoidRun BestRun(MetricView rows, KMedoidsOptions options, FitContext context)
    {
        // k-means++ draws by cost, which must not be negative.
        var spread = rows.Metric.Kind == MetricKind.Dot ? MetricView.Of(rows.Points, Metric.Euclidean, context) : rows;
        var (random, tree) = (new SeededRandom(options.Seed), new KdTree(rows, context));
        var (blocks, best) = (tree.ToBlocks(context), default(MedoidRun));
        for (var restart = 0; restart < options.Restarts; restart++)
        {
            var start = KMeansPlusPlus.Choose(spread, options.ClusterCount, random.Fork(), context);
            var run =
                new MedoidSearch(new MedoidState(tree, blocks, start, context), rows, context).Run(options.MaxIterations);
            if (best is null || CentroidFit.IsLower(run.TotalDistance, best.TotalDistance))
                best = run;
        }
        return best!;
    }

    /// <summary>
    /// Tied rows go to the lowest number, so numbering can move rows; they move to larger clusters, so it ends.
    /// </summary>
    private static (int[] Medoids, KMedoidsModel Model, int[] Labels) NumberBySize(
        Points points, int[] medoids, Metric metric, FitContext context)
    {
        const int MaxRounds = 100;
        Array.Sort(medoids);
        for (var round = 1; ; round++)
        {
            var model = new KMedoidsModel(points.Reweighted(null).Take(medoids), metric);
            var labels = model.Label(points, context);
            var ordered = Array.ConvertAll(
                Numbering.BySize(labels, medoids.Length, points.RowWeights), cluster => medoids[cluster]);
            if (round == MaxRounds || ordered.AsSpan().SequenceEqual(medoids))
                return (medoids, model, labels);
            medoids = ordered;
        }
    }
}
