namespace Centroidal;

/// <summary>
/// The settings of <see cref="HierarchicalKMeans"/>. Starting centres, if any, are the first level's.
/// </summary>
public sealed record HierarchicalOptions : CentroidOptions
{
    internal const int DefaultRounds = 10;

    /// <summary>The default settings, which start each level from <see cref="Initialization.Auto"/>.</summary>
    /// <param name="Levels">The number of clusters at each level, strictly decreasing, such as 15, 5, 3.</param>
    public HierarchicalOptions(IReadOnlyList<int> Levels) : base(Levels is [var first, ..] ? first : 0) =>
        (this.Levels, Initialization) = (Levels, Initialization.Auto);

    /// <summary>The number of clusters at each level, strictly decreasing.</summary>
    public IReadOnlyList<int> Levels { get; }

    /// <inheritdoc cref="KMeansOptions.Refinement"/>
    public Refinement? Refinement { get; init; }

    /// <summary>
    /// Whether a centre counts at the next level by the weight of its rows, which gives the least inertia.
    /// By default each counts once, so that dense regions do not take most of the upper clusters.
    /// </summary>
    public bool WeightBySize { get; init; }

    /// <summary>
    /// For each level, how many members of each cluster to fit again, which spreads the centres more evenly.
    /// A level with 0 or 1 is not resampled, and by default none is.
    /// </summary>
    public IReadOnlyList<int>? ResampleSizes { get; init; }

    /// <summary>How many times a level is resampled. The default is 10.</summary>
    public int ResampleRounds { get; init; } = DefaultRounds;

    /// <summary>Whether resampling takes members at random, rather than those closest to their centre.</summary>
    public bool ResampleAtRandom { get; init; }

    /// <summary>Gives the levels.</summary>
    public void Deconstruct(out IReadOnlyList<int> Levels) => Levels = this.Levels;

    internal override ClusteringResult Fit(Points points, FitContext context) =>
        HierarchicalKMeans.Run(points, this, context);

    internal override ClusteringOptions? WithClusterCount(int count) => null;
}
