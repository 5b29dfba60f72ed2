namespace Centroidal;

/// <summary>The settings of <see cref="Hdbscan"/>.</summary>
public sealed record HdbscanOptions : ClusteringOptions
{
    /// <summary>The fewest rows, or least weight, in a cluster. The default is 5.</summary>
    public int MinSize { get; init; } = 5;

    /// <summary>
    /// A row's core distance takes in this many rows, or this weight, with itself; by default <see cref="MinSize"/>.
    /// More smooths the density, and leaves more rows as noise.
    /// </summary>
    public int? MinSamples { get; init; }

    internal static Setting MinSizeSetting => new("HdbscanOptions.MinSize");

    internal static Setting MinSamplesSetting => new("HdbscanOptions.MinSamples");

    internal override ClusteringResult Fit(Points points, FitContext context) => Hdbscan.Run(points, this, context);
}
