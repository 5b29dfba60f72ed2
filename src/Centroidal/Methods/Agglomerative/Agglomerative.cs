namespace Centroidal;

/// <summary>Agglomerative clustering: merges the two nearest clusters until one is left, and cuts that tree.</summary>
/// <remarks>
/// Time is quadratic at worst. Ward and single linkage need memory in proportion to the rows; complete and average
/// linkage keep 8 bytes for each pair. Along a graph, memory follows its edges under any linkage. A row of weight 0
/// joins its nearest row with weight, at height 0.
/// </remarks>
public static class Agglomerative
{
    /// <summary>
    /// Up to this many rows Ward keeps a table of pairs too, of 16 MB at most. Small tables of round numbers are full
    /// of equal heights, and only SciPy's arithmetic settles those as SciPy does.
    /// </summary>
    internal const int WardTableRows = 2000;

    /// <summary>Builds the tree and cuts it.</summary>
    /// <exception cref="ClusteringException">
    /// The rows or the options cannot be used, or need too much memory.
    /// </exception>
    public static AgglomerativeResult Fit(
        Points points, AgglomerativeOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static AgglomerativeResult Run(Points points, AgglomerativeOptions options, FitContext context)
    {
        options.RequireValid();
        var rows = Density.CheckedRows(points, options.Metric, "Agglomerative clustering", context, out _);
        // Ward's cost is that of means, so it takes places as the vectors that they have become.
        if (options.Linkage == Linkage.Ward)
            rows = MetricView.Of(rows.Points, Metric.Euclidean, context);
        if (options.KeepsPairs)
            LanceWilliamsChain.RequireRoom(points.Count - points.Weights.Count(0.0), options);
        // Along a graph, equal rows that do not touch can be separate clusters, so only the tree knows the limit.
        if (!options.HasGraph)
            DistinctRows.RequireEnough(rows, options.ClusterCount ?? 1);
        var (weightless, notes) = (new ZeroWeightRows(rows, context), new List<Diagnostic>());
        var links = options.HasGraph
            ? GraphLinkage.Run(
                weightless.Kept, Connectivity.Of(options, weightless, notes, context), options.Linkage, context)
            : FreeLinks(weightless.Kept, options.Linkage, context);
        var tree = new MergeTree(links, weightless, points.RowWeights) { Notes = notes };
        if (options.Height is { } height)
            return new AgglomerativeResult(tree, tree.ClustersAt(height), height);
        if (options.HasGraph)
            tree.RequireEnough(options.ClusterCount!.Value);
        return new AgglomerativeResult(tree, options.ClusterCount!.Value, null);
    }

    /// <summary>The merges without a graph, lowest first; equal ones stay as they were found.</summary>
    private static Link[] FreeLinks(MetricView rows, Linkage linkage, FitContext context)
    {
        var links = linkage switch
        {
            Linkage.Ward when rows.Count > WardTableRows => new WardChain(rows, context).Run(),
            Linkage.Single => SpanningLinks(rows, context),
            _ => new LanceWilliamsChain(rows, linkage, context).Run(),
        };
        return Array.ConvertAll(Numbering.Descending(Array.ConvertAll(links, link => -link.Height)), i => links[i]);
    }

    /// <summary>
    /// Single linkage is the minimum spanning tree (Gower and Ross 1969). In the order in which Prim's algorithm adds
    /// the rows, every cluster at every height is a consecutive run, so each row is linked to the one before it, at the
    /// length of the edge that added it.
    /// </summary>
    private static Link[] SpanningLinks(MetricView rows, FitContext context)
    {
        var walk = new ReachabilityWalk(
            new KdTree(rows, context), new double[rows.Count], double.PositiveInfinity, "merging", context);
        var links = new Link[rows.Count - 1];
        for (var i = 0; i < links.Length; i++)
            links[i] = new Link(walk.Order[i], walk.Order[i + 1], walk.Reachabilities[walk.Order[i + 1]]);
        return links;
    }
}
