using System.Collections.Immutable;

namespace Centroidal;

/// <summary>The outcome of <see cref="BisectingKMeans"/>. Its passes are those of all splits together.</summary>
public sealed class BisectingResult : KMeansResult
{
    internal BisectingResult(
        KMeansModel model, Assignment assignment, int iterations, StopReason reason, Bisection[] tree, IEnumerable<string> warnings)
        : base(model, assignment, iterations, reason, warnings) => Tree = [.. tree];

    /// <summary>
    /// The k - 1 splits from the lowest to the root, as a dendrogram takes them: nodes 0 to k - 1 are the clusters,
    /// and entry i is node k + i.
    /// </summary>
    public ImmutableArray<Bisection> Tree { get; }
}

/// <summary>One split in <see cref="BisectingResult.Tree"/>.</summary>
/// <param name="Left">The node of one half.</param>
/// <param name="Right">The node of the other.</param>
/// <param name="Height">The inertia of the rows before they were split, or their cost under other metrics.</param>
/// <param name="Size">The number of rows in the clusters below.</param>
public readonly record struct Bisection(int Left, int Right, double Height, int Size);
