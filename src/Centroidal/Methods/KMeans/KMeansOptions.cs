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
    /// With 0 every distance is computed. Results do not depend on it. Streams, devices and the Manhattan and
    /// Minkowski metrics skip nothing, and refuse a budget above 0.
    /// </summary>
    public long? MemoryBudget { get; init; }

    /// <summary>Called on the fitting thread after each pass from each start, but not during refinement.</summary>
    public Action<KMeansSnapshot>? Observer { get; init; }

    internal override ClusteringResult Fit(Points points, FitContext context) => KMeansFit.Run(points, this, context);

    internal override void RequireValid(int dimensions)
    {
        base.RequireValid(dimensions);
        Require.Defined(EmptyClusters, "The rule for empty clusters");
        Require.Defined(Refinement ?? default, "The refinement");
        Require.Positive(Oversampling, "The oversampling factor");
        Require.Unset(
            Oversampling != Seeding.DefaultOversampling && Initialization != Initialization.Parallel,
            nameof(Oversampling), "without the parallel initialization");
        Require.AtLeast(MemoryBudget ?? 0, 0, "The memory budget");
        if (Metric.Kind is not (MetricKind.Manhattan or MetricKind.Minkowski))
            return;
        Require.Unset(MemoryBudget > 0, nameof(MemoryBudget), $"under the {Metric} metric, which skips no work");
        if (Refinement > Centroidal.Refinement.None)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"Refinement does not work under the {Metric} metric. Use restarts instead.");
        }
    }
}
