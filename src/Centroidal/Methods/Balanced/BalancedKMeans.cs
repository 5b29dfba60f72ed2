namespace Centroidal;

/// <summary>k-means for very large k, as a vector index needs: fast, and with clusters of similar size.</summary>
/// <remarks>
/// A sample cuts the rows into about the square root of k regions, each region gets centres in proportion to its
/// weight and is fitted alone, and then all centres move together. Throughout, the centres of clusters under a
/// quarter of the mean size are sent to halve the largest. Balance is encouraged, not guaranteed; for that, use
/// <see cref="SizeConstrainedKMeans"/>. Every row is labelled with its exact nearest centre. The metric is Euclidean,
/// cosine or dot; under dot a row's share of a cluster's size is its length.
/// </remarks>
public static class BalancedKMeans
{
    /// <summary>Clusters the rows. The result's passes are those in which all centres moved together.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static KMeansResult Fit(
        Points points, BalancedOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static KMeansResult Run(Points points, BalancedOptions options, FitContext context)
    {
        using var device = options.Device?.Begin(points, options.Metric);
        context = context.On(device);
        var fit = new CentroidFit(points, options, context);
        var best = fit.Best(
            random => Attempt(fit, options, random), (next, other) => CentroidFit.IsLower(next.Cost, other.Cost));
        var centres = best.Run.Centres;
        var farGroups = options.InitialCentroids is null ? FarGroups.Reluctant : null;
        var assignment = fit.Finish(ref centres, farGroups, best.Labels, best.Costs).Assignment;
        var model = new KMeansModel(centres, options.Metric, fit.Names());
        // It is meant to stop before it converges, so that is no cause for a warning.
        var notes = fit.Notes(model, assignment.LabelArray, StopReason.Stable);
        return KMeansResult.Create(model, assignment, best.Run.Iterations, best.Run.Reason, notes);
    }

    private static Outcome Attempt(CentroidFit fit, BalancedOptions options, SeededRandom random)
    {
        var (rows, context) = (fit.Rows, fit.Context);
        var supplied = options.SuppliedCentres(rows.Points.IsSingle);
        var start = supplied ?? new Regions(rows, options, random, context).FitCentres();
        var budget = Math.Min(
            AssignerCostModel.BudgetForFewPasses(rows.Count, rows.Dimensions),
            AssignerCostModel.Budget(null, rows.Points.ByteCount));
        var pass = MemoryPass.Nearest(rows, context, budget);
        var passes = supplied is null ? options.FinalIterations : options.MaxIterations;
        var run = BalancingPass.Run(pass, start, passes, fit.ShiftLimit, random, context);
        var costs = NearestCentroids.Costs(rows, rows.Beside(run.Centres), pass.LabelArray, context);
        return new Outcome(run, pass.LabelArray, costs, fit.Total(costs));
    }

    private sealed record Outcome(LloydRun Run, int[] Labels, double[] Costs, double Cost);
}
