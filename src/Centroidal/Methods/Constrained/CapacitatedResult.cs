using System.Collections.Immutable;

namespace Centroidal;

/// <summary>
/// The outcome of <see cref="CapacitatedKMeans"/>. Rows labelled -1 add nothing to centres or inertia.
/// </summary>
public sealed class CapacitatedResult : KMeansResult
{
    internal CapacitatedResult(
        CapacitatedModel model, Assignment assignment, LloydRun run, double[] loads, IEnumerable<Diagnostic> notes)
        : base(model, assignment, run.Iterations, run.Reason, notes) => Loads = [.. loads];

    /// <inheritdoc/>
    public override CapacitatedModel Model => (CapacitatedModel)base.Model;

    /// <summary>The total demand in each cluster.</summary>
    public ImmutableArray<double> Loads { get; }

    /// <summary>Whether every row found room.</summary>
    public bool IsFeasible => NoiseCount == 0;
}
