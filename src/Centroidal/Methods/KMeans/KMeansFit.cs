namespace Centroidal;

/// <summary>One k-means fit of rows in memory: starts, Lloyd's iteration, refinement and numbering.</summary>
internal sealed class KMeansFit : CentroidFit
{
    private readonly KMeansOptions options;
    private readonly MemoryPass pass;
    private int starts;

    private KMeansFit(Points points, KMeansOptions options, FitContext context) : base(
        points, options, context,
        mayStayEmpty: options.InitialCentroids is not null && options.EmptyClusters != EmptyClusters.Relocate)
    {
        this.options = options;
        pass = MemoryPass.Nearest(Rows, context, options.MemoryBudget);
    }

    public static KMeansResult Run(Points points, KMeansOptions options, FitContext context)
    {
        var fit = new KMeansFit(points, options, context);
        var best = options.Restarts == 1 ? fit.RunFromStart(fit.Random.Fork()) : fit.BestOfRestarts();
        return fit.Finish(points, fit.Refine(best));
    }

    /// <summary>Notes on dropped clusters, on empty ones, and on a fit that did not converge.</summary>
    public static List<Diagnostic> Notes(
        CentroidOptions options, LloydRun run, ClusterSums sums, IReadOnlyList<string> names)
    {
        var notes = Notes(options, names, cluster => sums.Rows(cluster) == 0, run.Reason);
        if (run.Origins.Length < options.ClusterCount)
        {
            var gone = options.NamesOf([.. Enumerable.Range(0, options.ClusterCount).Except(run.Origins)]);
            notes.Insert(0, new Diagnostic(DiagnosticCode.EmptyCluster, options.InitialCentroids is null
                ? $"Dropped {gone.Length} of the {options.ClusterCount} clusters, which became empty."
                : $"Dropped {string.Join(", ", gone)}, which became empty."));
        }
        return notes;
    }

    private LloydRun RunFromStart(SeededRandom random)
    {
        var start = Start(random, options.Oversampling, mayShare: true);
        starts++;
        return Driver(pass, options.MaxIterations, options.EmptyClusters, options.Observer is null ? null : Observe)
            .Run(start);
    }

    private void Observe(LloydState state, Points previous) =>
        options.Observer!(new KMeansSnapshot(starts - 1, state, previous, pass.Labels, options));

    private LloydRun BestOfRestarts()
    {
        var best = Best(Try, (next, other) => IsLower(next.Cost, other.Cost)).Run;
        pass.Assign(best.Centres);
        return best;

        Attempt Try(SeededRandom random)
        {
            var run = RunFromStart(random);
            return new Attempt(run, pass.Cost(run.Centres));
        }
    }

    private LloydRun Refine(LloydRun run)
    {
        var level = options.Refinement
            ?? (options.InitialCentroids is null && Rows.IsEuclidean ? Refinement.Standard : Refinement.None);
        return level == Refinement.None || run.Reason == StopReason.MaxIterations
            ? run
            : Refiner.Refine(
                run, level, new LloydDescent(pass, options.MaxIterations, ShiftLimit, Context), Statistics, Random);
    }

    private KMeansResult Finish(Points points, LloydRun run)
    {
        var supplied = options.InitialCentroids is not null;
        var centres = supplied ? run.Centres : pass.NumberBySize(run.Centres, points.RowWeights);
        var model = new KMeansModel(centres, options.Metric, supplied ? options.NamesOf(run.Origins) : null);
        return KMeansResult.Create(
            model, Measure(centres, pass.LabelArray), run.Iterations, run.Reason,
            Notes(options, run, pass.Sums, model.Names));
    }

    private sealed record Attempt(LloydRun Run, double Cost);
}
