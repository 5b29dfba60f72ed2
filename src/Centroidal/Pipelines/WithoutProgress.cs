using System.Diagnostics.CodeAnalysis;

namespace Centroidal;

/// <summary>Lets a token follow the options, as in <c>Dbscan.Fit(points, options, token)</c>.</summary>
/// <remarks>
/// The compiler looks at an extension only when no method of the type itself applies, so these cannot make a call
/// ambiguous, even one that passes <c>default</c>.
/// </remarks>
[SuppressMessage("Naming", "CA1708", Justification = "The rule takes extension blocks for members of one name.")]
public static class WithoutProgress
{
    extension(KMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static Task<KMeansResult> FitAsync(
            Points points, KMeansOptions options, CancellationToken cancellationToken) =>
            KMeans.FitAsync(points, options, null, cancellationToken);
    }

    extension(MiniBatchKMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static MiniBatchResult Fit(
            Points points, MiniBatchOptions options, CancellationToken cancellationToken) =>
            MiniBatchKMeans.Fit(points, options, null, cancellationToken);
    }

    extension(BisectingKMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static BisectingResult Fit(
            Points points, BisectingOptions options, CancellationToken cancellationToken) =>
            BisectingKMeans.Fit(points, options, null, cancellationToken);
    }

    extension(BalancedKMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static KMeansResult Fit(Points points, BalancedOptions options, CancellationToken cancellationToken) =>
            BalancedKMeans.Fit(points, options, null, cancellationToken);
    }

    extension(HierarchicalKMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static HierarchicalResult Fit(
            Points points, HierarchicalOptions options, CancellationToken cancellationToken) =>
            HierarchicalKMeans.Fit(points, options, null, cancellationToken);
    }

    extension(SizeConstrainedKMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static KMeansResult Fit(
            Points points, SizeConstrainedOptions options, CancellationToken cancellationToken) =>
            SizeConstrainedKMeans.Fit(points, options, null, cancellationToken);
    }

    extension(CapacitatedKMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static CapacitatedResult Fit(
            Points points, CapacitatedOptions options, CancellationToken cancellationToken) =>
            CapacitatedKMeans.Fit(points, options, null, cancellationToken);
    }

    extension(SoftKMeans)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static SoftResult Fit(Points points, SoftOptions options, CancellationToken cancellationToken) =>
            SoftKMeans.Fit(points, options, null, cancellationToken);
    }

    extension(GaussianMixture)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static GaussianMixtureResult Fit(
            Points points, GaussianMixtureOptions options, CancellationToken cancellationToken) =>
            GaussianMixture.Fit(points, options, null, cancellationToken);
    }

    extension(KMedoids)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static KMedoidsResult Fit(Points points, KMedoidsOptions options, CancellationToken cancellationToken) =>
            KMedoids.Fit(points, options, null, cancellationToken);
    }

    extension(Dbscan)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static DbscanResult Fit(Points points, DbscanOptions options, CancellationToken cancellationToken) =>
            Dbscan.Fit(points, options, null, cancellationToken);
    }

    extension(Hdbscan)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static HdbscanResult Fit(Points points, HdbscanOptions options, CancellationToken cancellationToken) =>
            Hdbscan.Fit(points, options, null, cancellationToken);
    }

    extension(Optics)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static OpticsResult Fit(Points points, OpticsOptions options, CancellationToken cancellationToken) =>
            Optics.Fit(points, options, null, cancellationToken);
    }

    extension(Agglomerative)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static AgglomerativeResult Fit(
            Points points, AgglomerativeOptions options, CancellationToken cancellationToken) =>
            Agglomerative.Fit(points, options, null, cancellationToken);
    }

    extension(NearestNeighbors)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static NeighborResult Find(
            Points points, NeighborOptions options, CancellationToken cancellationToken) =>
            NearestNeighbors.Find(points, options, null, cancellationToken);

        /// <summary>The same call, with a token and no progress.</summary>
        public static NeighborResult Find(
            Points points, Points queries, NeighborOptions options, CancellationToken cancellationToken) =>
            NearestNeighbors.Find(points, queries, options, null, cancellationToken);
    }

    extension(Pipeline)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static PipelineResult Fit(Points points, PipelineOptions options, CancellationToken cancellationToken) =>
            Pipeline.Fit(points, options, null, cancellationToken);

        /// <summary>The same call, with a token and no progress.</summary>
        public static Task<PipelineResult> FitAsync(
            Points points, PipelineOptions options, CancellationToken cancellationToken) =>
            Pipeline.FitAsync(points, options, null, cancellationToken);
    }

    extension(ChooseK)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static ChooseKResult Run(
            Points points, PipelineOptions pipeline, ChooseKOptions? options, CancellationToken cancellationToken) =>
            ChooseK.Run(points, pipeline, options, null, cancellationToken);
    }

    extension(Batch)
    {
        /// <summary>The same call, with a token and no progress.</summary>
        public static IReadOnlyList<ClusteringResult> Fit(
            IReadOnlyList<Points> sets, ClusteringOptions options, CancellationToken cancellationToken) =>
            Batch.Fit(sets, options, null, cancellationToken);

        /// <summary>The same call, with a token and no progress.</summary>
        public static IReadOnlyList<PipelineResult> Fit(
            IReadOnlyList<Points> sets, PipelineOptions options, CancellationToken cancellationToken) =>
            Batch.Fit(sets, options, null, cancellationToken);
    }
}
