using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>The settings of <see cref="NearestNeighbors"/>.</summary>
/// <param name="NeighborCount">How many neighbours each row gets, k.</param>
public sealed record NeighborOptions(int NeighborCount)
{
    /// <summary>How distances are measured.</summary>
    public Metric Metric { get; init; }

    /// <summary>
    /// Within one set, whether a row may be its own neighbour. By default it is left out, by its index, so that its
    /// duplicates still count.
    /// </summary>
    public bool IncludeSelf { get; init; }

    /// <summary>
    /// The most threads to use; 0, the default, means one per processor. Results do not depend on it.
    /// </summary>
    public int Threads { get; init; }

    /// <summary>A GPU to score every pair of rows, in place of the CPU's search. The result is the same.</summary>
    [JsonIgnore]
    public ComputeDevice? Device { get; init; }
}
