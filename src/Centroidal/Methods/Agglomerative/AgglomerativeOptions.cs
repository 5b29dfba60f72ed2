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
    /// The bytes that complete and average linkage may spend on distances; by default, all there are.
    /// </summary>
    public long? MemoryBudget { get; init; }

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
            MemoryBudget is not null && Linkage is Linkage.Ward or Linkage.Single, nameof(MemoryBudget),
            "without complete or average linkage");
        if (Linkage == Linkage.Ward && Metric != Metric.Euclidean)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"Ward linkage needs the euclidean metric, not {Metric}. Use average, complete or single linkage.");
        }
    }
}
