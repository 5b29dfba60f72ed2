namespace Centroidal;

/// <summary>Says what each cluster holds, from columns of text that need not have been clustered.</summary>
public static class ClusterDescriptions
{
    /// <summary>
    /// Describes each cluster, in order. A column with few values gives categories, a column of numbers gives ranges
    /// as categories, and any other is free text, which gives words and quotes.
    /// </summary>
    /// <param name="fit">The clustering.</param>
    /// <param name="columns">The columns, each with a cell for every fitted row.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">A column does not have a cell for each row.</exception>
    public static IReadOnlyList<ClusterDescription> Of(
        PipelineResult fit, IReadOnlyList<TextColumn> columns, int threads = 0,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(fit);
        ArgumentNullException.ThrowIfNull(columns);
        var context = new FitContext(threads, null, cancellationToken);
        var distances = new CentreDistances(fit.Transformed, fit.Metric, fit.Clustering, context);
        return new Describer(distances, fit.Clustering, [], columns, context).DescribeAll().AsReadOnly();
    }
}
