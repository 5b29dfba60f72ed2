namespace Centroidal;

/// <summary>One k-means fit of rows in memory: checks, starts, Lloyd's iteration, refinement and numbering.</summary>
internal sealed class KMeansFit
{
    private readonly KMeansOptions options;
    private readonly Work work;
    private readonly Space rows;
    private readonly MemoryPass pass;
    private readonly ColumnStatistics statistics;
    private readonly double shiftLimit;

    private KMeansFit(Points points, KMeansOptions options, Work work)
    {
        (this.options, this.work) = (options, work);
        rows = Space.ForCentres(points, options.Metric, work);
        statistics = ColumnStatistics.ForDistances(rows, work);
        shiftLimit = options.Tolerance * statistics.MeanVariance;
        if (options.InitialCentroids is null || options.EmptyClusters == EmptyClusters.Relocate)
            DistinctRows.RequireEnough(rows, options.ClusterCount);
        pass = MemoryPass.Nearest(rows, work, options.MemoryBudget);
    }

    public static KMeansResult Run(Points points, KMeansOptions options, Work work)
    {
        Require.Rows(points);
        options.RequireValid(points.Dimensions);
        Require.Defined(options.EmptyClusters, "The rule for empty clusters");
        Require.Defined(options.Refinement ?? default, "The refinement");
        Require.Positive(options.Oversampling, "The oversampling factor");
        if (options.Oversampling != Seeding.DefaultOversampling && options.Initialization != Initialization.Parallel)
            throw new ClusteringException("Oversampling belongs to the parallel start. Choose that, or leave it out.");
        Require.AtLeast(options.MemoryBudget ?? 0, 0, "The memory budget");
        if (options.Refinement > Refinement.None && options.Metric.Kind is MetricKind.Manhattan or MetricKind.Minkowski)
        {
            throw new ClusteringException(
                $"Refinement does not work under the {options.Metric} metric. Use restarts instead.");
        }
        var fit = new KMeansFit(points, options, work);
        return fit.Finish(points, fit.BestRun());
    }

    /// <summary>Sentences about what went, what is empty and what did not converge.</summary>
    public static List<string> Warnings(
        CentroidOptions options, LloydRun run, ClusterSums sums, IReadOnlyList<string> names)
    {
        var warnings = VariantFit.Warnings(options, names, cluster => sums.Rows(cluster) == 0, run.Reason);
        if (run.Origins.Length < options.ClusterCount)
        {
            var gone = options.NamesOf([.. Enumerable.Range(0, options.ClusterCount).Except(run.Origins)]);
            warnings.Insert(0, options.InitialCentroids is null
                ? $"Dropped {gone.Length} of the {options.ClusterCount} clusters, which became empty."
                : $"Dropped {string.Join(", ", gone)}, which became empty.");
        }
        return warnings;
    }

    private LloydRun BestRun()
    {
        var random = new SeededRandom(options.Seed);
        var (best, least) = (default(LloydRun), double.PositiveInfinity);
        for (var restart = 0; restart < options.Restarts; restart++)
        {
            var run = RunFromStart(restart, random.Fork());
            var cost = options.Restarts == 1 ? 0 : pass.Cost(run.Centres);
            if (best is null || VariantFit.IsLower(cost, least))
                (best, least) = (run, cost);
        }
        if (options.Restarts > 1)
            pass.Assign(best!.Centres);

        var level = options.Refinement
            ?? (options.InitialCentroids is null && rows.IsEuclidean ? Refinement.Standard : Refinement.None);
        return level == Refinement.None || best!.Reason == StopReason.MaxIterations
            ? best!
            : Refiner.Refine(
                best, level, new Descent(pass, options.MaxIterations, shiftLimit, work), statistics, random);
    }

    private LloydRun RunFromStart(int restart, SeededRandom random)
    {
        var start = options.SuppliedCentres(rows.Points.IsSingle, mayShare: true)
            ?? Seeding.Choose(rows, options.ClusterCount, options.Initialization, random, work, options.Oversampling);
        return new LloydDriver(pass, work)
        {
            MaxIterations = options.MaxIterations,
            ShiftLimit = shiftLimit,
            EmptyClusters = options.EmptyClusters,
            Observer = options.Observer is null ? null
                : (state, previous) => options.Observer(new KMeansPass(restart, state, previous, pass.Labels, options)),
        }.Run(start);
    }

    private KMeansResult Finish(Points points, LloydRun run)
    {
        var supplied = options.InitialCentroids is not null;
        var centres = supplied ? run.Centres : pass.NumberBySize(run.Centres, points.RowWeights);
        var model = new KMeansModel(centres, options.Metric, supplied ? options.NamesOf(run.Origins) : null);
        var measured = options.Metric.Kind == MetricKind.Dot ? Space.Of(points, Metric.Dot, work) : rows;
        var assignment = Assignment.Measure(measured, centres, pass.LabelArray, work);
        return KMeansResult.Create(
            model, assignment, run.Iterations, run.Reason, Warnings(options, run, pass.Sums, model.Names));
    }
}
