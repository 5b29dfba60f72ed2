using static System.FormattableString;

namespace Centroidal;

/// <summary>
/// Warns when one column of unscaled data holds 90% of the variance, so that it decides the clusters.
/// </summary>
internal static class DominantColumns
{
    private const double DominantShare = 0.9;

    // Advice must not slow a fit, so large data is judged by a sample.
    private const int SampleValues = 1 << 13, MinRows = 64, MaxRows = 2048;

    /// <summary>A note, or null if there is nothing to say. The rows' values have been checked.</summary>
    public static Diagnostic? Note(Points points, Preparation preparation, Metric metric)
    {
        if (points.Dimensions < 2 || metric.Kind is MetricKind.Cosine or MetricKind.Dot)
            return null;
        foreach (var step in preparation.Steps)
        {
            if (step is Scaler { Scaling: not Scaling.Center })
                return null;
        }
        var size = Math.Clamp(SampleValues / points.Dimensions, MinRows, MaxRows);
        var sample = points.Count <= size ? points : Draw(points, size);
        var context = new FitContext(1);
        var columns = ColumnStatistics.Of(MetricView.Of(sample, Metric.Euclidean, context), context);
        int dominant = 0, varying = 0;
        for (var column = 0; column < points.Dimensions; column++)
        {
            dominant = columns.Variance[column] > columns.Variance[dominant] ? column : dominant;
            varying += columns.Variance[column] > 0 ? 1 : 0;
        }
        var share = columns.Variance[dominant] / (columns.MeanVariance * points.Dimensions);
        if (varying < 2 || !(share >= DominantShare))
            return null;
        var name = preparation.ColumnNames is { } names ? $"'{names[dominant]}'" : Invariant($"{dominant + 1}");
        var amount = share > 0.99 ? "over 99" : Invariant($"about {100 * share:F0}");
        var scaling = new Setting("ScalerOptions.Scaling", nameof(Scaling.Standard));
        return new Diagnostic(DiagnosticCode.Doubtful,
            $"Column {name} holds {amount}% of the variance, so it all but decides the clusters. " +
            $"If the columns are in different units, use standard scaling ({scaling}).");
    }

    private static Points Draw(Points points, int size)
    {
        var random = new SeededRandom(0);
        var rows = new int[size];
        for (var i = 0; i < size; i++)
            rows[i] = random.Next(points.Count);
        return points.Take(rows);
    }
}
