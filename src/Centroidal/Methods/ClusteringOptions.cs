using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>
/// The settings of a clustering method. Each method has its own record, and a pipeline takes any of them.
/// </summary>
/// <remarks>
/// A setting that is changed from its default, and that the others would leave without effect, is an error. A seed and
/// a number of threads are always accepted.
/// </remarks>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(KMeansOptions), "kmeans")]
[JsonDerivedType(typeof(MiniBatchOptions), "minibatch")]
[JsonDerivedType(typeof(BisectingOptions), "bisecting")]
[JsonDerivedType(typeof(BalancedOptions), "balanced")]
[JsonDerivedType(typeof(HierarchicalOptions), "hierarchical")]
[JsonDerivedType(typeof(SizeConstrainedOptions), "constrained")]
[JsonDerivedType(typeof(CapacitatedOptions), "capacitated")]
[JsonDerivedType(typeof(SoftOptions), "soft")]
[JsonDerivedType(typeof(GaussianMixtureOptions), "gmm")]
[JsonDerivedType(typeof(KMedoidsOptions), "medoids")]
[JsonDerivedType(typeof(DbscanOptions), "dbscan")]
[JsonDerivedType(typeof(HdbscanOptions), "hdbscan")]
[JsonDerivedType(typeof(OpticsOptions), "optics")]
[JsonDerivedType(typeof(AgglomerativeOptions), "agglomerative")]
public abstract record ClusteringOptions
{
    /// <summary>How distances are measured. A method refuses a metric that makes no sense for it.</summary>
    public Metric Metric { get; init; }

    /// <summary>
    /// The most threads to use; 0, the default, means one per processor. Results do not depend on it.
    /// </summary>
    public int Threads { get; init; }

    /// <summary>Checks these options and the rows, and runs the method that the options belong to.</summary>
    internal abstract ClusteringResult Fit(Points points, FitContext context);

    /// <summary>The same settings for another number of clusters, or null if they do not leave that open.</summary>
    internal virtual ClusteringOptions? WithClusterCount(int count) => null;

    /// <summary>Whether a weighted sample of the rows gives about the clusters that all of them would.</summary>
    internal virtual bool SuitsSamples => false;

    /// <summary>No fewer clusters can hold these rows.</summary>
    internal virtual int FewestClusters(Points points) => 1;
}
