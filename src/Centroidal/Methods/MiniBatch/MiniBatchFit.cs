namespace Centroidal;

/// <summary>
/// One mini-batch fit (Sculley, 2010): a start from a sample, batches until their cost stops falling, and then a look
/// at all rows, which labels them and finds any far group that the batches missed.
/// </summary>
internal sealed class MiniBatchFit(CentroidFit fit, MiniBatchOptions options)
{
    /// <summary>Until centres have seen this many rows each, or a whole pass, their noise hides any progress.</summary>
    private const int WarmUpRows = 2000;

    /// <summary>The batches improve on the start, so it gets only this many multiplications, or a few passes.</summary>
    private const int StartWork = 100_000_000, FewestStartPasses = 4;

    /// <summary>With many clusters: the rows for each in the start's sample, and in a batch.</summary>
    private const int StartRowsPerCluster = 64, BatchRowsPerCluster = 4;

    /// <summary>By default, sparse rows make at most this many batches, and their start is fitted to two.</summary>
    private const int SparseBatches = 8, SparseStartBatches = 2;

    private readonly FitContext context = fit.Context;
    private readonly EpochSampler batches = new(fit.Rows, new SeededRandom(options.Seed));
    private readonly int k = options.ClusterCount;

    /// <summary>
    /// Whether the default batch would leave most centres with next to no rows. Batches then find good centres only
    /// slowly, so the start is the default fit of a larger sample, and they only adjust it.
    /// </summary>
    private bool HasManyClusters =>
        options is { BatchSize: MiniBatchOptions.DefaultBatchSize, InitialCentroids: null }
        && options.Initialization is Initialization.KMeansPlusPlus or Initialization.Auto
        && !fit.Rows.IsSparse && options.BatchSize < BatchRowsPerCluster * k
        && GrowingSearch.Suits(Math.Min(batches.RowCount, (long)StartRowsPerCluster * k), fit.Rows.Dimensions, k);

    public static Points FitStart(Points sample, MiniBatchOptions options, FitContext context)
    {
        var passes = Math.Max(FewestStartPasses, StartWork / sample.Count / options.ClusterCount / sample.ValuesPerRow);
        var plain =
            options.Plain(options.ClusterCount) with { MaxIterations = Math.Min(options.MaxIterations, passes) };
        return KMeansFit.Run(sample, plain, context.Quiet()).Centroids;
    }

    public MiniBatchResult Run()
    {
        if (HasManyClusters)
            return RunWithManyClusters();
        var (size, startRows) = (options.BatchSize, 3L * Math.Max(options.BatchSize, k));
        if (fit.Rows.IsSparse && size == MiniBatchOptions.DefaultBatchSize)
        {
            size = Math.Max(size, FitContext.RangeCount(batches.RowCount, SparseBatches));
            startRows = Math.Max(startRows, (long)SparseStartBatches * size);
        }
        var sample = batches.Sample(startRows, k, context);
        var start = CentroidFit.Supplied(options, sample.Points)
            ?? FitStart(sample.Points, options with { Metric = sample.Metric }, context).StoredLike(sample.Points);
        return Iterate(start, RunningMeans.Of(start, options), sample, size, isStartRough: true);
    }

    private MiniBatchResult RunWithManyClusters()
    {
        var plain = options.Plain(k) with { Initialization = Initialization.Auto };
        if (batches.RowCount > 2L * StartRowsPerCluster * k)
        {
            var sample = batches.Sample((long)StartRowsPerCluster * k, k, context);
            var start = KMeansFit.Run(sample.Points, plain with { Metric = sample.Metric }, context.Quiet());
            var means = RunningMeans.Of(start.Centroids, sample.Points, start.LabelArray, options);
            return Iterate(start.Centroids, means, sample, BatchRowsPerCluster * k, isStartRough: false);
        }
        var whole = KMeansFit.Run(fit.Points, plain, context);
        var state = RunningMeans.Of(whole.Centroids, fit.Rows.Points, whole.LabelArray, options);
        return new MiniBatchResult(
            new MiniBatchModel(whole.Centroids, options.Metric, null, state),
            new Assignment(whole.LabelArray, whole.Inertia, whole.Cost), whole.Iterations, whole.Iterations,
            whole.StopReason,
            [
                .. whole.Diagnostics.Where(note => note.Code != DiagnosticCode.Sampled),
                new Diagnostic(DiagnosticCode.Guessed,
                    "With so few rows for each cluster, small batches would be slower and worse than plain k-means. " +
                    "So the centres were grown on a sample, and every batch held all the rows."),
            ]);
    }

    private MiniBatchResult Iterate(Points start, RunningMeans means, MetricView sample, int size, bool isStartRough)
    {
        size = Math.Min(size, batches.RowCount);
        var perPass = FitContext.RangeCount(batches.RowCount, size);
        var pass = new MiniBatchPass(batches.Rows, () => batches.Next(size), means, context)
        {
            Patience = options.Patience,
            Smoothing = Math.Min(1, 2.0 * size / (batches.RowCount + 1)),
            WarmUp = isStartRough ? (int)Math.Min(perPass, (long)WarmUpRows * k / size) : 0,
            Forgets = isStartRough,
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
        var (assignment, order, hasMoved) =
            fit.Finish(ref centres, options.InitialCentroids is null ? FarGroups.Usual : null);
        means =
            hasMoved ? RunningMeans.Of(centres, fit.Rows.Points, assignment.LabelArray, options) : means.Take(order);
        var model = new MiniBatchModel(centres, options.Metric, fit.Names(), means);
        var reason = run.Reason == StopReason.Stable ? StopReason.Tolerance : run.Reason;
        return new MiniBatchResult(
            model, assignment, FitContext.RangeCount(pass.Batches, perPass), pass.Batches, reason,
            fit.Notes(model, assignment.LabelArray, reason));
    }
}
