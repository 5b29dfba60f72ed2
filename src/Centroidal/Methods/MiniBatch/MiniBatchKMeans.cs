using static System.FormattableString;

namespace Centroidal;

/// <summary>Mini-batch k-means: centres follow small batches of rows, which trades a little inertia for time.</summary>
/// <remarks>
/// Each centre is a running weighted mean of the rows that it has won. The metric is Euclidean, cosine or dot.
/// <see cref="Fit"/> draws the batches itself and ends by labelling every row with its exact nearest centre; batch t
/// counts about t cubed times in its means, so that rows won while the centres were still poor fade.
/// For batches that arrive over time, call <see cref="Start"/> and then <see cref="MiniBatchModel.Update"/>.
/// </remarks>
public static class MiniBatchKMeans
{
    /// <summary>Until centres have seen this many rows each, or a whole pass, their noise hides any progress.</summary>
    private const int WarmUpRows = 2000;

    /// <summary>
    /// The batches go on from the start, so it gets only this many multiplications, or else a few passes.
    /// </summary>
    private const int StartWork = 100_000_000, FewestStartPasses = 4;

    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static MiniBatchResult Fit(
        Points points, MiniBatchOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    /// <summary>
    /// Begins an incremental fit with its first batch, which needs k distinct rows unless centres are supplied.
    /// </summary>
    /// <remarks>
    /// The caller makes the batches and ends the fit, so a batch size and a patience are refused. The limit on passes
    /// and the tolerance serve only to find starting centres.
    /// </remarks>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static MiniBatchModel Start(
        Points firstBatch, MiniBatchOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        Require.Rows(firstBatch);
        RequireValid(options);
        options.RequireValid(firstBatch.Dimensions);
        RequireIncremental(options);
        var context = new FitContext(options.Threads, null, cancellationToken);
        var centres = options.SuppliedCentres(firstBatch.IsSingle) ?? FitStart(firstBatch, options, context);
        return new MiniBatchModel(centres, options.Metric, options.CentroidNames, RunningMeans.Of(centres, options))
            .Absorb(firstBatch, context);
    }

    internal static MiniBatchResult Run(Points points, MiniBatchOptions options, FitContext context)
    {
        RequireValid(options);
        // The values are checked as they are read, which saves a read of them all.
        var fit = new CentroidFit(points, options, context, checkValues: false);
        try
        {
            return Run(fit, options, context);
        }
        catch (ClusteringException)
        {
            // Names the first row at fault, by its place in the input rather than in a sample.
            _ = fit.Statistics;
            throw;
        }
    }

    private static MiniBatchResult Run(CentroidFit fit, MiniBatchOptions options, FitContext context)
    {
        var batches = new EpochSampler(fit.Rows, new SeededRandom(options.Seed));
        var sample = batches.Sample(3L * Math.Max(options.BatchSize, options.ClusterCount), options.ClusterCount, context);
        var start = options.SuppliedCentres(sample.Points.IsSingle)
            ?? FitStart(sample.Points, options with { Metric = sample.Metric }, context);
        var size = Math.Min(options.BatchSize, batches.RowCount);
        var perPass = FitContext.RangeCount(batches.RowCount, size);
        var means = RunningMeans.Of(start, options);
        var pass = new MiniBatchPass(batches.Rows, () => batches.Next(size), means, context)
        {
            Patience = options.Patience,
            Smoothing = Math.Min(1, 2.0 * size / (batches.RowCount + 1)),
            WarmUp = (int)Math.Min(perPass, (long)WarmUpRows * options.ClusterCount / size),
            Forgets = true,
        };
        var run = new LloydDriver(pass, context.Quiet())
        {
            // The driver's closing pass takes in one more batch.
            MaxIterations = (int)Math.Min(int.MaxValue, (long)perPass * options.MaxIterations) - 1,
            ShiftLimit = options.Tolerance * ColumnStatistics.ForDistances(sample, context).MeanVariance,
            EmptyClusters = EmptyClusters.Keep,
            Observer = (state, _) => context.Report("pass", state.Iterations / perPass, options.MaxIterations),
        }.Run(start);

        var centres = pass.Moved(run.Centres);
        var (assignment, order) = fit.Label(centres);
        var model = new MiniBatchModel(centres.Take(order), options.Metric, fit.Names(), means.Take(order));
        var reason = run.Reason == StopReason.Stable ? StopReason.Tolerance : run.Reason;
        return new MiniBatchResult(
            model, assignment, FitContext.RangeCount(pass.Batches, perPass), pass.Batches, reason,
            fit.Notes(model, assignment.LabelArray, reason));
    }

    internal static void RequireRatio(double ratio)
    {
        if (ratio is not (>= 0 and < 1))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                Invariant($"The reassignment ratio must be 0 or more and below 1, not {ratio}."));
        }
    }

    private static void RequireValid(MiniBatchOptions options)
    {
        Require.Means(options.Metric, "Mini-batch k-means");
        Require.AtLeast(options.BatchSize, 1, "The batch size");
        Require.AtLeast(options.Patience, 0, "The patience");
        RequireRatio(options.ReassignmentRatio);
    }

    private static void RequireIncremental(MiniBatchOptions options)
    {
        const string Idle = "on an incremental fit, which takes batches as they come";
        var usual = new MiniBatchOptions(options.ClusterCount);
        Require.Unset(options.BatchSize != usual.BatchSize, nameof(options.BatchSize), Idle);
        Require.Unset(options.Patience != usual.Patience, nameof(options.Patience), Idle);
        if (options.InitialCentroids is null)
            return;
        const string Started = "on an incremental fit from starting centres";
        Require.Unset(options.MaxIterations != usual.MaxIterations, nameof(options.MaxIterations), Started);
        Require.Unset(options.Tolerance != usual.Tolerance, nameof(options.Tolerance), Started);
    }

    private static Points FitStart(Points sample, MiniBatchOptions options, FitContext context)
    {
        var passes = Math.Max(FewestStartPasses, StartWork / sample.Count / options.ClusterCount / sample.Dimensions);
        var plain =
            options.Plain(options.ClusterCount) with { MaxIterations = Math.Min(options.MaxIterations, passes) };
        return KMeansFit.Run(sample, plain, context.Quiet()).Centroids;
    }
}
