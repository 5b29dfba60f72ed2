namespace Centroidal;

/// <summary>
/// The settings of <see cref="BalancedKMeans"/>. The initialization and the limit on passes apply to each inner fit.
/// Here they default to random rows, which lie where the rows are dense, and to 20.
/// With starting centres there is one level: they are balanced and moved together, within that limit.
/// </summary>
public sealed record BalancedOptions : CentroidOptions
{
    /// <summary>The default settings for k clusters.</summary>
    public BalancedOptions(int ClusterCount) : base(ClusterCount) =>
        (Initialization, MaxIterations) = (Initialization.Random, 20);

    /// <summary>The passes in which all centres move together, after the two levels. The default is 1.</summary>
    public int FinalPasses { get; init; } = 1;

    internal override ClusteringResult Fit(Points points, Work work) => BalancedKMeans.Run(points, this, work);
}
