namespace Centroidal;

/// <summary>How far a fit has come.</summary>
/// <param name="Stage">What it is doing, for a person to read, such as "seeding" or "pass".</param>
/// <param name="Step">The steps of this stage that are done.</param>
/// <param name="MaxSteps">The most steps that this stage can take; it may end sooner.</param>
public readonly record struct FitProgress(string Stage, int Step, int MaxSteps);
