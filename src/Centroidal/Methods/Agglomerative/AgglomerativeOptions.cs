namespace Centroidal;

/// <summary>The settings of <see cref="Agglomerative"/>. Give a number of clusters or a height to cut at.</summary>
/// <param name="ClusterCount">The number of clusters to cut the tree into, k.</param>
public sealed record AgglomerativeOptions(int? ClusterCount = null) : ClusteringOptions
{
    /// <summary>Cuts the tree here instead: merges at this height or above are not made.</summary>
    public double? Height { get; init; }

    /// <summary>How far apart two clusters are. The default is <see cref="Linkage.Ward"/>.</summary>
    public Linkage Linkage { get; init; }

    /// <summary>
    /// Lets two clusters merge only if a row of one is among this many nearest neighbours of a row of the other.
    /// Neighbours are rows with weight, and each counts once.
    /// </summary>
    public int? NeighborCount { get; init; }

    /// <summary>
    /// Lets two clusters merge only if one of these edges joins them, as between pixels or districts that touch. If
    /// either kind of graph is not connected, every two parts are joined at their nearest rows, with a warning.
    /// </summary>
    public IReadOnlyList<RowPair>? Edges { get; init; }

    /// <summary>
    /// The bytes that complete and average linkage may spend on distances; by default, all there are.
    /// </summary>
    public long? MemoryBudget { get; init; }

    internal bool HasGraph => NeighborCount is not null || Edges is not null;

    /// <summary>Whether the fit needs the distance of every pair of rows, however many they are.</summary>
    internal bool KeepsPairs => !HasGraph && Linkage is Linkage.Complete or Linkage.Average;

    internal override ClusteringResult Fit(Points points, FitContext context) =>
        Agglomerative.Run(points, this, context);

    internal override ClusteringOptions? WithClusterCount(int count) =>
        Height is null ? this with { ClusterCount = count } : null;

    internal void RequireValid()
    {
        if (ClusterCount is null == Height is null)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "The tree is cut either into a number of clusters or at a height. Give one of the two.");
        }
        Require.AtLeast(ClusterCount ?? 1, 1, "The number of clusters");
        Require.Positive(Height ?? 1, "The height");
        Require.Defined(Linkage, "The linkage");
        Require.AtLeast(MemoryBudget ?? 0, 0, "The memory budget");
        Require.Unset(
            MemoryBudget is not null && !KeepsPairs, nameof(MemoryBudget),
            HasGraph ? "along a graph" : "without complete or average linkage");
        Require.AtLeast(NeighborCount ?? 1, 1, "The number of neighbours");
        Require.Unset(NeighborCount is not null && Edges is not null, nameof(NeighborCount), "beside edges");
        if (Linkage == Linkage.Ward && Metric != Metric.Euclidean && Metric != Metric.Haversine)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"Ward linkage needs the euclidean or haversine metric, not {Metric}. " +
                "Use average, complete or single linkage.");
        }
    }
}
