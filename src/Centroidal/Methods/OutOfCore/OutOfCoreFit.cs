namespace Centroidal;

/// <summary>One k-means fit over a <see cref="OutOfCorePass"/>: checks, starts, Lloyd's iteration and numbering.</summary>
internal sealed class OutOfCoreFit
{
    private const string Unrefined = "The centres were not refined, which needs the rows in this process's memory, " +
        "so the inertia may be higher than from a fit there. Restarts can narrow the gap.";

    private readonly OutOfCorePass pass;
    private readonly KMeansOptions options;
    private readonly FitContext context;
    private readonly ColumnStatistics shape;
    private readonly OutOfCoreSeeding seeding;
    private readonly Checkpoint? checkpoint;
    private readonly double shiftLimit;
    private readonly List<Diagnostic> notes = [];

    private OutOfCoreFit(OutOfCorePass pass, KMeansOptions options, FitContext context, string? checkpointPath)
    {
        (this.pass, this.options, this.context) = (pass, options, context);
        shape = pass.Summarise();
        shape.RequireWeight();
        shape.RequireMeasurable();
        options.RequireValid(shape.Dimensions);
        shiftLimit = options.Tolerance * shape.Variance.Average();
        seeding = new OutOfCoreSeeding(pass, shape, options, context);
        checkpoint = checkpointPath is null ? null : new Checkpoint(checkpointPath, options, shape);
    }

    /// <summary>Fits. The pass's last <see cref="LloydPass.Assign"/> is of the centres returned.</summary>
    public static KMeansSummary Run(OutOfCorePass pass, KMeansOptions options, FitContext context, string? checkpointPath = null)
    {
        RequireSupported(options);
        var fit = new OutOfCoreFit(pass, options, context, checkpointPath);
        return fit.Finish(fit.BestRun());
    }

    /// <summary>The checks that need no rows, which a caller may make before it fetches any.</summary>
    public static void RequireSupported(KMeansOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.RequireValid(options.InitialCentroids?.Dimensions ?? 0);
        RequireSupported(options.Metric);
        if (options.Refinement > Refinement.None)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "Refinement needs the rows in this process's memory, so it does not run " +
                "on a stream, a device or a cluster. Use restarts instead.");
        }
    }

    public static void RequireSupported(Metric metric)
    {
        if (metric.Kind is not (MetricKind.Euclidean or MetricKind.Cosine))
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"The {metric} metric does not work on a stream, a device or a cluster. " +
                "Use euclidean or cosine, or work in memory.");
        }
    }

    private LloydRun BestRun()
    {
        var saved = checkpoint?.Load();
        if (saved is not null)
        {
            notes.Add(new Diagnostic(
                DiagnosticCode.Resumed, $"Resumed from {checkpoint!.Path} after {saved.State.Iterations} passes."));
        }
        var (restart, last) = (-1, default(LloydRun));
        var best = Restarts.Best<Attempt>(
            options.Restarts, new SeededRandom(options.Seed), Try,
            (next, other) => CentroidFit.IsLower(next.Cost, other.Cost))!.Run;
        if (!ReferenceEquals(best, last))
            pass.Assign(best.Centres);
        return best;

        // The checkpoint's best run stands for all the restarts that were finished before it was saved.
        Attempt Try(SeededRandom random, Attempt? leader)
        {
            if (++restart < saved?.Restart)
                return new Attempt(saved.Best!, saved.BestCost);
            var start = restart == saved?.Restart ? saved.State : Start(random);
            last = Iterate(new FitState(restart, start, leader?.Run, leader?.Cost ?? 0));
            return new Attempt(last, options.Restarts == 1 ? 0 : pass.Cost(last.Centres));
        }
    }

    private LloydState Start(SeededRandom random) => new(
        options.SuppliedCentres(shape.IsSingle) ?? seeding.Choose(random), Numbering.Identity(options.ClusterCount), 0);

    private LloydRun Iterate(FitState fit)
    {
        checkpoint?.Save(fit);
        return new LloydDriver(pass, context)
        {
            MaxIterations = options.MaxIterations,
            ShiftLimit = shiftLimit,
            EmptyClusters = options.EmptyClusters,
            Observer = (state, previous) =>
            {
                checkpoint?.Save(fit with { State = Resumable(state, previous) });
                options.Observer?.Invoke(new KMeansSnapshot(fit.Restart, state, previous, [], options));
            },
        }.Resume(fit.State);
    }

    /// <summary>
    /// A state holds no decision to stop or to drop a cluster. So after a pass that may lead to one, the state to
    /// resume from is the one before it.
    /// </summary>
    private LloydState Resumable(LloydState state, Points previous)
    {
        var shift = 0.0;
        for (var cluster = 0; cluster < previous.Count; cluster++)
            shift += Exact.SquaredDistance(new Row(previous, cluster), new Row(state.Centres, cluster));
        var drops = options.EmptyClusters == EmptyClusters.Drop && pass.Sums.RowCounts.Contains(0);
        return drops || shift <= shiftLimit * (1 + 1e-6)
            ? new LloydState(previous, state.Origins, state.Iterations - 1)
            : state;
    }

    private KMeansSummary Finish(LloydRun run)
    {
        var (centres, supplied) = (run.Centres, options.InitialCentroids is not null);
        if (supplied && options.EmptyClusters == EmptyClusters.Relocate && pass.Sums.RowCounts.Contains(0))
            seeding.RequireEnoughRows();
        if (!supplied)
        {
            centres = centres.Take(Numbering.Settle(
                () => Numbering.Descending(pass.Weights()), order => pass.Assign(run.Centres.Take(order))));
        }
        var model = new KMeansModel(centres, options.Metric, supplied ? options.NamesOf(run.Origins) : null);
        notes.AddRange(KMeansFit.Notes(options, run, pass.Sums, model.Names));
        if (!supplied && options.Refinement is null)
            notes.Add(new Diagnostic(DiagnosticCode.Doubtful, Unrefined));
        var inertia = pass.Cost(centres);
        return double.IsFinite(inertia)
            ? new KMeansSummary(model, pass.Sizes(), inertia, run, notes)
            : throw new ClusteringException(DiagnosticCode.Overflow,
                "The inertia does not fit in a double. Rescale the data or the weights.");
    }

    private sealed record Attempt(LloydRun Run, double Cost);
}
