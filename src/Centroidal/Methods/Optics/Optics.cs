namespace Centroidal;

/// <summary>
/// OPTICS (Ankerst, Breunig, Kriegel and Sander 1999): orders the rows so that clusters of any density show as valleys
/// in their reachabilities.
/// </summary>
/// <remarks>
/// The walk starts at the first row and always goes on to the row of least reachability, the lowest index among equals.
/// Clusters are then read from the plot by the steepness of its sides (xi), or by a cut at one height (eps).
/// </remarks>
public static class Optics
{
    /// <summary>Orders and clusters the rows.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static OpticsResult Fit(
        Points points, OpticsOptions options,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new FitContext(options.Threads, progress, cancellationToken));
    }

    internal static OpticsResult Run(Points points, OpticsOptions options, FitContext context)
    {
        options.RequireValid();
        var rows = Density.CheckedRows(points, options.Metric, "OPTICS", context, out var weight);
        Density.RequireSamples(points, weight, options.MinSamples, OpticsOptions.MinSamplesSetting);
        Density.RequireSize(points, weight, options.MinSize ?? 0, OpticsOptions.MinSizeSetting);
        return new OpticsResult(new OpticsOrdering(rows, options, context), options);
    }
}
