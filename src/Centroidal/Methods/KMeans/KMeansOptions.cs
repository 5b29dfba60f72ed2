using System.ComponentModel;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>The settings of <see cref="KMeans"/>.</summary>
public sealed record KMeansOptions : CentroidOptions
{
    /// <summary>The default settings for k clusters, which start from <see cref="Initialization.Auto"/>.</summary>
    /// <param name="ClusterCount">The number of clusters, k.</param>
    public KMeansOptions(int ClusterCount) : base(ClusterCount) => Initialization = Initialization.Auto;

    /// <summary>For <c>IOptions</c>, which sets the number of clusters afterwards, from the configuration.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public KMeansOptions() : this(0)
    {
    }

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

    /// <summary>
    /// For a stream, a device or a cluster: the most bytes of rows in the sample that the start is fitted to. The
    /// default is 64 MB, or a sixteenth of the machine's memory if that is less. The sample has at least 1,024 rows
    /// and four a cluster, and a larger one gives a better start.
    /// </summary>
    public long? SampleBudget { get; init; }

    /// <summary>Called on the fitting thread after each pass from each start, but not during refinement.</summary>
    [JsonIgnore]
    public Action<KMeansSnapshot>? Observer { get; init; }

    /// <summary>The refinement, with the default resolved.</summary>
    internal Refinement Level => Refinement ?? (
        InitialCentroids is null && Metric.Kind is not (MetricKind.Manhattan or MetricKind.Minkowski)
            ? Centroidal.Refinement.Standard
            : Centroidal.Refinement.None);

    /// <summary>Gives the number of clusters.</summary>
    public new void Deconstruct(out int ClusterCount) => ClusterCount = this.ClusterCount;

    internal override ClusteringResult Fit(Points points, FitContext context)
    {
        using var device = Device?.Begin(points, Metric);
        return KMeansFit.Run(points, this, context.On(device));
    }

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
        Require.Unset(MemoryBudget > 0 && Device is not null, nameof(MemoryBudget), "on a device, which has its own");
        Require.AtLeast(SampleBudget ?? 0, 0, "The sample's budget");
        Require.Unset(
            SampleBudget is not null && InitialCentroids is not null, nameof(SampleBudget), "beside starting centres");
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
