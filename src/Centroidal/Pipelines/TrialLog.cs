using static System.FormattableString;

namespace Centroidal;

/// <summary>Scores one fit after another, and gathers what there is to say about them.</summary>
internal sealed class TrialLog
{
    private const string NoiseAsCluster = "The scores count the noise as a cluster.";

    private readonly SweepOptions options;
    private readonly List<Trial> trials = [];
    private readonly List<string> notes = [];
    private readonly List<FitWarning> fitWarnings = [];

    public TrialLog(Points points, SweepOptions options)
    {
        Require.Rows(points);
        Require.OnePerRow(options.Truth?.Count ?? points.Count, points.Count, "true labels");
        Require.AtLeast(options.SampleSize ?? 2, 2, "The size of the silhouette's sample");
        Require.Defined(options.Noise, "The rule for noise");
        this.options = options;
    }

    public IReadOnlyList<Trial> Trials => trials.AsReadOnly();

    public IReadOnlyList<string> Notes => notes;

    /// <summary>The rows as the silhouette measures them.</summary>
    public static MetricView SpaceOf(Points points, Metric metric, FitContext context) =>
        metric.Kind == MetricKind.Dot ? MetricView.OfDirections(points, context) : MetricView.Of(points, metric, context);

    public void Note(string sentence)
    {
        if (!notes.Contains(sentence))
            notes.Add(sentence);
    }

    public Trial Add(double value, PipelineResult fit, Metric metric, FitContext context)
    {
        var (points, result) = (fit.Transformed, fit.Clustering);
        var grouping = new Grouping(result.LabelArray, points.Count, options.Noise);
        var scorable = Array.Exists(grouping.Weights(points), weight => weight > 0);
        var sampling =
            new SilhouetteOptions { Noise = options.Noise, SampleSize = options.SampleSize, Seed = options.Seed };
        var silhouette = Silhouette.Of(SpaceOf(points, metric, context), grouping, sampling, context);
        var dispersion = scorable ? Dispersion.Of(points, grouping, options.Noise, context) : null;
        var table = scorable && options.Truth is { } truth
            ? Contingency.Of(truth, result.LabelArray, points.Weights, options.Noise)
            : null;

        foreach (var text in fit.Warnings)
            fitWarnings.Add(new FitWarning(Invariant($"{value}"), text));
        if (silhouette is { IsSampled: true })
        {
            Note("Silhouettes are estimated from stratified samples of " +
                Invariant($"about {options.SampleSize:N0} of the {points.Count:N0} rows."));
        }
        if (metric.Kind == MetricKind.Dot)
            Note("Silhouettes use the cosine metric, since the dot product is not a distance.");
        if (result.NoiseCount > 0)
            Note(options.Noise == NoiseRule.Exclude ? "The scores leave out the noise." : NoiseAsCluster);
        trials.Add(new Trial
        {
            Value = value,
            ClusterCount = result.ClusterCount,
            NoiseCount = result.NoiseCount,
            Inertia = (result as KMeansResult)?.Inertia ?? dispersion?.Inertia ?? 0,
            Silhouette = silhouette?.Mean,
            CalinskiHarabasz = dispersion?.CalinskiHarabasz,
            DaviesBouldin = dispersion?.DaviesBouldin,
            Purity = table?.Purity,
            AdjustedRandIndex = table?.AdjustedRandIndex,
            NormalizedMutualInformation = table?.NormalizedMutualInformation,
        });
        return trials[^1];
    }

    /// <summary>Each sentence once; one that only some fits gave is led by their values, after the prefix.</summary>
    public IReadOnlyList<string> Warnings(string prefix) =>
    [
        .. fitWarnings.GroupBy(warning => warning.Text, warning => warning.Value)
            .Select(values => values.Count() >= trials.Count
                ? values.Key
                : $"{prefix}{string.Join(", ", values)}: {values.Key}"),
        .. notes,
    ];

    private sealed record FitWarning(string Value, string Text);
}
