namespace Centroidal;

/// <summary>Rows that have been through a pipeline's steps, ready to be clustered any number of times.</summary>
internal sealed class PreparedRows(Points original, Preparation preparation, Points transformed)
{
    public Preparation Preparation => preparation;

    public Points Transformed => transformed;

    public static PreparedRows Of(Points points, PipelineOptions options, FitContext context)
    {
        Require.Rows(points);
        var preparation = new Preparation(points.Dimensions, options.ColumnNames, options.FillValues, []);
        return Of(preparation.Fill(points), preparation, options.Steps, context);
    }

    /// <summary>The same for work that is no clustering, and rows without missing values.</summary>
    public static PreparedRows Of(Points points, IReadOnlyList<StepOptions> steps, FitContext context) =>
        Of(points, new Preparation(points.Dimensions, null, null, []), steps, context);

    /// <summary>These rows after one more step.</summary>
    public PreparedRows Then(FittedStep step, FitContext context) =>
        new(original, preparation.Then(step), step.Transform(transformed, context));

    public PipelineResult Cluster(ClusteringOptions method, FitContext context)
    {
        var result = preparation.WithTransformedStart(method, context).Fit(transformed, context);
        var notes = new List<Diagnostic>();
        if (DominantColumns.Note(original, preparation, method.Metric) is { } note)
            notes.Add(note);
        foreach (var step in preparation.Steps)
        {
            if (step is Pca { IsExact: false })
            {
                notes.Add(new Diagnostic(DiagnosticCode.Doubtful,
                    "The principal components are approximate, as there are so many rows and columns."));
            }
        }
        notes.AddRange(result.Diagnostics);
        return new PipelineResult(preparation, transformed, result, Centres(result, method.Metric, context), notes);
    }

    private static PreparedRows Of(
        Points filled, Preparation start, IReadOnlyList<StepOptions> steps, FitContext context)
    {
        var rows = new MemoryRows(filled, context);
        return new PreparedRows(filled, steps.Count == 0 ? start : start.Fit(steps, ref rows), rows.Points);
    }

    private Points Centres(ClusteringResult result, Metric metric, FitContext context)
    {
        if (result is KMeansResult { Centroids: var own })
        {
            return preparation.Steps.Count == 0
                ? own
                : preparation.InOwnUnits(own, metric, original, result.LabelArray, context);
        }
        var means = Points.Allocate(result.ClusterCount, original.Dimensions, original.IsSingle);
        return ClusterMeans.Overwrite(means, original, result.LabelArray, context);
    }
}
