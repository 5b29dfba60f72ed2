namespace Centroidal;

/// <summary>
/// The scores of one fit among several, measured on the rows as the steps leave them. Null means not defined.
/// </summary>
public sealed class Trial
{
    internal Trial()
    {
    }

    /// <summary>The value of the setting that varies, such as k.</summary>
    public double Value { get; internal init; }

    /// <summary>The number of clusters that the fit found.</summary>
    public int ClusterCount { get; internal init; }

    /// <summary>The number of rows that it labelled -1.</summary>
    public int NoiseCount { get; internal init; }

    /// <summary>
    /// The method's own inertia or, if it has none, that about the clusters' means, or about their medoids where only
    /// distances are known.
    /// </summary>
    public double Inertia { get; internal init; }

    /// <summary>The mean silhouette in the method's metric; under the dot product, in the cosine metric.</summary>
    public double? Silhouette { get; internal init; }

    /// <inheritdoc cref="Dispersion.CalinskiHarabasz"/>
    public double? CalinskiHarabasz { get; internal init; }

    /// <inheritdoc cref="Dispersion.DaviesBouldin"/>
    public double? DaviesBouldin { get; internal init; }

    /// <inheritdoc cref="GaussianMixtureResult.LogLikelihood"/>
    public double? LogLikelihood { get; internal init; }

    /// <inheritdoc cref="GaussianMixtureResult.Bic"/>
    public double? Bic { get; internal init; }

    /// <inheritdoc cref="Contingency.Purity"/>
    public double? Purity { get; internal init; }

    /// <inheritdoc cref="Contingency.AdjustedRandIndex"/>
    public double? AdjustedRandIndex { get; internal init; }

    /// <inheritdoc cref="Contingency.NormalizedMutualInformation"/>
    public double? NormalizedMutualInformation { get; internal init; }

    /// <inheritdoc cref="Contingency.AdjustedMutualInformation"/>
    public double? AdjustedMutualInformation { get; internal init; }
}
