namespace Centroidal;

/// <summary>The settings of <see cref="Dbscan"/>.</summary>
public sealed record DbscanOptions : ClusteringOptions
{
    /// <summary>
    /// Rows within this distance of each other are neighbours. By default it is the knee of the k-distance curve,
    /// raised to where the clusters are steadiest, and the result's warnings say so.
    /// </summary>
    public double? Eps { get; init; }

    /// <summary>
    /// The neighbours, or their weight, that make a row a core row; it counts itself. The default is 5.
    /// </summary>
    public int MinSamples { get; init; } = 5;

    internal static Setting MinSamplesSetting => new("DbscanOptions.MinSamples");

    internal override ClusteringResult Fit(Points points, FitContext context) => Dbscan.Run(points, this, context);
}
