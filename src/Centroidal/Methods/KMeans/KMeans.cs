namespace Centroidal;

/// <summary>k-means: k centres, and each row labelled with its nearest.</summary>
/// <remarks>
/// The metric sets the objective and the update. Euclidean: squared distances, and means. Cosine: squared distances
/// between unit rows, and their mean scaled to unit length. Dot: minus the products, and the mean scaled to unit
/// length. Manhattan: distances, and medians. Minkowski: distances to the power p, and each column's minimiser.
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
        return KMeansFit.Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    /// <inheritdoc cref="Fit(Points, KMeansOptions, IProgress{FitProgress}, CancellationToken)"/>
    public static KMeansResult<T> Fit<T>(
        Points<T> points, KMeansOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default) =>
        (KMeansResult<T>)Fit((Points)points, options, progress, cancellationToken);
}
