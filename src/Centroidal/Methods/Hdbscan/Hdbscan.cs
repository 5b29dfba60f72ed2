namespace Centroidal;

/// <summary>
/// HDBSCAN (Campello, Moulavi and Sander 2013): clusters of any shape and of differing density, with sparse rows left
/// as noise. It needs neither k nor eps.
/// </summary>
/// <remarks>
/// It follows DBSCAN's core rows through every eps at once, and keeps the clusters that last longest. The tree is
/// exact, memory is linear, and the order of the rows does not matter. A row of weight 0 is labelled as a new row is.
/// </remarks>
public static class Hdbscan
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static HdbscanResult Fit(
        Points points, HdbscanOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static HdbscanResult Run(Points points, HdbscanOptions options, FitContext context)
    {
        var samples = options.MinSamples ?? options.MinSize;
        Require.AtLeast(options.MinSize, 2, "The minimum cluster size");
        Require.AtLeast(samples, 1, "The minimum of samples");
        var all = Density.CheckedRows(points, options.Metric, "HDBSCAN", context, out var weight);
        Density.RequireSize(points, weight, options.MinSize, HdbscanOptions.MinSizeSetting);
        Density.RequireSamples(points, weight, samples, HdbscanOptions.MinSamplesSetting);
        var kept = Array.FindAll(Numbering.Identity(points.Count), row => points.Weight(row) > 0);
        var rows = kept.Length == points.Count ? all : all.Beside(all.Points.Take(kept));

        var forest = new BoruvkaForest(new NeighborSearch(rows, context), samples, context);
        var tree = new CondensedTree(rows, forest.CoreCosts, forest.Edges, options.MinSize);
        var cores = Array.ConvertAll(forest.CoreCosts, rows.ToDistance);
        var sparsest = new double[tree.Births.Length];
        for (var row = 0; row < cores.Length; row++)
        {
            if (tree.Labels[row] is >= 0 and var cluster)
                sparsest[cluster] = Math.Max(sparsest[cluster], cores[row]);
        }
        var model = new HdbscanModel(
            FittedRows.Of(points, kept, options.Metric), tree.Labels, tree.Births, sparsest, samples);

        var (labels, strengths) = (new int[points.Count], new double[points.Count]);
        for (var i = 0; i < kept.Length; i++)
            (labels[kept[i]], strengths[kept[i]]) = (tree.Labels[i], model.Strength(tree.Labels[i], cores[i]));
        var aside = Array.FindAll(Numbering.Identity(points.Count), row => points.Weight(row) == 0);
        var placed = model.Place(points.Take(aside), context.Quiet());
        for (var i = 0; i < aside.Length; i++)
            (labels[aside[i]], strengths[aside[i]]) = (placed.Labels[i], placed.Strengths[i]);
        return new HdbscanResult(labels, strengths, model, tree.Merges, Notes(tree));
    }

    private static Diagnostic[] Notes(CondensedTree tree)
    {
        Sentence size = $"the minimum cluster size ({HdbscanOptions.MinSizeSetting})";
        if (tree.Births.Length == 0)
        {
            return [new(DiagnosticCode.Unassigned,
                $"Every row is noise, since the rows never part into two clusters. They may be one group; to look " +
                $"for smaller ones, lower {size}.")];
        }
        return tree.RepeatedRowClusters == 0 ? [] : [new(DiagnosticCode.Doubtful,
            $"In {tree.RepeatedRowClusters} of the {tree.Births.Length} clusters, all rows are copies of one. If " +
            $"repeats alone should not make a cluster, raise {size} above their number.")];
    }
}
