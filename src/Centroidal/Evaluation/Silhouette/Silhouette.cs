using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>
/// How well rows sit in their clusters, from -1 to 1. A row scores (b - a) / max(a, b), where a is its mean distance to
/// the rest of its cluster and b its least mean distance to another cluster. A row alone in its cluster scores 0.
/// </summary>
public sealed class Silhouette
{
    private readonly double[] values;

    private Silhouette(MetricView rows, Grouping grouping, SilhouetteOptions options, FitContext context)
    {
        var groups = StratifiedSample.Draw(rows.Points, grouping, options.SampleSize ?? int.MaxValue, options.Seed);
        values = SilhouetteValues.Of(rows, groups, grouping.Count, context);
        double[] sums = new double[grouping.Count], scoredWeights = new double[grouping.Count];
        for (var row = 0; row < values.Length; row++)
        {
            if (groups[row] < 0)
                continue;
            ScoredCount++;
            sums[groups[row]] += rows.Points.Weight(row) * values[row];
            scoredWeights[groups[row]] += rows.Points.Weight(row);
        }

        // A sample takes more than their share from small clusters, so each cluster counts by its whole weight.
        var weights = grouping.Weights(rows.Points);
        var sizes = Numbering.Sizes(grouping.Groups, grouping.Count);
        var clusters = new ClusterSilhouette[grouping.Count];
        for (var group = 0; group < clusters.Length; group++)
        {
            var mean = weights[group] > 0 ? sums[group] / scoredWeights[group] : 0;
            clusters[group] = new ClusterSilhouette(grouping.Labels[group], sizes[group], mean);
            Mean += weights[group] * mean;
        }
        Mean /= Total.Of(weights);
        Clusters = Array.AsReadOnly(clusters);
        (Noise, NoiseCount) = (options.Noise, grouping.NoiseCount);
        IsSampled = ScoredCount < Total.Of(sizes);

        var notes = new List<Diagnostic>();
        if (IsSampled)
        {
            notes.Add(new Diagnostic(DiagnosticCode.Sampled,
                $"The silhouette is estimated from a stratified sample of " +
                $"{ScoredCount:N0} of the {Total.Of(sizes):N0} rows."));
        }
        if (NoiseCount > 0)
        {
            var noise = $"the {Wording.Count(NoiseCount, "row", "N0")} of noise";
            notes.Add(new Diagnostic(DiagnosticCode.Unassigned, Noise == NoiseRule.Exclude
                ? $"The silhouette leaves out {noise}."
                : $"The silhouette counts {noise} as a cluster."));
        }
        (Diagnostics, Warnings) = (notes.AsReadOnly(), Diagnostic.Messages(notes));
    }

    /// <summary>The weighted mean over the rows.</summary>
    public double Mean { get; }

    /// <summary>Each cluster's mean, in rising order of label.</summary>
    public IReadOnlyList<ClusterSilhouette> Clusters { get; }

    /// <summary>Each row's score; NaN for a row that was left out as noise or was not in the sample.</summary>
    public ImmutableArray<double> Values => ImmutableCollectionsMarshal.AsImmutableArray(values);

    /// <summary>The number of rows that have a score.</summary>
    public int ScoredCount { get; }

    /// <summary>Whether the figures are estimates from a sample.</summary>
    public bool IsSampled { get; }

    /// <summary>How the rows labelled -1 were treated.</summary>
    public NoiseRule Noise { get; }

    /// <summary>The number of such rows.</summary>
    public int NoiseCount { get; }

    /// <summary>Sentences for a person about the sample and the noise, if there are any.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="Warnings"/>, each with its code and facts.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>Scores a labelling made anywhere, in memory that grows only with the number of rows.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="labels">Each row's cluster, as any integer; -1 is noise.</param>
    /// <param name="options">By default Euclidean and exact, with noise as a cluster.</param>
    /// <param name="progress">Told as the rows are scored.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">
    /// A value or option cannot be used, or there are not 2 to n - 1 clusters.
    /// </exception>
    public static Silhouette Of(
        Points points, IReadOnlyList<int> labels, SilhouetteOptions? options = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        Require.Rows(points);
        options ??= new SilhouetteOptions();
        if (options.Metric.Kind == MetricKind.Dot)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "The silhouette needs distances, and the dot product is not one. Use the cosine metric.");
        }
        var context = new FitContext(options.Threads, progress, cancellationToken);
        var grouping = new Grouping(labels, points.Count, options.Noise);
        var rows = MetricView.AsStored(points, options.Metric, context);
        ColumnStatistics.ForDistances(rows, context);
        if (Of(rows, grouping, options, context) is { } silhouette)
            return silhouette;
        Sentence advice = $"Cluster the rows anew, or use another score.";
        if (options.Noise == NoiseRule.Exclude && grouping.NoiseCount > 0)
        {
            var counted = new Setting("SilhouetteOptions.Noise", nameof(NoiseRule.AsCluster));
            advice = $"Count the noise as a cluster ({counted}), or cluster the rows anew.";
        }
        throw new ClusteringException(DiagnosticCode.InvalidLabel, $"{Obstacle(points, grouping)} {advice}");
    }

    /// <summary>
    /// The same for rows whose values have been checked, in their own metric; null where it is not defined.
    /// </summary>
    internal static Silhouette? Of(MetricView rows, Grouping grouping, SilhouetteOptions options, FitContext context)
    {
        Require.AtLeast(options.SampleSize ?? 2, 2, "The size of the silhouette's sample");
        return Obstacle(rows.Points, grouping) is null ? new Silhouette(rows, grouping, options, context) : null;
    }

    private static string? Obstacle(Points points, Grouping grouping)
    {
        var weights = grouping.Weights(points);
        var clusters = weights.Length - weights.AsSpan().Count(0);
        if (clusters < 2)
            return $"The silhouette needs at least 2 clusters, and these labels give {clusters}.";
        for (var row = 0; row < points.Count; row++)
        {
            var (group, weight) = (grouping.Groups[row], points.Weight(row));
            if (group >= 0 && weight > 0 && weights[group] > FrequencyWeights.Own(weight))
                return null;
        }
        return $"The silhouette needs a cluster of at least 2 rows, and each of these {clusters} has one.";
    }
}

/// <summary>One cluster's silhouette.</summary>
/// <param name="Cluster">Its label.</param>
/// <param name="Size">The number of its rows.</param>
/// <param name="Mean">The weighted mean of their scores, or 0 if none has weight.</param>
public sealed record ClusterSilhouette(int Cluster, int Size, double Mean);
