namespace Centroidal;

/// <summary>The settings of <see cref="KMedoids"/>.</summary>
/// <param name="ClusterCount">The number of clusters, k.</param>
public sealed record KMedoidsOptions(int ClusterCount) : ClusteringOptions
{
    /// <summary>How many starts to try, of which the best is kept. The default is 1.</summary>
    public int Restarts { get; init; } = 1;

    /// <summary>The most passes from one start; a pass tries every row as a medoid. The default is 100.</summary>
    public int MaxIterations { get; init; } = 100;

    /// <summary>Chooses the starting medoids. The same rows and seed always give the same result.</summary>
    public int Seed { get; init; }

    internal override ClusteringResult Fit(Points points, FitContext context) => KMedoids.Run(points, this, context);

    internal override ClusteringOptions? WithClusterCount(int count) => this with { ClusterCount = count };
}
