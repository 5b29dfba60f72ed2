namespace Centroidal;

/// <summary>How far a fit has come.</summary>
/// <param name="Stage">What it is doing, for a person to read, such as "seeding" or "pass".</param>
/// <param name="Step">The steps of this stage that are done.</param>
/// <param name="MaxSteps">The most steps that this stage can take; it may end sooner.</param>
public readonly record struct FitProgress(string Stage, int Step, int MaxSteps)
{
    /// <summary>
    /// An estimate, from 0 to 1, of how far the whole fit is, with its restarts and refinement. It never falls. It is
    /// null for methods other than k-means.
    /// </summary>
    public double? Fraction { get; init; }

    /// <summary>The inertia of the clusters so far, where that is known without reading the rows again.</summary>
    public double? Inertia { get; init; }
}
