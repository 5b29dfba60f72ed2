using static System.FormattableString;

namespace Centroidal;

/// <summary>Mini-batch k-means: centres follow small batches of rows, which trades a little inertia for time.</summary>
/// <remarks>
/// Each centre is a running weighted mean of the rows that it has won. The metric is Euclidean, cosine or dot.
/// <see cref="Fit"/> draws the batches itself and ends by labelling every row with its exact nearest centre; batch t
/// counts t times in its means, so that rows won while the centres were still poor fade.
/// For batches that arrive over time, call <see cref="Start"/> and then <see cref="MiniBatchModel.Update"/>.
/// </remarks>
public static class MiniBatchKMeans
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static MiniBatchResult Fit(
        Points points, MiniBatchOptions options, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new Work(options.Threads, progress, cancellationToken));
    }

    /// <summary>Begins an incremental fit with its first batch, which needs k distinct rows unless centres are supplied.</summary>
    /// <remarks>The caller makes the batches and ends the fit, so a batch size and a patience are refused.</remarks>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static MiniBatchModel Start(Points firstBatch, MiniBatchOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        Require.Rows(firstBatch);
        RequireValid(options);
        options.RequireValid(firstBatch.Dimensions);
        if (new MiniBatchOptions(1) is var usual && (options.BatchSize, options.Patience) != (usual.BatchSize, usual.Patience))
            throw new ClusteringException("An incremental fit takes batches as they come. Leave out the batch size and the patience.");
        var work = new Work(options.Threads, null, cancellationToken);
        var centres = options.SuppliedCentres(firstBatch.IsSingle) ?? FitStart(firstBatch, options, work);
        return new MiniBatchModel(centres, options.Metric, options.CentroidNames, RunningMeans.Of(centres, options)).Absorb(firstBatch, work);
    }

    internal static MiniBatchResult Run(Points points, MiniBatchOptions options, Work work)
    {
        RequireValid(options);
        var fit = new VariantFit(points, options, work);
        var batches = new BatchDraw(fit.Rows, new SeededRandom(options.Seed), work);
        var start = options.SuppliedCentres(points.IsSingle)
            ?? FitStart(StartSample(batches, options), options with { Metric = fit.Rows.Metric }, work);
        var size = Math.Min(options.BatchSize, batches.RowCount);
        var perPass = Work.RangeCount(batches.RowCount, size);
        var means = RunningMeans.Of(start, options);
        var pass = new MiniBatchPass(fit.Rows.Metric, () => batches.Next(size), means, work)
        {
            Patience = options.Patience,
            Smoothing = Math.Min(1, 2.0 * size / (batches.RowCount + 1)),
            Forgets = true,
        };
        var run = new LloydDriver(pass, work.Quiet())
        {
            // The driver's closing pass takes in one more batch.
            MaxIterations = (int)Math.Min(int.MaxValue, (long)perPass * options.MaxIterations) - 1,
            ShiftLimit = fit.ShiftLimit,
            EmptyClusters = EmptyClusters.Keep,
            Observer = (state, _) => work.Report("pass", state.Iterations / perPass, options.MaxIterations),
        }.Run(start);

        var centres = pass.Moved(run.Centres);
        var (labels, order) = fit.Label(centres);
        var model = new MiniBatchModel(centres.Take(order), options.Metric, fit.Names(), means.Take(order));
        var reason = run.Reason == StopReason.Stable ? StopReason.Tolerance : run.Reason;
        return new MiniBatchResult(
            model, fit.Measure(model.Centroids, labels), Work.RangeCount(pass.Batches, perPass), pass.Batches, reason,
            fit.Warnings(model, labels, reason));
    }

    internal static void RequireRatio(double ratio)
    {
        if (ratio is not (>= 0 and < 1))
            throw new ClusteringException(Invariant($"The reassignment ratio must be 0 or more and below 1, not {ratio}."));
    }

    private static void RequireValid(MiniBatchOptions options)
    {
        VariantFit.RequireMeans(options.Metric, "Mini-batch k-means");
        Require.AtLeast(options.BatchSize, 1, "The batch size");
        Require.AtLeast(options.Patience, 0, "The patience");
        RequireRatio(options.ReassignmentRatio);
    }

    /// <summary>Three batches or three rows a cluster, and more while that holds fewer than k distinct rows.</summary>
    private static Points StartSample(BatchDraw batches, MiniBatchOptions options)
    {
        var k = options.ClusterCount;
        for (var size = 3L * Math.Max(options.BatchSize, k); ; size *= 4)
        {
            var sample = batches.Next((int)Math.Min(size, batches.RowCount));
            if (size >= batches.RowCount || DistinctRows.CountUpTo(sample, k) == k)
                return sample.Points;
        }
    }

    private static Points FitStart(Points sample, MiniBatchOptions options, Work work) =>
        ((KMeansResult)VariantFit.Plain(options, options.ClusterCount).Fit(sample, work.Quiet())).Centroids;
}
