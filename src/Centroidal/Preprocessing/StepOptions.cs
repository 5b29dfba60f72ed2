namespace Centroidal;

/// <summary>
/// The settings of a step that prepares rows: <see cref="ScalerOptions"/> or <see cref="PcaOptions"/>.
/// </summary>
public abstract record StepOptions
{
    /// <summary>Checks these options and the rows, and fits the step.</summary>
    internal abstract FittedStep Fit(Points points, FitContext context);
}

/// <summary>The settings of a <see cref="Scaler"/> in a pipeline.</summary>
/// <param name="Scaling">The kind of scaling.</param>
public sealed record ScalerOptions(Scaling Scaling) : StepOptions
{
    internal override FittedStep Fit(Points points, FitContext context) => Scaler.Fit(points, Scaling, context);
}

/// <summary>How many components a <see cref="Pca"/> keeps.</summary>
public sealed record PcaOptions : StepOptions
{
    /// <summary>Keeps this many components: at most as many as there are rows, and as there are columns.</summary>
    public PcaOptions(int componentCount) => ComponentCount = componentCount;

    private PcaOptions()
    {
    }

    /// <summary>The number of components, unless <see cref="VarianceFraction"/> decides it.</summary>
    public int? ComponentCount { get; }

    /// <summary>The share of the variance to exceed, unless there is a <see cref="ComponentCount"/>.</summary>
    public double? VarianceFraction { get; private init; }

    /// <summary>
    /// Keeps the fewest components that explain more than this share, between 0 and 1, of the variance.
    /// </summary>
    public static PcaOptions Explaining(double varianceFraction) => new() { VarianceFraction = varianceFraction };

    internal override FittedStep Fit(Points points, FitContext context) => PcaFit.Run(points, this, context);
}
