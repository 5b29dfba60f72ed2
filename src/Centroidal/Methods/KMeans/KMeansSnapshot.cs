using System.Collections.Immutable;

namespace Centroidal;

/// <summary>
/// A fit after one pass, copied for <see cref="KMeansOptions.Observer"/>. Clusters are in their starting order.
/// </summary>
public sealed class KMeansSnapshot
{
    internal KMeansSnapshot(
        int restart, LloydState state, Points previous, ReadOnlySpan<int> labels, CentroidOptions options)
    {
        Restart = restart;
        Iteration = state.Iterations;
        PreviousCentroids = previous.Snapshot();
        Centroids = state.Centres.Snapshot();
        Names = options.NamesOf(state.Origins);
        Labels = [.. labels];
    }

    /// <summary>Which start this is, from 0.</summary>
    public int Restart { get; }

    /// <summary>Which pass this is, from 1.</summary>
    public int Iteration { get; }

    /// <summary>The centres that the rows were assigned to; in the first pass, the starting centres.</summary>
    public Points PreviousCentroids { get; private set; }

    /// <summary>
    /// Each row's nearest among <see cref="PreviousCentroids"/>. Empty when the rows are not in memory.
    /// </summary>
    public ImmutableArray<int> Labels { get; }

    /// <summary>The centres after they moved to their rows. One that is about to be dropped is still here.</summary>
    public Points Centroids { get; private set; }

    /// <summary>The centres' names.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Puts the centres in the caller's coordinates, before the observer sees them.</summary>
    internal KMeansSnapshot Converted(Func<Points, Points> convert)
    {
        (PreviousCentroids, Centroids) = (convert(PreviousCentroids), convert(Centroids));
        return this;
    }
}
