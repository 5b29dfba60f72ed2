namespace Centroidal;

/// <summary>
/// Rows that a pipeline's steps can be fitted to and applied to, in memory or as a stream. This is all that differs
/// between the two; <see cref="Preparation.Fit"/> does the rest.
/// </summary>
internal interface IPipelineRows<TSelf> where TSelf : class, IPipelineRows<TSelf>
{
    FittedStep Fit(StepOptions options);

    TSelf Transform(FittedStep step);
}

/// <summary>
/// Rows in memory. A scaling of the columns is put off until the rows are needed, because a PCA that follows can scale
/// them as it reads them. That saves a copy of the data and the time to make it.
/// </summary>
/// <param name="input">The rows.</param>
/// <param name="context">Threads and cancellation.</param>
/// <param name="deferred">The scaling that has yet to be applied to them.</param>
/// <param name="coded">The categories whose codes end each row, which steps must leave for their encoder.</param>
internal sealed class MemoryRows(Points input, FitContext context, Scaler? deferred = null, Categories? coded = null)
    : IPipelineRows<MemoryRows>
{
    // The variance of a normal distribution whose interquartile range is 1.
    private const double RobustVariance = 0.55;

    private Points? points = deferred is null ? input : null;

    /// <summary>Whether the scaled rows have not been written out so far.</summary>
    public bool IsDeferred => points is null;

    public Points Points => points ??= deferred!.Transform(input, context);

    public FittedStep Fit(StepOptions options) => options switch
    {
        // After robust scaling the numbers' own variance is that of their outliers, so it is no guide.
        OneHotOptions encoding when deferred is { Scaling: Scaling.Robust } =>
            (encoding with { Variance = RobustVariance }).Fit(Points, context),
        not OneHotOptions when coded is not null =>
            options.Fit(Points, context).LeavingFrom(OneHotEncoder.NumbersAmong(input.Dimensions, coded))
            ?? throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"PCA and unit scaling would mix the codes of the categories with the numbers. " +
                $"Put {nameof(OneHotOptions)} before them."),
        PcaOptions pca when IsDeferred => PcaFit.Run(input, pca, context, deferred!.Columns),
        _ => options.Fit(Points, context),
    };

    public MemoryRows Transform(FittedStep step) => step switch
    {
        Scaler { Scaling: not Scaling.Unit } scaler => new(Points.Densified(), context, scaler, coded),
        Pca pca when IsDeferred => new(pca.TransformAfter(deferred!.Columns, input, context), context),
        _ => new(step.Transform(Points, context), context, null, step is OneHotEncoder ? null : coded),
    };
}

/// <summary>Rows that are read in batches. Only scalers can be fitted, and each takes one reading.</summary>
internal sealed class StreamedRows(IBatchSource source, FitContext context) : IPipelineRows<StreamedRows>
{
    public IBatchSource Source => source;

    public FittedStep Fit(StepOptions options) =>
        source.FitScaler(((ScalerOptions)options).Scaling, context.Threads, context.Cancellation);

    public StreamedRows Transform(FittedStep step) => new(source.Transform(step, context.Threads), context);
}
