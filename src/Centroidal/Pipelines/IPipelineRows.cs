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
internal sealed class MemoryRows(Points input, FitContext context, Scaler? deferred = null) : IPipelineRows<MemoryRows>
{
    private Points? points = deferred is null ? input : null;

    /// <summary>Whether the scaled rows have not been written out so far.</summary>
    public bool IsDeferred => points is null;

    public Points Points => points ??= deferred!.Transform(input, context);

    public FittedStep Fit(StepOptions options) => IsDeferred && options is PcaOptions pca
        ? PcaFit.Run(input, pca, context, deferred!.Columns)
        : options.Fit(Points, context);

    public MemoryRows Transform(FittedStep step) => step switch
    {
        Scaler { Scaling: not Scaling.Unit } scaler => new(Points, context, scaler),
        Pca pca when IsDeferred => new(pca.TransformAfter(deferred!.Columns, input, context), context),
        _ => new(step.Transform(Points, context), context),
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
