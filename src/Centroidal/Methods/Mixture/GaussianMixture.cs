namespace Centroidal;

/// <summary>
/// A mixture of k Gaussians, fitted by expectation-maximisation (Dempster, Laird and Rubin 1977) from k-means. Its
/// clusters may differ in size, shape and angle, and each row has a probability of belonging to each.
/// </summary>
/// <remarks>A row's label is its most probable Gaussian, which need not have the nearest mean.</remarks>
public static class GaussianMixture
{
    /// <summary>Clusters the rows.</summary>
    /// <exception cref="ClusteringException">
    /// The rows or the options cannot be used, or need too much memory.
    /// </exception>
    public static GaussianMixtureResult Fit(
        Points points, GaussianMixtureOptions options, IProgress<FitProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return MixtureFit.Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }
}
