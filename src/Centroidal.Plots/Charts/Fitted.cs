namespace Centroidal.Plots;

/// <summary>
/// A clustering with the rows that the method saw and the steps that made them, from a pipeline or not.
/// </summary>
internal sealed record Fitted(Points Rows, ClusteringResult Clustering, IReadOnlyList<FittedStep> Steps)
{
    /// <summary>The method's own centres and their names, if it has any.</summary>
    public KMeansModel? Centres => Clustering.Model as KMeansModel;

    /// <summary>
    /// The fit's metric. A result without a model does not tell it, and is drawn by its plain columns.
    /// </summary>
    public Metric Metric { get; init; } = MetricAdvice.MetricOf(Clustering.Model);

    /// <summary>Whether the centres are unit directions rather than places among the rows.</summary>
    public bool ByDirection => Centres?.Metric.Kind is MetricKind.Cosine or MetricKind.Dot;

    /// <summary>The centres' names, or null if they say no more than the clusters' numbers.</summary>
    public IReadOnlyList<string>? Names =>
        Clustering.Model?.CentreNames is { } names
            && names.Where((name, cluster) => name != CentroidSet.DefaultName(cluster)).Any()
            ? names
            : null;

    public static Fitted Of(PipelineResult fit)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new Fitted(fit.Transformed, fit.Clustering, fit.Steps) { Metric = fit.Metric };
    }

    public static Fitted Of(Points points, ClusteringResult result)
    {
        Require.Rows(points);
        ArgumentNullException.ThrowIfNull(result);
        Require.OnePerRow(result.Labels.Length, points.Count, "labels");
        if (result.Model is { } model)
            Require.Dimensions(points, model.Dimensions, "the result");
        return new Fitted(points, result, []);
    }
}
