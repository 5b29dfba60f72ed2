namespace Centroidal;

/// <summary>How each fit of a <see cref="Sweep"/> is scored.</summary>
public record SweepOptions
{
    /// <summary>
    /// Each row's true class, which adds purity, ARI, NMI and AMI to the scores. It never affects a choice.
    /// </summary>
    public IReadOnlyList<int>? Truth { get; init; }

    /// <summary>
    /// Above this many rows, 10,000 by default, the silhouette is sampled and a warning says so. Null scores all.
    /// <see cref="ChooseK"/> also tries each k on such a sample, of at least 10,000 rows, where the method allows.
    /// </summary>
    public int? SampleSize { get; init; } = 10_000;

    /// <summary>How the scores treat rows labelled -1. By default they count as a cluster.</summary>
    public NoiseRule Noise { get; init; }

    /// <summary>Chooses the sample. The method has its own seed.</summary>
    public int Seed { get; init; }
}

/// <summary>The settings of <see cref="ChooseK"/>.</summary>
public sealed record ChooseKOptions : SweepOptions
{
    /// <summary>The fewest clusters to try. The default is 2, but a Gaussian mixture then starts from 1.</summary>
    public int MinClusters { get => GivenMinClusters ?? 2; init => GivenMinClusters = value; }

    /// <summary>
    /// The most clusters to try. By default the square root of the number of rows, kept between 10 and 20, and then
    /// more, up to 50, until three past the best have been tried. The elbow's curve is then led by k = 1, if the range
    /// begins at 2.
    /// </summary>
    public int? MaxClusters { get; init; }

    internal int? GivenMinClusters { get; private init; }
}
