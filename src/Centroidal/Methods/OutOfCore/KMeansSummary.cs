using System.Collections.Immutable;

namespace Centroidal;

/// <summary>
/// The outcome of k-means on rows that may be too many to keep a label for each. The model gives their labels.
/// </summary>
public sealed class KMeansSummary
{
    internal KMeansSummary(
        KMeansModel model, long[] sizes, double inertia, LloydRun run, IEnumerable<Diagnostic> notes)
    {
        Model = model;
        Sizes = [.. sizes];
        RowCount = sizes.Sum();
        Inertia = inertia;
        Iterations = run.Iterations;
        StopReason = run.Reason;
        Diagnostics = [.. notes];
        Warnings = Diagnostic.Messages(Diagnostics);
    }

    /// <summary>The model that labels rows.</summary>
    public KMeansModel Model { get; }

    /// <inheritdoc cref="KMeansModel.Centroids"/>
    public Points Centroids => Model.Centroids;

    /// <summary>The number of rows.</summary>
    public long RowCount { get; }

    /// <inheritdoc cref="ClusteringResult.Sizes"/>
    public ImmutableArray<long> Sizes { get; }

    /// <inheritdoc cref="Assignment.Inertia"/>
    public double Inertia { get; }

    /// <summary>The passes from the winning start, with the one that confirmed the end.</summary>
    public int Iterations { get; }

    /// <inheritdoc cref="KMeansResult.StopReason"/>
    public StopReason StopReason { get; }

    /// <inheritdoc cref="KMeansResult.Converged"/>
    public bool Converged => StopReason != StopReason.MaxIterations;

    /// <inheritdoc cref="ClusteringResult.Warnings"/>
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc cref="ClusteringResult.Diagnostics"/>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The same outcome with its labels, which the result takes over.</summary>
    internal KMeansResult With(int[] labels) =>
        KMeansResult.Create(Model, new Assignment(labels, Inertia, Inertia), Iterations, StopReason, Diagnostics);
}
