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
        var fit = new CentroidFit(points, options, context);
        var best = fit.Best(
            random => Attempt(fit, options, random), (next, other) => CentroidFit.IsLower(next.Cost, other.Cost));
        var (assignment, order) = fit.Number(best.Run.Centres, best.Labels, best.Search);
        var model = new KMeansModel(best.Run.Centres.Take(order), options.Metric, fit.Names());
        // It is meant to stop before it converges, so that is no cause for a warning.
        var notes = fit.Notes(model, assignment.LabelArray, StopReason.Stable);
        return KMeansResult.Create(model, assignment, best.Run.Iterations, best.Run.Reason, notes);
    }

    private static Outcome Attempt(CentroidFit fit, BalancedOptions options, SeededRandom random)
    {
        var (rows, context, supplied) = (fit.Rows, fit.Context, options.SuppliedCentres(fit.Rows.Points.IsSingle));
        var start = supplied ?? new Regions(rows, options, random, context).FitCentres();
        var search = new DenseAssigner(rows, context);
        var pass = new MemoryPass(rows, new SearchAssigner(search), context);
        var passes = supplied is null ? options.FinalIterations : options.MaxIterations;
        var run = BalancingPass.Run(pass, start, passes, fit.ShiftLimit, random, context);
        return new Outcome(run, pass.LabelArray, search, fit.Total(search.Costs));
    }

    private sealed record Outcome(LloydRun Run, int[] Labels, DenseAssigner Search, double Cost);

    private sealed class SearchAssigner(DenseAssigner search) : IAssigner
    {
        public void Assign(MetricView centres, int[] labels) => search.AssignWithCosts(centres, labels);
    }
}
