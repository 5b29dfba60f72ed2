namespace Centroidal;

/// <summary>One k-means fit of rows in memory: starts, Lloyd's iteration, refinement and numbering.</summary>
internal sealed class KMeansFit : CentroidFit
{
    private readonly KMeansOptions options;
    private readonly MemoryPass pass;

    // Null unless the fit is large enough for the growing search, and is to be refined.
    private readonly SearchRows? searchRows;

    // Whether the rows are sparse, and are to be refined.
    private readonly bool searchesSparse;

    private double leastUnrefined = double.PositiveInfinity;
    private int restart = -1;
    private Points? assigned; // The centres whose labels the pass holds.

    private KMeansFit(Points points, KMeansOptions options, FitContext context) : base(
        points, options, context, takesSparse: true,
        mayStayEmpty: options.InitialCentroids is not null && options.EmptyClusters != EmptyClusters.Relocate)
    {
        Require.Unset(options.SampleBudget is not null, nameof(options.SampleBudget), "on rows in memory");
        this.options = options;
        points = Points;
        searchesSparse = options.Level != Refinement.None && SparseBreathing.Suits(Rows, Statistics!);
        if (options.Level != Refinement.None && !Rows.IsSparse)
            searchRows = GrowingSearch.RowsFor(Rows, options.ClusterCount, Statistics!, context);
        var budget = AssignerCostModel.Budget(options.MemoryBudget, points.ByteCount);
        if (searchRows is not null)
            budget = Math.Max(0, budget - ((long)GrowingSearch.BytesPerRow * points.Count));
        if (Grows && options.Level == Refinement.Standard)
            budget = Math.Min(budget, AssignerCostModel.BudgetForFewPasses(points.Count, points.Dimensions));
        pass = MemoryPass.Nearest(Rows, context, budget);
    }

    private bool Grows =>
        searchRows is not null && options is { Initialization: Initialization.Auto, InitialCentroids: null };

    public static KMeansResult Run(Points points, KMeansOptions options, FitContext context)
    {
        if (options.Metric.Kind == MetricKind.Haversine)
            return HaversineKMeans.Run(points, options, context);
        var fit = new KMeansFit(points, options, context);
        return fit.Finish(Restarts.Best<Attempt>(
            options.Restarts, fit.Random, (random, _) => fit.Try(random),
            (next, best) => IsLower(next.Cost, best.Cost))!);
    }

    /// <summary>Notes on dropped clusters, on empty ones, and on a fit that did not converge.</summary>
    public static List<Diagnostic> Notes(
        CentroidOptions options, LloydRun run, Predicate<int> isEmpty, IReadOnlyList<string> names)
    {
        var notes = Notes(options, names, isEmpty, run.Reason);
        if (run.Origins.Length < options.ClusterCount)
        {
            var gone = options.NamesOf([.. Enumerable.Range(0, options.ClusterCount).Except(run.Origins)]);
            notes.Insert(0, new Diagnostic(DiagnosticCode.EmptyCluster, options.InitialCentroids is null
                ? $"Dropped {gone.Length} of the {options.ClusterCount} clusters, which became empty."
                : $"Dropped {string.Join(", ", gone)}, which became empty."));
        }
        return notes;
    }

    /// <summary>
    /// One restart. Only a start that beats all before it is refined, and what comes of it does not depend on the
    /// number of restarts. So more restarts never end at a higher cost.
    /// </summary>
    private Attempt? Try(SeededRandom random)
    {
        restart++;
        // Under dot the search lowers another sum than the inertia, so none is reported.
        var whole = Context.Part(
            (double)restart / options.Restarts, (restart + 1.0) / options.Restarts,
            hasInertia: options.Metric.Kind != MetricKind.Dot);
        var share = options.Level == Refinement.None || (Grows && options.Level == Refinement.Standard) ? 1 : 0.4;
        var (run, isGrown) = Descend(random, whole.Part(0, share));
        var cost = CostOf(run);
        if (restart > 0 && !IsLower(cost, leastUnrefined))
            return null;
        leastUnrefined = cost;
        var needsRefining = Rows.IsSparse
            ? searchesSparse
            : options.Level > (isGrown ? Refinement.Standard : Refinement.None);
        if (needsRefining && run.Reason != StopReason.MaxIterations)
            assigned = (run = Refine(run, whole.Part(share, 1))).Centres;
        return new Attempt(run, CostOf(run), isGrown);
    }

    /// <summary>
    /// Makes a start and runs Lloyd's iteration from it. The fractions are typical shares of the time.
    /// </summary>
    private (LloydRun Run, bool IsGrown) Descend(SeededRandom random, FitContext context)
    {
        var (k, start) = (options.ClusterCount, Supplied(options, Points, mayShare: true));
        var share = start is not null ? 0 : Grows ? 0.8 : 0.5;
        var grown = Grows ? new GrowingSearch(searchRows!, k, random, context.Part(0, share)).Run() : null;
        start ??= grown
            ?? Seeding.Choose(Rows, k, options.Initialization, random, context.Part(0, share), options.Oversampling);
        var run = new LloydDriver(pass, context.Part(share, 1))
        {
            MaxIterations = options.MaxIterations,
            ShiftLimit = ShiftLimit,
            GainLimit = grown is null && !searchesSparse ? 0 : options.Tolerance,
            Statistics = Statistics,
            EmptyClusters = options.EmptyClusters,
            Observer = options.Observer is null ? null : Observe,
        }.Run(start);
        assigned = run.Centres;
        return (run, grown is not null);
    }

    // Only restarts are compared, and the cost takes a read of the rows.
    private double CostOf(LloydRun run) => options.Restarts == 1 ? 0 : pass.Cost(run.Centres);

    private void Observe(LloydState state, Points previous) =>
        options.Observer!(new KMeansSnapshot(restart, state, previous, pass.Labels, options));

    private LloydRun Refine(LloydRun run, FitContext context)
    {
        // Refinement draws from the seed's stream after the first start's fork.
        var random = new SeededRandom(options.Seed);
        random.Fork();
        var descent = new LloydDescent(pass, options.MaxIterations, ShiftLimit, context);
        if (searchesSparse)
            return SparseBreathing.Refine(run, options.Level, descent, random);
        return Refiner.Refine(run, options.Level, descent, Statistics, Grows ? null : searchRows, random);
    }

    private KMeansResult Finish(Attempt best)
    {
        var run = best.Run;
        if (!ReferenceEquals(assigned, run.Centres))
            pass.Assign(run.Centres);
        var (labels, order) = (pass.LabelArray, Number(run.Centres, pass.LabelArray));
        var names = options.InitialCentroids is null ? null : options.NamesOf(run.Origins);
        var model = new KMeansModel(names is null ? run.Centres.Take(order) : run.Centres, options.Metric, names);
        var firsts = Numbering.FirstRows(labels, order.Length, Rows.Points.RowWeights);
        var notes = Notes(options, run, cluster => firsts[cluster] == long.MaxValue, model.Names);
        if (best.IsGrown)
        {
            var plusPlus = new Setting("KMeansOptions.Initialization", nameof(Initialization.KMeansPlusPlus));
            notes.Add(new Diagnostic(DiagnosticCode.Sampled,
                $"The starting centres were grown on a sample and then fitted to all rows. Every label is exact. " +
                $"To start from all rows, which is slower, use {plusPlus}."));
        }
        return KMeansResult.Create(model, Measure(model.Centroids, labels), run.Iterations, run.Reason, notes);
    }

    private sealed record Attempt(LloydRun Run, double Cost, bool IsGrown);
}
