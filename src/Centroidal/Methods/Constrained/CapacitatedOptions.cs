namespace Centroidal;

/// <summary>The settings of <see cref="CapacitatedKMeans"/>.</summary>
/// <param name="ClusterCount">The number of clusters, k.</param>
/// <param name="Capacity">The most demand that one cluster can take, in the demands' own unit.</param>
public sealed record CapacitatedOptions(int ClusterCount, double Capacity) : CentroidOptions(ClusterCount)
{
    /// <summary>Each row's demand, 0 or more. By default every row demands 1.</summary>
    public IReadOnlyList<double>? Demands { get; init; }

    /// <summary>A start that uses the demands, in place of <see cref="CentroidOptions.Initialization"/>.</summary>
    public DemandInitialization DemandInitialization { get; init; }

    /// <summary>
    /// Whether moves and swaps of rows follow the priority rule and, on small data without supplied centres, trials
    /// with one centre moved elsewhere. The default is true.
    /// </summary>
    public bool LocalSearch { get; init; } = true;

    /// <summary>Whether rows that find no room are labelled -1. By default they are an error.</summary>
    public bool AllowUnassigned { get; init; }

    internal override bool SuitsSamples => false;

    // Demands and capacities that cannot be used are left for the fit to refuse.
    internal override int FewestClusters(Points points)
    {
        if (AllowUnassigned || (Demands is not null && Demands.Count != points.Count))
            return 1;
        var loads = Enumerable.Range(0, points.Count).Sum(row => (Demands?[row] ?? 1) * points.Weight(row)) / Capacity;
        return loads > 1 && loads <= points.Count ? (int)Math.Ceiling(loads * (1 - 1e-12)) : 1;
    }

    internal override ClusteringResult Fit(Points points, FitContext context) =>
        CapacitatedFit.Run(points, this, context);
}

/// <summary>How the demands choose starting centres.</summary>
public enum DemandInitialization
{
    /// <summary>They do not: <see cref="CentroidOptions.Initialization"/> applies.</summary>
    None,

    /// <summary>
    /// The k distinct rows of greatest demand. The start is always the same, so restarts are refused.
    /// </summary>
    HeaviestRows,

    /// <summary>k-means++, with rows drawn by demand x squared distance.</summary>
    KMeansPlusPlus,
}
