namespace Centroidal;

/// <summary>Rows that have been through a pipeline's steps, ready to be clustered any number of times.</summary>
internal sealed class PreparedRows(Points original, Preparation preparation, Points transformed)
{
    public Points Transformed => transformed;

    public static PreparedRows Of(Points points, PipelineOptions options, Work work)
    {
        Require.Rows(points);
        var preparation = new Preparation(points.Dimensions, options.Columns, options.FillValues, []);
        var filled = preparation.Fill(points);
        var rows = new PreparedRows(filled, preparation, filled);
        for (var i = 0; i < options.Steps.Count; i++)
        {
            ArgumentNullException.ThrowIfNull(options.Steps[i]);
            var step = options.Steps[i].Fit(rows.Transformed, work);
            var next = i + 1 < options.Steps.Count ? options.Steps[i + 1] : null;
            if (step is Scaler { Scaling: not Scaling.Unit } scaler && next is PcaOptions pca)
            {
                rows = rows.ThenBoth(scaler, pca, work);
                i++;
            }
            else
            {
                rows = rows.Then(step, work);
            }
        }
        return rows;
    }

    /// <summary>These rows after one more step.</summary>
    public PreparedRows Then(FittedStep step, Work work) =>
        new(original, preparation.Then(step), step.Transform(transformed, work));

    public PipelineResult Cluster(ClusteringOptions method, Work work)
    {
        var result = WithTransformedStart(method, work).Fit(transformed, work);
        var warnings = new List<string>();
        if (RulingColumn.Warning(original, preparation, method.Metric) is { } warning)
            warnings.Add(warning);
        foreach (var step in preparation.Steps)
        {
            if (step is Pca { IsExact: false })
                warnings.Add("The principal components are approximate, as there are so many rows and columns.");
        }
        warnings.AddRange(result.Warnings);
        return new PipelineResult(preparation, transformed, result, Centres(result, method.Metric, work), warnings);
    }

    // PCA scales the rows as it reads them, which saves a second copy of the data and the time to make it.
    private PreparedRows ThenBoth(Scaler scaler, PcaOptions options, Work work)
    {
        var pca = PcaFit.Run(transformed, options, work, scaler.Columns);
        return new(original, preparation.Then(scaler).Then(pca), pca.TransformAfter(scaler.Columns, transformed, work));
    }

    private ClusteringOptions WithTransformedStart(ClusteringOptions method, Work work)
    {
        if (preparation.Steps.Count == 0 || method is not CentroidOptions { InitialCentroids: { } centres } options)
            return method;
        options.RequireValid(original.Dimensions);
        CentreSet.RequireUsable(centres, Metric.Euclidean);
        return options with { InitialCentroids = preparation.Transform(centres.Copy(single: false), work) };
    }

    private Points Centres(ClusteringResult result, Metric metric, Work work)
    {
        var own = (result as KMeansResult)?.Centroids ?? (result.Model as KMeansModel)?.Centroids;
        if (own is not null && preparation.Steps.Count == 0)
            return own;
        var centres = own is null ? null : preparation.InverseTransform(own, work);
        if (centres is not null && !LosesLengths(metric))
            return centres;

        centres ??= Points.Allocate(result.ClusterCount, original.Dimensions, original.IsSingle);
        var means = ClusterMeans.Of(original, result.Labels.AsSpan(), result.ClusterCount, work);
        for (var cluster = 0; cluster < means.Count; cluster++)
        {
            if (result.Sizes[cluster] > 0)
                centres.WriteRow(cluster, means.Doubles(cluster));
        }
        return centres;
    }

    // Then a centre is only a direction, which no inverse can put in the data's own units.
    private bool LosesLengths(Metric metric) => metric.Kind is MetricKind.Cosine or MetricKind.Dot
        || preparation.Steps.Any(step => step is Scaler { Scaling: Scaling.Unit });
}
