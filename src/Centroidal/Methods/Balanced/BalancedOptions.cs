namespace Centroidal;

/// <summary>
/// The settings of <see cref="BalancedKMeans"/>. The initialization and the limit on passes apply to each inner fit.
/// Here they default to random rows, which lie where the rows are dense, and to 20.
/// With starting centres there is one level: they are balanced and moved together, within that limit.
/// </summary>
public sealed record BalancedOptions : CentroidOptions
{
    private const int DefaultFinalIterations = 1;

    /// <summary>The default settings for k clusters.</summary>
    public BalancedOptions(int ClusterCount) : base(ClusterCount) =>
        (Initialization, MaxIterations) = (DefaultInitialization, 20);

    /// <summary>The passes in which all centres move together, after the two levels. The default is 1.</summary>
    public int FinalIterations { get; init; } = DefaultFinalIterations;

    private protected override Initialization DefaultInitialization => Initialization.Random;

    internal override ClusteringResult Fit(Points points, FitContext context) =>
        BalancedKMeans.Run(points, this, context);

    internal override void RequireValid(int dimensions)
    {
        base.RequireValid(dimensions);
        Require.Means(Metric, "Balanced k-means");
        Require.AtLeast(FinalIterations, 0, "The number of final passes");
        Require.Unset(
            InitialCentroids is not null && FinalIterations != DefaultFinalIterations, nameof(FinalIterations),
            $"beside starting centres, whose passes {nameof(MaxIterations)} limits");
    }
}
