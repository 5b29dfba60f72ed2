using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>The settings that k-means shares with its variants that iterate from k starting centres.</summary>
/// <param name="ClusterCount">The number of clusters, k.</param>
public abstract record CentroidOptions(int ClusterCount) : ClusteringOptions
{
    /// <summary>How starting centres are chosen. Leave it alone when giving <see cref="InitialCentroids"/>.</summary>
    public Initialization Initialization { get; init; }

    /// <summary>The k centres to start from, such as an earlier fit's. They keep their order.</summary>
    public Points? InitialCentroids { get; init; }

    /// <summary>
    /// A distinct name for each of the <see cref="InitialCentroids"/>; by default centroid0, centroid1, ...
    /// </summary>
    public IReadOnlyList<string>? CentroidNames { get; init; }

    /// <summary>How many starts to try, of which the best is kept. The default is 1.</summary>
    public int Restarts { get; init; } = 1;

    /// <summary>The most passes over the rows from one start. The default is 300.</summary>
    public int MaxIterations { get; init; } = 300;

    /// <summary>
    /// The fit ends once the centres' summed squared shift is at most this times the mean column variance.
    /// The default is 1e-4; with 0 it runs until no label changes. From centres that were grown, or fitted to a
    /// sample, k-means also ends once a pass lowers the inertia by at most this share.
    /// </summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>Chooses the random draws. The same rows and seed always give the same result.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// A GPU for the distances between rows and centres; by default the CPU does them. It serves k-means and its
    /// hierarchical, balanced, soft, size-constrained and capacitated forms.
    /// </summary>
    [JsonIgnore]
    public ComputeDevice? Device { get; init; }

    /// <summary>Whether the method gives its distances to a <see cref="Device"/>.</summary>
    internal bool TakesDevice => this is KMeansOptions or HierarchicalOptions or BalancedOptions or SoftOptions
        or SizeConstrainedOptions or CapacitatedOptions;

    /// <summary>The start, other than Auto, that is accepted beside supplied centres.</summary>
    private protected virtual Initialization DefaultInitialization => Initialization.KMeansPlusPlus;

    internal override bool SuitsSamples => true;

    internal override ClusteringOptions? WithClusterCount(int count) =>
        InitialCentroids is null ? this with { ClusterCount = count } : null;

    /// <summary>Checks the settings, for rows of this many dimensions.</summary>
    internal virtual void RequireValid(int dimensions)
    {
        if (this is not KMeansOptions { Metric.Kind: MetricKind.Haversine })
            Require.Columns(Metric);
        Require.AtLeast(ClusterCount, 1, "The number of clusters");
        Require.AtLeast(Restarts, 1, "The number of restarts");
        Require.AtLeast(MaxIterations, 1, "The limit on passes");
        Require.NonNegative(Tolerance, "The tolerance");
        Require.Defined(Initialization, "The initialization");
        Require.Unset(Device is not null && !TakesDevice, nameof(Device), "on this method, which runs only on the CPU");
        if (InitialCentroids is null)
        {
            if (CentroidNames is not null)
            {
                throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                    "Names belong to starting centres. Supply the centres, or leave the names out.");
            }
            return;
        }
        if (InitialCentroids.Dimensions != dimensions)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"The rows have {dimensions} dimensions, but the starting centres have " +
                $"{InitialCentroids.Dimensions}. Use the same columns for both.");
        }
        if (InitialCentroids.Count != ClusterCount)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {InitialCentroids.Count} starting centres for {ClusterCount} clusters. " +
                "Make the numbers agree.");
        }
        if (Restarts > 1)
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                "Every restart from the same centres ends alike. Leave out the restarts or the centres.");
        }
        Require.Unset(
            Initialization != DefaultInitialization && Initialization != Initialization.Auto, nameof(Initialization),
            "beside starting centres");
        CentroidSet.RequireNames(CentroidNames, ClusterCount);
    }

    /// <summary>The same settings for a plain fit of k clusters, without the starting centres.</summary>
    internal KMeansOptions Plain(int k) => new(k)
    {
        Metric = Metric,
        Initialization = Initialization,
        Restarts = Restarts,
        MaxIterations = MaxIterations,
        Tolerance = Tolerance,
        Seed = Seed,
    };

    /// <summary>The supplied centres, checked and in the given precision, or null when there are none.</summary>
    /// <remarks>A caller that will neither change nor keep them may share the memory of those supplied.</remarks>
    internal Points? SuppliedCentres(bool single, bool mayShare = false) =>
        InitialCentroids is null ? null : CentroidSet.Prepare(InitialCentroids, Metric, single, mayShare);

    /// <summary>The names of the centres that began at these indices.</summary>
    internal string[] NamesOf(int[] origins) =>
        Array.ConvertAll(origins, origin => CentroidNames?[origin] ?? CentroidSet.DefaultName(origin));
}
