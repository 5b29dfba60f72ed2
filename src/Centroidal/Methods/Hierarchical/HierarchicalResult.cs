using System.Collections.Immutable;

namespace Centroidal;

/// <summary>
/// The outcome of <see cref="HierarchicalKMeans"/>. Its own labels, centres and inertia are the first level's, and its
/// passes are those of all levels together.
/// </summary>
public sealed class HierarchicalResult : KMeansResult
{
    internal HierarchicalResult(
        HierarchicalModel model, List<HierarchyLevel> levels, int iterations, StopReason reason,
        IEnumerable<Diagnostic> notes)
        : base(model, levels[0].Assignment, iterations, reason, notes) => Levels = levels.AsReadOnly();

    /// <inheritdoc/>
    public override HierarchicalModel Model => (HierarchicalModel)base.Model;

    /// <summary>Every level, from the one with the most clusters.</summary>
    public IReadOnlyList<HierarchyLevel> Levels { get; }
}

/// <summary>One level of a <see cref="HierarchicalResult"/>, in terms of the original rows.</summary>
public sealed class HierarchyLevel
{
    internal HierarchyLevel(Points centres, Assignment assignment) =>
        (Centroids, Assignment, Sizes) =
            (centres, assignment, [.. Numbering.Sizes(assignment.LabelArray, centres.Count)]);

    /// <summary>The centres, one row per cluster.</summary>
    public Points Centroids { get; }

    /// <summary>Each original row's cluster.</summary>
    public ImmutableArray<int> Labels => Assignment.Labels;

    /// <summary>The number of original rows in each cluster.</summary>
    public ImmutableArray<int> Sizes { get; }

    /// <inheritdoc cref="Assignment.Inertia"/>
    public double Inertia => Assignment.Inertia;

    internal Assignment Assignment { get; }
}
