namespace Centroidal;

/// <summary>
/// One capacitated fit. Lloyd's iteration first runs with the <see cref="PriorityRule"/> as its assignment step, and
/// then goes on from the best of those passes with <see cref="LocalSearch"/>.
/// </summary>
internal sealed class CapacitatedFit(CentroidFit fit, CapacitatedOptions options, Demands demands)
{
    /// <summary>
    /// The priority rule need not settle, so it is given up once this many passes bring nothing better.
    /// </summary>
    private const int Patience = 10;

    /// <summary>
    /// Small fits also try moving one centre to a badly served row and fitting again. There are at most MaxTrials such
    /// trials, which together measure about TrialPairs row-centre pairs a pass at most.
    /// </summary>
    private const int MaxTrials = 30, TrialPairs = 3_000_000;

    public static CapacitatedResult Run(Points points, CapacitatedOptions options, FitContext context)
    {
        Require.Distance(options.Metric, "Capacitated k-means");
        RequireOneStart(options);
        using var device = options.Device?.Begin(points, options.Metric);
        context = context.On(device);
        var fit = CoincidingCentres.Fit(points, options, context);
        var demands =
            new Demands(points, options.Demands, options.Capacity, options.ClusterCount, options.AllowUnassigned);
        var best = fit.Best(
            new CapacitatedFit(fit, options, demands).Attempt, (next, other) => next.Beats(other, demands));

        var (run, labels) = (best.Run, best.Labels);
        var unplaced = demands.RequirePlaced(labels);
        var model =
            new CapacitatedModel(fit.Renumber(run.Centres, labels), options.Metric, fit.Names(), options.Capacity);
        var notes = fit.Notes(model, labels, run.Reason);
        if (unplaced is not null)
            notes.Add(unplaced);
        return new CapacitatedResult(model, fit.Measure(model.Centroids, labels), run, demands.Loads(labels), notes);
    }

    private static void RequireOneStart(CapacitatedOptions options)
    {
        Require.Defined(options.DemandInitialization, "The initialization by demand");
        if (options.DemandInitialization != DemandInitialization.None
            && (options.InitialCentroids is not null || options.Initialization != default))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "A start by demand replaces the initialization and any starting centres. Choose one.");
        }
        if (options.DemandInitialization == DemandInitialization.HeaviestRows && options.Restarts > 1)
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                "Every restart from the heaviest rows ends alike. Leave out the restarts, or start otherwise.");
        }
    }

    private Placement Attempt(SeededRandom random)
    {
        if (!options.LocalSearch)
            return FollowRule(Start(random), options.MaxIterations);
        var (rows, best) = (fit.Rows, Improve(FollowRule(Start(random), (options.MaxIterations / 2) + 1)));
        // Placing a row costs about as much as measuring it against a hundred centres.
        var pairs = rows.Count * ((options.ClusterCount * (1 + (rows.Dimensions / 16L))) + 100);
        var trials = options.InitialCentroids is null && options.ClusterCount > 1
            ? Math.Min(MaxTrials, TrialPairs / pairs) : 0;
        for (var trial = 0; trial < trials; trial++)
        {
            var centres = best.Run.Centres.Copy(rows.Points.IsSingle);
            var draw = new WeightedDraw(
                rows.Points, NearestCentroids.Costs(rows, rows.Beside(centres), best.Labels, fit.Context), fit.Context);
            if (!(draw.Total > 0))
                break;
            centres.WriteRow(random.Next(centres.Count), rows.TakeCentres([draw.Next(random)]).GetRow(0));
            var next = Improve(FollowRule(centres, Math.Min(2, options.MaxIterations)));
            best = next.Beats(best, demands) ? next : best;
        }
        return best;
    }

    private Placement Improve(Placement ruled)
    {
        var pass =
            new ConstrainedPass(fit.Rows, new LocalSearch(fit.Rows, demands, ruled.Labels, fit.Context), fit.Context);
        var run = fit.Driver(pass, options.MaxIterations).Resume(ruled.Run);
        return new Placement(run, pass.LabelArray, demands.Unplaced(pass.LabelArray), pass.Cost(run.Centres));
    }

    private Placement FollowRule(Points start, int maxPasses)
    {
        var rule = new RuleAssigner(fit.Rows, demands, fit.Context);
        var pass = new ConstrainedPass(fit.Rows, rule, fit.Context);
        var run = new LloydRun(start, Numbering.Identity(start.Count), 0, StopReason.MaxIterations);
        while (run.Reason == StopReason.MaxIterations && run.Iterations < maxPasses)
        {
            var before = rule.Best;
            run = fit.Driver(pass, (int)Math.Min(maxPasses, (long)run.Iterations + Patience)).Resume(run);
            if (ReferenceEquals(before, rule.Best))
                run = run with { Reason = StopReason.Tolerance };
        }
        return rule.Best! with { Run = run with { Centres = rule.Best.Run.Centres } };
    }

    private Points Start(SeededRandom random)
    {
        var (rows, k) = (fit.Rows, options.ClusterCount);
        if (CoincidingCentres.Start(fit, options, row => demands.Values[row]) is { } coinciding)
            return coinciding;
        if (options.DemandInitialization == DemandInitialization.HeaviestRows)
        {
            var distinct = new DistinctRows(rows);
            return rows.TakeCentres(
                [.. Numbering.Descending(demands.Values).Where(row => rows.Points.Weight(row) > 0 && distinct.Add(row))
                    .Take(k)]);
        }
        if (options.DemandInitialization == DemandInitialization.None)
            return fit.Start(random);
        // A trace of the weight lets rows without demand be drawn once no others are left.
        var (total, weight) = (Math.Max(demands.Total, double.Epsilon), fit.Statistics.Weight);
        double[] shares =
            [.. demands.Values.Select((demand, row) => (demand / total) + (1e-12 * rows.Points.Weight(row) / weight))];
        return Seeding.Choose(rows.Reweighted(shares), k, Initialization.KMeansPlusPlus, random, fit.Context);
    }

    /// <summary>Centres and labels. Less unplaced demand is better, and then less cost.</summary>
    private sealed record Placement(LloydRun Run, int[] Labels, double Unplaced, double Cost)
    {
        public bool Beats(Placement other, Demands demands) =>
            Math.Abs(Unplaced - other.Unplaced) > demands.Resolution || (Unplaced == 0) != (other.Unplaced == 0)
                ? Unplaced < other.Unplaced
                : CentroidFit.IsLower(Cost, other.Cost);
    }

    /// <summary>The priority rule, remembering its best pass.</summary>
    private sealed class RuleAssigner(MetricView rows, Demands demands, FitContext context) : IAssigner
    {
        public Placement? Best { get; private set; }

        public void Assign(MetricView centres, int[] labels)
        {
            PriorityRule.Assign(rows, centres, demands, labels, context);
            var run = new LloydRun(centres.Points.Copy(centres.Points.IsSingle), [], 0, default);
            var next = new Placement(
                run, [.. labels], demands.Unplaced(labels), NearestCentroids.TotalCost(rows, centres, labels, context));
            if (Best is null || next.Beats(Best, demands))
                Best = next;
        }
    }
}
