namespace Centroidal;

/// <summary>k-means in which every cluster has between a least and a greatest number of rows.</summary>
/// <remarks>
/// <para>
/// A row's label is not always its nearest centre. The labels have the least total cost, for the returned centres,
/// of all that keep the limits. The limits bind the fitted rows only: the model gives new rows their nearest centre.
/// </para>
/// <para>
/// A row cannot be divided, so the limits count rows whatever their weights, except that a row of weight 0 is not
/// counted. Costs and centres are those of <see cref="KMeans"/>, under any metric but the dot product.
/// Memory grows with the rows and with k squared (24 bytes a pair), not with rows x k.
/// </para>
/// </remarks>
public static class SizeConstrainedKMeans
{
    private const int MaxClusters = 10_000;

    private static Setting MinSize => new("SizeConstrainedOptions.MinSize");

    private static Setting MaxSize => new("SizeConstrainedOptions.MaxSize");

    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">
    /// The rows or the options cannot be used, or the limits cannot be kept.
    /// </exception>
    public static KMeansResult Fit(
        Points points, SizeConstrainedOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static KMeansResult Run(Points points, SizeConstrainedOptions options, FitContext context)
    {
        Require.Distance(options.Metric, "Size-constrained k-means");
        if (options.MinSize is null && options.MaxSize is null)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Size-constrained k-means needs a limit. Set {MinSize} or {MaxSize}, or use plain k-means.");
        }
        using var device = options.Device?.Begin(points, options.Metric);
        context = context.On(device);
        var fit = CoincidingCentres.Fit(points, options, context);
        var counted = RowBuffer.RowsWithWeight(points).Length;
        RequireFeasible(options, counted);
        int minSize = options.MinSize ?? 0, maxSize = Math.Min(options.MaxSize ?? counted, counted);
        var (run, pass) = fit.Best(
            random =>
            {
                var pass =
                    new ConstrainedPass(fit.Rows, new SizeAssigner(fit.Rows, minSize, maxSize, context), context);
                var start = CoincidingCentres.Start(fit, options, _ => 1) ?? fit.Start(random);
                return new Attempt(fit.Driver(pass, options.MaxIterations).Run(start), pass);
            },
            (next, best) => CentroidFit.IsLower(next.Cost, best.Cost));

        var labels = pass.LabelArray;
        var model = new KMeansModel(fit.Renumber(run.Centres, labels), options.Metric, fit.Names());
        var notes = fit.Notes(model, labels, run.Reason);
        if (points.Weights.ContainsAnyExcept(0, 1))
        {
            notes.Add(new Diagnostic(DiagnosticCode.Doubtful,
                "The size limits count rows, not their weights. To limit total weight, use a capacity."));
        }
        return KMeansResult.Create(model, fit.Measure(model.Centroids, labels), run.Iterations, run.Reason, notes);
    }

    private static void RequireFeasible(SizeConstrainedOptions options, int rows)
    {
        var (k, min, max) = ((long)options.ClusterCount, options.MinSize ?? 0, options.MaxSize ?? int.MaxValue);
        Require.AtLeast(min, 0, "The minimum size");
        Require.AtLeast(max, 1, "The maximum size");
        if (min > max)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The minimum size, {min}, is above the maximum, {max}. Lower it, or raise the maximum.");
        }
        if (k * max < rows)
        {
            throw new ClusteringException(DiagnosticCode.Infeasible,
                $"{k} clusters of at most {max} rows hold {k * max}, but there are {rows} rows. " +
                $"Raise the maximum size ({MaxSize}) to {(rows + k - 1) / k}, or ask for more clusters.");
        }
        if (k * min > rows)
        {
            throw new ClusteringException(DiagnosticCode.Infeasible,
                $"{k} clusters of at least {min} rows need {k * min}, but there are {rows} rows. " +
                $"Lower the minimum size ({MinSize}) to {rows / k}, or ask for fewer clusters.");
        }
        if (k > MaxClusters)
        {
            throw new ClusteringException(DiagnosticCode.TooLarge,
                $"Size limits work for up to {MaxClusters} clusters, not {k}. Ask for fewer, or use balanced k-means.");
        }
    }

    private sealed record Attempt(LloydRun Run, MemoryPass Pass)
    {
        public double Cost => Pass.Cost(Run.Centres);
    }
}
