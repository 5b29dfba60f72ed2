namespace Centroidal;

/// <summary>
/// A k-means pipeline's steps, fitted to a source of batches. Cluster its <see cref="Rows"/> with its
/// <see cref="Method"/>, wherever suits, and it turns the outcome back into the data's own units.
/// </summary>
public sealed class StreamedPipeline
{
    private readonly IBatchSource original;
    private readonly Preparation preparation;

    private StreamedPipeline(IBatchSource original, Preparation preparation, IBatchSource rows, KMeansOptions method) =>
        (this.original, this.preparation, Rows, Method) = (original, preparation, rows, method);

    /// <summary>The fitted steps, in order.</summary>
    public IReadOnlyList<FittedStep> Steps => preparation.Steps;

    /// <summary>The rows as the steps leave them.</summary>
    public IBatchSource Rows { get; }

    /// <summary>The method's options, with any starting centres taken through the steps.</summary>
    public KMeansOptions Method { get; }

    /// <summary>Fits the steps, with one reading for each.</summary>
    /// <exception cref="ClusteringException">
    /// The method is not k-means, a step is not scaling, or the rows cannot be used.
    /// </exception>
    public static StreamedPipeline Prepare(
        IBatchSource source, PipelineOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        var context = Pipeline.ContextFor(options, null, cancellationToken);
        if (options.Method is not KMeansOptions method || options.Steps.Any(step => step is not ScalerOptions))
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "Only scaling and k-means can be fitted to a stream. Work in memory.");
        }
        OutOfCoreFit.RequireSupported(method);
        var dimensions = new CheckedBatches(source, context).Read().First().Rows.Dimensions;
        method.RequireValid(dimensions);
        var preparation = new Preparation(dimensions, options.ColumnNames, options.FillValues, []);
        var filled = options.FillValues is null ? source : source.Map(preparation.Fill);
        var rows = new StreamedRows(filled, context);
        preparation = preparation.Fit(options.Steps, ref rows);
        method = (KMeansOptions)preparation.WithTransformedStart(method, context);
        return new StreamedPipeline(filled, preparation, rows.Source, method);
    }

    /// <summary>The model that labels rows in the data's own units, from one fitted to <see cref="Rows"/>.</summary>
    public PipelineModel ModelOf(KMeansModel fitted) => ModelOf(fitted, null);

    /// <summary>
    /// The same model, able to <see cref="PipelineModel.Diagnose"/> new rows. This reads the rows once more, for their
    /// ranges, unless they are long vectors.
    /// </summary>
    public PipelineModel ModelWithRangesOf(KMeansModel fitted, CancellationToken cancellationToken = default)
    {
        var batches = new CheckedBatches(original, new FitContext(Method.Threads, null, cancellationToken));
        return ModelOf(fitted, ColumnRanges.Apply(preparation, Method.Metric)
            ? ColumnRanges.Of(batches.Summarise(Metric.Euclidean), preparation.Dimensions)
            : null);
    }

    /// <summary>
    /// Its centres in the data's own units, by the rule of <see cref="PipelineResult.Centroids"/>. Where those are the
    /// clusters' means, this reads the rows once more.
    /// </summary>
    public Points CentroidsOf(KMeansModel fitted, CancellationToken cancellationToken = default)
    {
        var (model, context) = (ModelOf(fitted), new FitContext(Method.Threads, null, cancellationToken));
        return preparation.InOwnUnits(fitted.Centroids, fitted.Metric, ToMeans, context);

        Points ToMeans(Points centres)
        {
            var sums = new ClusterSums(centres.Count, centres.Dimensions);
            new CheckedBatches(original, context).Each(Metric.Euclidean, (rows, _) =>
            {
                var labels = model.Label(rows.Points, context);
                for (var row = 0; row < rows.Count; row++)
                    sums.Add(labels[row], rows[row], rows.Points.Weight(row));
            });
            return ClusterMeans.Overwrite(centres, sums);
        }
    }

    private PipelineModel ModelOf(KMeansModel fitted, ColumnRanges? ranges)
    {
        ArgumentNullException.ThrowIfNull(fitted);
        Require.Dimensions(fitted.Centroids, preparation.Dimensions, "the pipeline");
        return new PipelineModel(preparation, fitted, ranges);
    }
}
