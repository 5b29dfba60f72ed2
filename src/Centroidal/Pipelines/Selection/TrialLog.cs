using static System.FormattableString;

namespace Centroidal;

/// <summary>Scores one fit after another, and gathers what there is to say about them.</summary>
internal sealed class TrialLog
{
    private readonly SweepOptions options;
    private readonly List<Trial> trials = [];
    private readonly List<Diagnostic> notes = [];
    private readonly List<FitNote> fitNotes = [];

    public TrialLog(Points points, SweepOptions options)
    {
        RequireValid(points, options);
        this.options = options;
    }

    public IReadOnlyList<Trial> Trials => trials.AsReadOnly();

    public IReadOnlyList<Diagnostic> Notes => notes;

    public static void RequireValid(Points points, SweepOptions options)
    {
        Require.Rows(points);
        Require.OnePerRow(options.Truth?.Count ?? points.Count, points.Count, "true labels");
        Require.AtLeast(options.SampleSize ?? 2, 2, "The size of the silhouette's sample");
        Require.Defined(options.Noise, "The rule for noise");
    }

    /// <summary>The rows as the silhouette measures them.</summary>
    public static MetricView ViewOf(Points points, Metric metric, FitContext context) =>
        metric.Kind == MetricKind.Dot
            ? MetricView.OfDirections(points, context)
            : MetricView.AsStored(points, metric, context);

    /// <summary>Adds a note on the search as a whole, unless it has been made already.</summary>
    public void Note(DiagnosticCode code, Sentence sentence)
    {
        var note = new Diagnostic(code, sentence);
        if (!notes.Exists(known => known.Message == note.Message))
            notes.Add(note);
    }

    public Trial Add(double value, PipelineResult fit, Metric metric, FitContext context) =>
        Add(value, fit.Transformed, fit.Clustering, fit.Diagnostics, metric, null, context);

    /// <summary>Scores a clustering of these rows. Its mean silhouette is measured unless it is given.</summary>
    public Trial Add(
        double value, Points points, ClusteringResult result, IReadOnlyList<Diagnostic> diagnostics, Metric metric,
        double? knownSilhouette, FitContext context)
    {
        var grouping = new Grouping(result.LabelArray, points.Count, options.Noise);
        var scorable = Array.Exists(grouping.Weights(points), weight => weight > 0);
        var sampling =
            new SilhouetteOptions { Noise = options.Noise, SampleSize = options.SampleSize, Seed = options.Seed };
        var view = ViewOf(points, metric, context);
        var silhouette = knownSilhouette is null ? Silhouette.Of(view, grouping, sampling, context) : null;
        var dispersion = scorable && !metric.IsPairwise
            ? Dispersion.Of(metric.IsOnColumns ? points : view.Points, grouping, options.Noise, context)
            : null;
        var table = scorable && options.Truth is { } truth
            ? Contingency.Of(truth, result.LabelArray, points.Weights, options.Noise)
            : null;

        foreach (var note in diagnostics)
            fitNotes.Add(new FitNote(Invariant($"{value}"), note));
        if (silhouette is { IsSampled: true })
        {
            Note(DiagnosticCode.Sampled, $"Silhouettes are estimated from stratified samples of " +
                $"about {options.SampleSize:N0} of the {points.Count:N0} rows.");
        }
        if (metric.Kind == MetricKind.Dot)
        {
            Note(DiagnosticCode.Guessed,
                $"Silhouettes use the cosine metric, since the dot product is not a distance.");
        }
        if (result.NoiseCount > 0 && options.Noise == NoiseRule.Exclude)
            Note(DiagnosticCode.Unassigned, $"The scores leave out the noise.");
        else if (result.NoiseCount > 0)
            Note(DiagnosticCode.Unassigned, $"The scores count the noise as a cluster.");
        trials.Add(new Trial
        {
            Value = value,
            ClusterCount = result.ClusterCount,
            NoiseCount = result.NoiseCount,
            Inertia = (result as KMeansResult)?.Inertia ?? dispersion?.Inertia
                ?? (scorable ? ClusterMiddles.MedoidInertia(view, grouping.Groups, grouping.Count, context) : 0),
            Silhouette = knownSilhouette ?? silhouette?.Mean,
            CalinskiHarabasz = dispersion?.CalinskiHarabasz,
            DaviesBouldin = dispersion?.DaviesBouldin,
            LogLikelihood = (result as GaussianMixtureResult)?.LogLikelihood,
            Bic = (result as GaussianMixtureResult)?.Bic,
            Purity = table?.Purity,
            AdjustedRandIndex = table?.AdjustedRandIndex,
            NormalizedMutualInformation = table?.NormalizedMutualInformation,
            AdjustedMutualInformation = table?.AdjustedMutualInformation,
        });
        return trials[^1];
    }

    /// <summary>
    /// Each note once, starting with those of the chosen fit, if there is one. A note that only some other fits gave
    /// starts with the prefix and those fits' values.
    /// </summary>
    public IReadOnlyList<Diagnostic> Diagnostics(string prefix, params IReadOnlyList<Diagnostic> chosen) =>
    [
        .. chosen,
        .. fitNotes.GroupBy(fit => fit.Note.Message).ExceptBy(Diagnostic.Messages(chosen), x => x.Key).Select(fits =>
        {
            var (note, values) = (fits.First().Note, string.Join(", ", fits.Select(fit => fit.Value)));
            return fits.Count() >= trials.Count ? note : new Diagnostic(note.Code, $"{prefix}{values}: {note}");
        }),
        .. notes,
    ];

    private sealed record FitNote(string Value, Diagnostic Note);
}
