using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>The settings of a step that prepares rows, such as <see cref="ScalerOptions"/>.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(ScalerOptions), "scaler")]
[JsonDerivedType(typeof(LogOptions), "log")]
[JsonDerivedType(typeof(OneHotOptions), "onehot")]
[JsonDerivedType(typeof(PcaOptions), "pca")]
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

/// <summary>The settings of a <see cref="LogScaler"/>.</summary>
public sealed record LogOptions : StepOptions
{
    /// <summary>
    /// The indices of the columns. By default they are those without a negative value whose skewness is above 1, and
    /// is lessened by the logarithm.
    /// </summary>
    public IReadOnlyList<int>? Columns { get; init; }

    internal override FittedStep Fit(Points points, FitContext context) => LogScaler.Fit(points, this, context);
}

/// <summary>
/// The settings of a <see cref="OneHotEncoder"/> in a pipeline, whose rows come from
/// <see cref="Centroidal.Categories.Append"/>. Earlier steps change only the numeric columns, so they must work column
/// by column: put PCA and unit scaling after this step.
/// </summary>
/// <param name="Categories">The categorical columns.</param>
public sealed record OneHotOptions(Categories Categories) : StepOptions
{
    /// <summary>
    /// The variance that each categorical column gets. By default it is the median among the numeric columns.
    /// </summary>
    internal double? Variance { get; init; }

    internal override FittedStep Fit(Points points, FitContext context) =>
        OneHotEncoder.Fit(points, Categories, Variance, context);
}

/// <summary>How many components a <see cref="Pca"/> keeps.</summary>
public sealed record PcaOptions : StepOptions
{
    /// <summary>Keeps this many components: at most as many as there are rows, and as there are columns.</summary>
    public PcaOptions(int componentCount) => ComponentCount = componentCount;

    /// <summary>Settings in which one of the two properties has still to be set, as a serializer does.</summary>
    public PcaOptions()
    {
    }

    /// <summary>The number of components, unless <see cref="VarianceFraction"/> decides it.</summary>
    public int? ComponentCount { get; init; }

    /// <summary>The share of the variance to exceed, unless there is a <see cref="ComponentCount"/>.</summary>
    public double? VarianceFraction { get; init; }

    /// <summary>
    /// Keeps the fewest components that explain more than this share, between 0 and 1, of the variance.
    /// </summary>
    public static PcaOptions Explaining(double varianceFraction) => new() { VarianceFraction = varianceFraction };

    internal override FittedStep Fit(Points points, FitContext context) => PcaFit.Run(points, this, context);
}
