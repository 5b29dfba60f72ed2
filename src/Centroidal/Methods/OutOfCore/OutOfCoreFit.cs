namespace Centroidal;

/// <summary>One k-means fit over an <see cref="OutOfCorePass"/>: checks, starts, passes and numbering.</summary>
internal sealed class OutOfCoreFit
{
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
    public static KMeansSummary Run(
        OutOfCorePass pass, KMeansOptions options, FitContext context, string? checkpointPath = null)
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
        Require.Unset(options.Device is not null, nameof(options.Device), "on a stream, on a cluster or in GpuKMeans");
        if (options.Refinement > Refinement.None)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "A stream, a device or a cluster refines only the sample that it starts from, which it does by " +
                "default. Leave the refinement out, or use restarts.");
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
            var whole = context.Part((double)restart / options.Restarts, (restart + 1.0) / options.Restarts);
            var start = restart == saved?.Restart ? saved.State : Start(random, restart, whole.Part(0, 0.25));
            last = Iterate(new FitState(restart, start, leader?.Run, leader?.Cost ?? 0), whole.Part(0.25, 1));
            return new Attempt(last, options.Restarts == 1 ? 0 : pass.Cost(last.Centres));
        }
    }

    private LloydState Start(SeededRandom random, int restart, FitContext part)
    {
        var centres = options.SuppliedCentres(shape.IsSingle) ?? seeding.Choose(random, restart, part);
        if (seeding.IsSampled && options.Level != Refinement.None)
        {
            pass.Assign(centres);
            var far = pass.Farthest(centres, FarGroups.Rows);
            var view = MetricView.Of(centres, pass.Metric, context);
            centres = FarGroups.Usual.Mend(view, pass.Weights(), pass.Cost(centres), far, context) ?? centres;
        }
        return new LloydState(centres, Numbering.Identity(options.ClusterCount), 0);
    }

    private LloydRun Iterate(FitState fit, FitContext part)
    {
        checkpoint?.Save(fit);
        return new LloydDriver(pass, part)
        {
            MaxIterations = options.MaxIterations,
            ShiftLimit = shiftLimit,
            GainLimit = seeding.IsNearOptimum ? options.Tolerance : 0,
            Statistics = shape,
            EmptyClusters = options.EmptyClusters,
            Observer = (state, previous) =>
            {
                checkpoint?.Save(fit with { State = Resumable(state, previous) });
                options.Observer?.Invoke(new KMeansSnapshot(fit.Restart, state, previous, [], options));
            },
        }.Resume(fit.State);
    }

    /// <summary>
    /// A checkpoint does not record a decision to stop or to drop a cluster. So after a pass that leads to one, the
    /// state to resume from is the one before that pass, which will lead to the same decision again.
    /// </summary>
    private LloydState Resumable(LloydState state, Points previous) =>
        state.IsSettled || (options.EmptyClusters == EmptyClusters.Drop && pass.Sums.RowCounts.Contains(0))
            ? new LloydState(previous, state.Origins, state.Iterations - 1)
            : state;

    private KMeansSummary Finish(LloydRun run)
    {
        var (centres, supplied) = (run.Centres, options.InitialCentroids is not null);
        if (supplied && options.EmptyClusters == EmptyClusters.Relocate && pass.Sums.RowCounts.Contains(0))
            seeding.RequireEnoughRows();
        if (!supplied)
        {
            Numbering.Settle(() => BySize(centres), order => pass.Assign(centres = run.Centres.Take(order)));
        }
        var model = new KMeansModel(centres, options.Metric, supplied ? options.NamesOf(run.Origins) : null);
        notes.AddRange(KMeansFit.Notes(options, run, cluster => pass.Sums.Rows(cluster) == 0, model.Names));
        if (seeding.IsSampled)
        {
            notes.Add(new Diagnostic(DiagnosticCode.Sampled,
                $"The starting centres came from a sample of about {seeding.SampleSize:N0} of the {shape.Rows:N0} " +
                $"rows, and were then fitted to all. The inertia may be higher than from a fit in memory."));
        }
        var inertia = pass.Cost(centres);
        return double.IsFinite(inertia)
            ? new KMeansSummary(model, pass.Sizes(), inertia, run, notes)
            : throw new ClusteringException(DiagnosticCode.Overflow,
                "The inertia does not fit in a double. Rescale the data or the weights.");
    }

    // Only clusters of equal weight need their first rows, which may take another look at the labels.
    private int[] BySize(Points centres)
    {
        var weights = pass.Weights();
        return weights.Distinct().Count() == weights.Length
            ? Numbering.Descending(weights)
            : Numbering.BySize(weights, pass.FirstRows(centres));
    }

    private sealed record Attempt(LloydRun Run, double Cost);
}
