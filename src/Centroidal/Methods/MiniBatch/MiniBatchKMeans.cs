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
        firstBatch = CentroidFit.BestStored(firstBatch, options.Metric);
        var centres =
            CentroidFit.Supplied(options, firstBatch) ?? MiniBatchFit.FitStart(firstBatch, options, context);
        return new MiniBatchModel(centres, options.Metric, options.CentroidNames, RunningMeans.Of(centres, options))
            .Absorb(firstBatch, context);
    }

    internal static MiniBatchResult Run(Points points, MiniBatchOptions options, FitContext context)
    {
        RequireValid(options);
        // The values are checked as they are read, which saves a read of them all.
        var fit = new CentroidFit(points, options, context, checkValues: false, takesSparse: true);
        try
        {
            return new MiniBatchFit(fit, options).Run();
        }
        catch (ClusteringException)
        {
            // Names the first row at fault, by its place in the input rather than in a sample.
            _ = fit.Statistics;
            throw;
        }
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
}
