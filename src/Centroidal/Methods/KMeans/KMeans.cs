using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>k-means: k centres, and each row labelled with its nearest.</summary>
/// <remarks>
/// The metric sets the objective and the update. Euclidean: squared distances, and means. Cosine: squared distances
/// between unit rows, and their mean scaled to unit length. Dot: minus the products, and the mean scaled to unit
/// length. Manhattan: distances, and medians. Minkowski: distances to the power p, and each column's minimiser.
/// Haversine: squared straight lines through the Earth, and the place above their mean.
/// </remarks>
public static class KMeans
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static KMeansResult Fit(
        Points points, KMeansOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return (KMeansResult)options.Fit(points, new FitContext(options.Threads, progress, cancellationToken));
    }

    /// <inheritdoc cref="Fit(Points, KMeansOptions, IProgress{FitProgress}, CancellationToken)"/>
    public static KMeansResult<T> Fit<T>(
        Points<T> points, KMeansOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        (KMeansResult<T>)Fit((Points)points, options, progress, cancellationToken);

    /// <inheritdoc cref="Fit(Points, KMeansOptions, IProgress{FitProgress}, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public static KMeansResult Fit(Points points, KMeansOptions options, CancellationToken cancellationToken) =>
        Fit(points, options, null, cancellationToken);

    /// <inheritdoc cref="Fit(Points, KMeansOptions, IProgress{FitProgress}, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public static KMeansResult<T> Fit<T>(
        Points<T> points, KMeansOptions options, CancellationToken cancellationToken) =>
        Fit(points, options, null, cancellationToken);

    // The priorities keep "new(3)" and "default" meaning options and a progress, though both convert to other types.
    /// <summary>Makes k clusters, with the default options.</summary>
    /// <exception cref="ClusteringException">The rows or k cannot be used.</exception>
    [OverloadResolutionPriority(-2)]
    public static KMeansResult Fit(Points points, int clusterCount, CancellationToken cancellationToken = default) =>
        Fit(points, new KMeansOptions(clusterCount), null, cancellationToken);

    /// <inheritdoc cref="Fit(Points, int, CancellationToken)"/>
    [OverloadResolutionPriority(-2)]
    public static KMeansResult<T> Fit<T>(
        Points<T> points, int clusterCount, CancellationToken cancellationToken = default) =>
        Fit(points, new KMeansOptions(clusterCount), null, cancellationToken);

    /// <summary>Clusters the rows on a thread of its own, so that the fit holds none of the thread pool's.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static Task<KMeansResult> FitAsync(
        Points points, KMeansOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        OwnThread.Run(() => Fit(points, options, progress, cancellationToken), cancellationToken);
}
