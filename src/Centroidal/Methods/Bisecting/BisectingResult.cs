using System.Collections.Immutable;

namespace Centroidal;

/// <summary>The outcome of <see cref="BisectingKMeans"/>. Its passes are those of all splits together.</summary>
public sealed class BisectingResult : KMeansResult
{
    internal BisectingResult(
        KMeansModel model, Assignment assignment, int iterations, StopReason reason, Merge[] tree,
        IEnumerable<Diagnostic> notes)
        : base(model, assignment, iterations, reason, notes) => Merges = [.. tree];

    /// <summary>
    /// The k - 1 splits from the lowest to the root, as a dendrogram takes them: nodes 0 to k - 1 are the clusters,
    /// and entry i is node k + i. A height is the inertia of the rows before they were split, or their cost under other
    /// metrics, and a size is the number of rows in the clusters below.
    /// </summary>
    public ImmutableArray<Merge> Merges { get; }
}
