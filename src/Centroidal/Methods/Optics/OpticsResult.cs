using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>
/// The outcome of <see cref="Optics"/>. Noise is labelled -1. The reachability plot is
/// <c>Reachabilities[Order[i]]</c> against i.
/// </summary>
public sealed class OpticsResult : ClusteringResult
{
    private readonly OpticsOrdering ordering;
    private readonly OpticsOptions options;

    internal OpticsResult(OpticsOrdering ordering, OpticsOptions options)
        : this(ordering, options, ordering.Extract(options))
    {
    }

    private OpticsResult(OpticsOrdering ordering, OpticsOptions options, (int[] Labels, int Count) clusters)
        : base(clusters.Labels, clusters.Count, clusters.Count > 0 ? [] : [AllNoise(options)]) =>
        (this.ordering, this.options) = (ordering, options);

    /// <summary>Always null: the order belongs to the rows that were fitted, so OPTICS cannot label new ones.</summary>
    public override ClusteringModel? Model => null;

    /// <summary>The row indices as they were visited. Rows of weight 0 come last.</summary>
    public ImmutableArray<int> Order => ImmutableCollectionsMarshal.AsImmutableArray(ordering.Order);

    /// <summary>
    /// By row, the distance at which it was reached; infinite for a row at which the walk started afresh.
    /// </summary>
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    public ImmutableArray<double> Reachabilities =>
        ImmutableCollectionsMarshal.AsImmutableArray(ordering.Reachabilities);

    /// <summary>By row, the distance that takes in the minimum of samples; infinite beyond the maximum eps.</summary>
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    public ImmutableArray<double> CoreDistances => ImmutableCollectionsMarshal.AsImmutableArray(ordering.CoreDistances);

    /// <summary>By row, the index of the row that it was reached from, or -1.</summary>
    public ImmutableArray<int> Predecessors => ImmutableCollectionsMarshal.AsImmutableArray(ordering.Predecessors);

    /// <summary>The height at which the plot was cut, or null if clusters were found by their steep sides.</summary>
    public double? Eps => options.Eps;

    /// <summary>The same order cut at a height, without fitting again.</summary>
    /// <exception cref="ClusteringException">The height is not above 0, or is above the maximum eps.</exception>
    public OpticsResult CutAtEps(double eps) =>
        Cut(options with { Eps = eps, Xi = null, MinSize = null });

    /// <summary>
    /// The same order read by its steep sides, without fitting again; see <see cref="OpticsOptions.Xi"/>.
    /// </summary>
    /// <exception cref="ClusteringException">A setting is out of range.</exception>
    public OpticsResult CutByXi(double xi, int? minSize = null) =>
        Cut(options with { Eps = null, Xi = xi, MinSize = minSize });

    private static Diagnostic AllNoise(OpticsOptions options)
    {
        Sentence samples = $"the minimum of samples ({OpticsOptions.MinSamplesSetting})";
        Sentence advice = $"Lower xi or {samples}";
        if (options.Eps is not null)
            advice = $"Raise eps, or lower {samples}";
        else if (double.IsFinite(options.MaxEps))
            advice = $"{advice}, or raise the maximum eps ({new Setting("OpticsOptions.MaxEps")})";
        return new Diagnostic(DiagnosticCode.Unassigned, $"Every row is noise. {advice}.");
    }

    private OpticsResult Cut(OpticsOptions changed)
    {
        changed.RequireValid();
        return new OpticsResult(ordering, changed);
    }
}
