using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>The outcome of <see cref="Dbscan"/>. Noise is labelled -1.</summary>
public sealed class DbscanResult : ClusteringResult
{
    internal DbscanResult(
        int[] labels, int[] coreRows, DbscanModel model, KDistanceCurve? curve, IEnumerable<Diagnostic> notes)
        : base(labels, model.ClusterCount, notes)
    {
        CoreRows = ImmutableCollectionsMarshal.AsImmutableArray(coreRows);
        Model = model;
        KDistances = curve;
    }

    /// <inheritdoc/>
    public override DbscanModel Model { get; }

    /// <inheritdoc cref="DbscanModel.Eps"/>
    public double Eps => Model.Eps;

    /// <summary>The indices of the core rows, in order.</summary>
    public ImmutableArray<int> CoreRows { get; }

    /// <summary>The curve that <see cref="Eps"/> was taken from, or null if the options gave it.</summary>
    public KDistanceCurve? KDistances { get; }
}
