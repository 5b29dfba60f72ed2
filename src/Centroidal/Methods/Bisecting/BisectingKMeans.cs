namespace Centroidal;

/// <summary>Bisecting k-means: starts with one cluster and splits one in two, by k-means, until there are k.</summary>
/// <remarks>
/// The tree finds the centres, and each row is then labelled with its nearest, which can lie in another branch than
/// the splits put it in. Every metric works. Each split starts from that of a sample, and then runs on all its rows.
/// </remarks>
public static class BisectingKMeans
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static BisectingResult Fit(
        Points points, BisectingOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static BisectingResult Run(Points points, BisectingOptions options, FitContext context)
    {
        Require.Defined(options.Strategy, "The strategy");
        if (options.InitialCentroids is not null)
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                "Bisecting k-means starts from one cluster, not from centres. Leave out the starting centres.");
        }
        var fit = new CentroidFit(points, options, context, takesSparse: true);
        var tree = new BisectingTree(fit, options);
        var centres = tree.Grow();
        var (assignment, order) = fit.Label(centres);
        var labels = assignment.LabelArray;
        var model = new KMeansModel(centres.Take(order), options.Metric);
        return new BisectingResult(
            model, assignment, tree.Iterations, tree.Reason,
            tree.Splits(order, Numbering.Sizes(labels, order.Length)), fit.Notes(model, labels, tree.Reason));
    }
}
