namespace Centroidal;

/// <summary>What the density methods and agglomerative clustering share: their checks, and core distances.</summary>
internal static class Density
{
    /// <summary>The weight that counts as this many samples: ten weights of 0.1 add up to a little under 1.</summary>
    public static double Needed(int samples) => samples * (1 - 1e-12);

    /// <summary>Checks the rows, and that the metric is a distance.</summary>
    public static MetricView CheckedRows(
        Points points, Metric metric, string method, FitContext context, out double weight)
    {
        Require.Rows(points);
        Require.Distance(metric, method);
        var rows = MetricView.Of(points, metric, context);
        weight = ColumnStatistics.ForDistances(rows, context).Weight;
        return rows;
    }

    /// <exception cref="ClusteringException">No row can have that many samples about it.</exception>
    public static void RequireSamples(Points points, double weight, int samples, Setting setting)
    {
        if (weight < Needed(samples))
        {
            throw new ClusteringException(DiagnosticCode.TooFewRows,
                $"A core row needs {samples} samples, but {Shortfall(points, weight)}. " +
                $"Lower the minimum of samples ({setting}), or supply more rows.");
        }
    }

    /// <exception cref="ClusteringException">No cluster can be that large.</exception>
    public static void RequireSize(Points points, double weight, int size, Setting setting)
    {
        if (weight < Needed(size))
        {
            throw new ClusteringException(DiagnosticCode.TooFewRows,
                $"A cluster needs {size} rows, but {Shortfall(points, weight)}. " +
                $"Lower the minimum cluster size ({setting}), or supply more rows.");
        }
    }

    /// <summary>
    /// Each row's core distance, as a <see cref="MetricView.Cost"/>: the least within which the rows' weight, its own
    /// included, reaches that many samples.
    /// </summary>
    public static double[] CoreCosts(NeighborSearch search, int samples, FitContext context)
    {
        var tree = search.Tree;
        var costs = new double[tree.Rows.Length];
        search.Run(
            tree.View, tree.Rows,
            () => new NearestCollector(
                tree, tree.Rows, Needed(samples), skipSelf: false, (row, heap) => costs[row] = heap.Limit),
            "core distances", context);
        return costs;
    }

    private static string Shortfall(Points points, double weight) => points.RowWeights is null
        ? $"there {(points.Count == 1 ? "is only 1 row" : $"are only {points.Count} rows")}"
        : FormattableString.Invariant($"the weights add up to {weight:G6}");
}
