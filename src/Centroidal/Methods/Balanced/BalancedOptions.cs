namespace Centroidal;

/// <summary>
/// The settings of <see cref="BalancedKMeans"/>. The limit on passes, 20 by default here, applies to each inner fit.
/// With starting centres there is one level: they are balanced and moved together, within that limit.
/// </summary>
public sealed record BalancedOptions : CentroidOptions
{
    /// <summary>The default settings for k clusters.</summary>
    public BalancedOptions(int clusterCount) : base(clusterCount) => MaxIterations = 20;

    /// <summary>The passes in which all centres move together, after the two levels. The default is 2.</summary>
    public int FinalPasses { get; init; } = 2;

    internal override ClusteringResult Fit(Points points, Work work) => BalancedKMeans.Run(points, this, work);
}
