namespace Centroidal;

/// <summary>
/// Soft k-means: every row has a membership of every cluster, and each centre is the mean by membership.
/// </summary>
/// <remarks>
/// A row's memberships are the softmax of sharpness x similarity / scale. Euclidean: minus the squared distance, over
/// the mean column variance. Cosine: the cosine, over 1. Dot: the product, over the rows' mean length. Under the last
/// two, centres have unit length. The fit lowers the sum of each row's soft minimum cost, which also ranks restarts,
/// and ends with one uncounted <see cref="SoftResult.Step"/>. Labels and inertia are those of the nearest centre.
/// </remarks>
public static class SoftKMeans
{
    private const double MaxDefaultSharpness = 1e12;

    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static SoftResult Fit(
        Points points, SoftOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static SoftResult Run(Points points, SoftOptions options, FitContext context)
    {
        Require.Means(options.Metric, "Soft k-means");
        Require.Positive(options.Sharpness ?? 1, "The sharpness");
        using var device = options.Device?.Begin(points, options.Metric);
        context = context.On(device);
        var fit = new CentroidFit(points, options, context);
        var (rows, scale) = (MetricView.Of(points, options.Metric, context), Scale(fit, points, options.Metric));
        var sharpness = options.Sharpness;
        var (run, pass) = fit.Best(
            random =>
            {
                var start = fit.Start(random);
                if (options.Sharpness is null)
                {
                    var hard = MemoryPass.Nearest(fit.Rows, context);
                    start = fit.Driver(hard, options.MaxIterations).Run(start).Centres;
                    sharpness ??= DefaultSharpness(fit, hard.Cost(start));
                }
                var soft = new SoftPass(rows, SoftModel.RateOf(options.Metric, sharpness!.Value, scale), context);
                return (Run: fit.Driver(soft, options.MaxIterations, EmptyClusters.Keep).Run(start), Pass: soft);
            },
            (next, best) => CentroidFit.IsLower(next.Pass.Cost(next.Run.Centres), best.Pass.Cost(best.Run.Centres)));

        var centres = run.Centres.Copy(points.IsSingle);
        new CentroidUpdate(pass, context).Move(run.Centres, centres);
        var (assignment, order) = fit.Label(centres);
        var model = new SoftModel(centres.Take(order), options.Metric, fit.Names(), sharpness!.Value, scale);
        var notes = fit.Notes(model, assignment.LabelArray, run.Reason);
        if (HasMerged(fit.Rows.Beside(centres), fit.Statistics.MeanVariance / model.Sharpness, context))
        {
            notes.Add(new Diagnostic(DiagnosticCode.Doubtful,
                $"Some centres have merged. Raise the sharpness above {model.Sharpness:G4}."));
        }
        var step = new SoftStep(run.Centres.Take(order), model.Sharpness, options.Metric, scale);
        return new SoftResult(model, assignment, run, model.Memberships(rows, context), step, notes);
    }

    private static double Scale(CentroidFit fit, Points points, Metric metric) => metric.Kind switch
    {
        MetricKind.Euclidean when fit.Statistics.MeanVariance > 0 => fit.Statistics.MeanVariance,
        MetricKind.Dot => fit.Statistics.Weight / (points.RowWeights?.Sum() ?? points.Count),
        _ => 1,
    };

    /// <summary>
    /// Twice the sharpness at which memberships would be those of round Gaussians with the clusters' variance.
    /// </summary>
    private static double DefaultSharpness(CentroidFit fit, double hardCost)
    {
        var within = hardCost / fit.Statistics.Weight / fit.Rows.Dimensions;
        var unit = fit.Rows.Metric.Kind == MetricKind.Euclidean ? fit.Statistics.MeanVariance : 2;
        // Rows that are all alike have no variance, yet rounding can leave them a trace of cost.
        return unit > 0 && within * MaxDefaultSharpness > unit ? unit / within : MaxDefaultSharpness;
    }

    /// <summary>Whether two centres are far closer than the squared distance over which memberships change.</summary>
    private static bool HasMerged(MetricView centres, double blur, FitContext context)
    {
        for (var centre = 1; centre < centres.Count; centre++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (var other = 0; other < centre; other++)
            {
                if (centres.Cost(centre, centres, other) < blur / 20)
                    return true;
            }
        }
        return false;
    }
}
