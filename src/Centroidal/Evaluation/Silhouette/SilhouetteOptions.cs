namespace Centroidal;

/// <summary>The settings of a <see cref="Silhouette"/>.</summary>
public sealed record SilhouetteOptions
{
    /// <summary>How distances are measured: any metric but the dot product.</summary>
    public Metric Metric { get; init; }

    /// <summary>How to treat the rows labelled -1. By default they count as a cluster.</summary>
    public NoiseRule Noise { get; init; }

    /// <summary>
    /// When there are more rows than this, about this many are drawn, from each cluster in proportion, and scored
    /// against one another. By default every row is scored, in time that grows with the square of their number.
    /// </summary>
    public int? SampleSize { get; init; }

    /// <summary>Chooses the sample.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// The most threads to use; 0, the default, means one per processor. Results do not depend on it.
    /// </summary>
    public int Threads { get; init; }
}
