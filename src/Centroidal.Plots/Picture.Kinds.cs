namespace Centroidal.Plots;

public sealed partial class Picture
{
    /// <summary>
    /// The rows coloured by cluster, with noise in grey and the method's centres, if it has any, as crosses. Above two
    /// dimensions, the rows as the steps leave them are projected on their first two principal components. Where
    /// those would blur many clusters, the picture is a map that keeps neighbours together.
    /// </summary>
    /// <param name="fit">The clustering.</param>
    /// <param name="columnNames">The data's column names, for the axes.</param>
    /// <param name="truth">Each row's true label, shown as its marker's shape.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The names or labels are not as many as the columns or rows.</exception>
    public static Picture Clusters(
        PipelineResult fit, IReadOnlyList<string>? columnNames = null, IReadOnlyList<string>? truth = null,
        int threads = 0, CancellationToken cancellationToken = default) =>
        new(ClusterMap.Of(
            Fitted.Of(fit), columnNames ?? fit.Model?.ColumnNames, truth, captions: null,
            new FitContext(threads, null, cancellationToken)));

    /// <summary>The same with each cluster's <see cref="ClusterDescription.Name"/> written on it.</summary>
    /// <exception cref="ClusteringException">The descriptions are not those of this fit's clusters.</exception>
    public static Picture DescribedClusters(
        PipelineResult fit, IReadOnlyList<ClusterDescription> descriptions, IReadOnlyList<string>? columnNames = null,
        IReadOnlyList<string>? truth = null, int threads = 0, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(descriptions);
        var fitted = Fitted.Of(fit);
        if (descriptions.Count != fit.Clustering.ClusterCount)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {descriptions.Count} descriptions for {fit.Clustering.ClusterCount} clusters. " +
                $"Describe this fit.");
        }
        return new(ClusterMap.Of(
            fitted, columnNames ?? fit.Model?.ColumnNames, truth, [.. descriptions.Select(one => one.Name)],
            new FitContext(threads, null, cancellationToken)));
    }

    /// <summary>The same for the result of any method on these rows.</summary>
    public static Picture Clusters(
        Points points, ClusteringResult result, IReadOnlyList<string>? columnNames = null,
        IReadOnlyList<string>? truth = null,
        int threads = 0, CancellationToken cancellationToken = default) =>
        new(ClusterMap.Of(Fitted.Of(points, result), columnNames, truth, captions: null,
            new FitContext(threads, null, cancellationToken)));

    /// <summary>The same for labels made anywhere, which may be any integers; -1 is noise.</summary>
    public static Picture Clusters(
        Points points, IReadOnlyList<int> labels, IReadOnlyList<string>? columnNames = null,
        IReadOnlyList<string>? truth = null,
        int threads = 0, CancellationToken cancellationToken = default) =>
        Clusters(points, Metric.Euclidean, labels, columnNames, truth, threads, cancellationToken);

    /// <summary>
    /// The same for rows under a metric. Places get a map, and a table of distances gets coordinates that keep them;
    /// other rows are drawn by their columns.
    /// </summary>
    public static Picture Clusters(
        Points points, Metric metric, IReadOnlyList<int> labels, IReadOnlyList<string>? columnNames = null,
        IReadOnlyList<string>? truth = null, int threads = 0, CancellationToken cancellationToken = default) =>
        new(ClusterMap.Of(
            points, metric, labels, columnNames, truth, new FitContext(threads, null, cancellationToken)));

    /// <summary>Inertia and silhouette against k, side by side, with the elbow and the best k ringed.</summary>
    public static Picture Curves(ChooseKResult choice) => new(ScoreCurves.Of(choice));

    /// <summary>A sweep's scores against its setting, whose name, such as "components", titles the axis.</summary>
    public static Picture Curves(SweepResult sweep, string setting) => new(ScoreCurves.Of(sweep, setting));

    /// <summary>Each row's silhouette, grouped by the labels that were scored.</summary>
    /// <exception cref="ClusteringException">The labels are not as many as the rows.</exception>
    public static Picture Silhouettes(Silhouette silhouette, IReadOnlyList<int> labels) =>
        new(SilhouetteProfile.Of(silhouette, labels));

    /// <summary>The k-distance curve, with the eps that it suggests for DBSCAN.</summary>
    public static Picture KDistances(KDistanceCurve curve) => new(DensityCurves.Of(curve));

    /// <summary>
    /// The picture that belongs to a result's method: the dendrogram of agglomerative clustering, bisecting k-means or
    /// HDBSCAN's clusters, the reachability plot of OPTICS, or the k-distance curve if DBSCAN chose its eps. Otherwise
    /// null.
    /// </summary>
    /// <param name="result">The result.</param>
    /// <param name="rowName">
    /// Names a row, given its index, for a small dendrogram's leaves. By default rows count from 1.
    /// </param>
    public static Picture? OfMethod(ClusteringResult result, Func<int, string>? rowName = null) => result switch
    {
        null => throw new ArgumentNullException(nameof(result)),
        AgglomerativeResult merged => new(Dendrogram.Of(merged, rowName)),
        BisectingResult split => new(Dendrogram.Of(split)),
        HdbscanResult { ClusterCount: > 1 } dense => new(Dendrogram.Of(dense)),
        OpticsResult ordered => new(DensityCurves.Of(ordered)),
        DbscanResult { KDistances: { } curve } => KDistances(curve),
        _ => null,
    };
}
