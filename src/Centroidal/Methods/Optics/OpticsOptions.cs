using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>The settings of <see cref="Optics"/>.</summary>
public sealed record OpticsOptions : ClusteringOptions
{
    internal const double DefaultXi = 0.05;

    /// <summary>A row's core distance takes in this many rows, or this weight, with itself. The default is 5.</summary>
    public int MinSamples { get; init; } = 5;

    /// <summary>No row is reached from farther away than this. The default is no limit; a limit saves time.</summary>
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    public double MaxEps { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// Cuts the reachability plot at this height, much as DBSCAN would, instead of looking for steep sides.
    /// </summary>
    public double? Eps { get; init; }

    /// <summary>
    /// The share, between 0 and 1, by which reachability must change to bound a cluster. The default is 0.05.
    /// </summary>
    public double? Xi { get; init; }

    /// <summary>
    /// The fewest rows, or least weight, in a cluster between steep sides; by default <see cref="MinSamples"/>.
    /// </summary>
    public int? MinSize { get; init; }

    internal static Setting MinSamplesSetting => new("OpticsOptions.MinSamples");

    internal static Setting MinSizeSetting => new("OpticsOptions.MinSize");

    internal override ClusteringResult Fit(Points points, FitContext context) => Optics.Run(points, this, context);

    internal void RequireValid()
    {
        Require.AtLeast(MinSamples, 2, "The minimum of samples");
        Require.AtLeast(MinSize ?? 2, 2, "The minimum cluster size");
        Require.Positive(double.IsPositiveInfinity(MaxEps) ? 1 : MaxEps, "The maximum eps");
        Require.Positive(Eps ?? 1, "Eps");
        if (Xi is not (null or (> 0 and < 1)))
            throw new ClusteringException(DiagnosticCode.InvalidOption, $"Xi must lie between 0 and 1, not {Xi}.");
        if (Eps is not null && (Xi is not null || MinSize is not null))
        {
            throw new ClusteringException(DiagnosticCode.OptionWithoutEffect,
                "A cut at eps uses neither xi nor a minimum cluster size. Leave out eps, or those.");
        }
        if (Eps > MaxEps)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Cannot cut at eps {Eps} when rows are reached only within {MaxEps}. Lower eps or raise that limit.");
        }
    }
}
