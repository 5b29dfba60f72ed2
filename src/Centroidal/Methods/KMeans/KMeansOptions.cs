namespace Centroidal;

/// <summary>The settings of <see cref="KMeans"/>.</summary>
/// <param name="ClusterCount">The number of clusters, k.</param>
public sealed record KMeansOptions(int ClusterCount) : CentroidOptions(ClusterCount)
{
    /// <summary>
    /// By default <see cref="Refinement.Standard"/>, but <see cref="Refinement.None"/> from supplied centres and under
    /// the Manhattan and Minkowski metrics. A fit that reaches the limit on passes is not refined.
    /// </summary>
    public Refinement? Refinement { get; init; }

    /// <summary>What becomes of a centre without rows. By default it is relocated.</summary>
    public EmptyClusters EmptyClusters { get; init; }

    /// <summary>
    /// With <see cref="Initialization.Parallel"/>, each round draws this many times k rows. The default is 2.
    /// </summary>
    public double Oversampling { get; init; } = Seeding.DefaultOversampling;

    /// <summary>
    /// The bytes that may be spent on bounds and filters that skip work. By default the data's size plus 64 MB.
    /// With 0 every distance is computed. Results do not depend on it.
    /// </summary>
    public long? MemoryBudget { get; init; }

    /// <summary>Called on the fitting thread after each pass from each start, but not during refinement.</summary>
    public Action<KMeansPass>? Observer { get; init; }

    internal override ClusteringResult Fit(Points points, Work work) => KMeansFit.Run(points, this, work);
}
