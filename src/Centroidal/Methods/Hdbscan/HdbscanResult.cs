using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>The outcome of <see cref="Hdbscan"/>. Noise is labelled -1.</summary>
public sealed class HdbscanResult : ClusteringResult
{
    internal HdbscanResult(
        int[] labels, double[] strengths, HdbscanModel model, Merge[] merges, IEnumerable<Diagnostic> notes)
        : base(labels, model.ClusterCount, notes) =>
        (Strengths, Model, Merges) = (ImmutableCollectionsMarshal.AsImmutableArray(strengths), model, merges);

    /// <inheritdoc/>
    public override HdbscanModel Model { get; }

    /// <summary>
    /// How firmly each row belongs to its cluster: 1 - its core distance / the largest in that cluster. It is near 1
    /// where the cluster is densest, and 0 for its sparsest row and for noise.
    /// </summary>
    public ImmutableArray<double> Strengths { get; }

    /// <summary>The tree above the clusters, which are its leaves. A height is where two branches part.</summary>
    internal Merge[] Merges { get; }
}
