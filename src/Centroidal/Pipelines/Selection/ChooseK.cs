namespace Centroidal;

/// <summary>
/// Chooses the number of clusters by the silhouette and the elbow, and says so when no number is clear. For a
/// Gaussian mixture it goes by BIC instead.
/// </summary>
public static class ChooseK
{
    /// <summary>Fits the steps once and the method for each k.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="pipeline">
    /// Any steps, and a method that takes a number of clusters; the number that it has is ignored.
    /// </param>
    /// <param name="options">The range, and how to score the fits.</param>
    /// <param name="progress">Told as each fit begins.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">
    /// The rows or the options cannot be used, or the method fails for every k.
    /// </exception>
    public static ChooseKResult Run(
        Points points, PipelineOptions pipeline, ChooseKOptions? options = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        var context = Pipeline.ContextFor(pipeline, progress, cancellationToken);
        options ??= new ChooseKOptions();
        Require.AtLeast(options.MinClusters, 1, "The fewest clusters to try");
        var fewest = pipeline.Method is GaussianMixtureOptions ? options.GivenMinClusters ?? 1 : options.MinClusters;
        Require.AtLeast(options.MaxClusters ?? int.MaxValue, fewest, "The most clusters to try");
        if (pipeline.Method.WithClusterCount(options.MinClusters) is null)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "These settings leave no number of clusters to choose: the method finds its own, or starting " +
                "centres, levels or a height fix it. Leave those out, or sweep another setting.");
        }
        return pipeline.Method is GaussianMixtureOptions
            ? BicSearch.Run(points, pipeline, options, context)
            : new ClusterCountSearch(points, pipeline, options, context).Run();
    }
}
