using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;

namespace Centroidal.ML;

/// <summary>
/// Fits with <see cref="KMeans"/>, and gives ML.NET's own k-means transformer with those centres. Its columns,
/// prediction engines, evaluation and saved form are therefore those of ML.NET's trainer.
/// </summary>
/// <remarks>
/// As in ML.NET, rows with a missing or infinite value are left out of the fit. That and the fit's warnings go to
/// <see cref="MLContext.Log"/>.
/// </remarks>
public sealed class CentroidalKMeansTrainer
    : ITrainerEstimator<ClusteringPredictionTransformer<KMeansModelParameters>, KMeansModelParameters>
{
    private readonly IHost host;
    private readonly KMeansOptions options;
    private readonly string features;
    private readonly string? weights;

    // ML.NET's trainer is never fitted. It describes the columns, which no other assembly can do.
    private readonly KMeansTrainer describer;

    internal CentroidalKMeansTrainer(
        ClusteringCatalog.ClusteringTrainers catalog, KMeansOptions options, string features, string? weights)
    {
        ArgumentException.ThrowIfNullOrEmpty(features);
        // Centres have unit length under cosine and dot, so the nearest in a straight line has the largest product.
        if (options.Metric != Metric.Euclidean && options.Metric != Metric.Cosine && options.Metric != Metric.Dot)
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                $"ML.NET cannot label rows under the {options.Metric} metric. Use euclidean, cosine or dot, or " +
                "pass the view's ToPoints() to KMeans.Fit.");
        }
        host = MlNetInternals.EnvironmentOf(catalog).Register("CentroidalKMeans");
        (this.options, this.features, this.weights) = (options, features, weights);
        describer = catalog.KMeans(features, weights, options.ClusterCount);
    }

    /// <inheritdoc/>
    public TrainerInfo Info => describer.Info;

    /// <summary>Whether the fit may start from a sample. A caller's own options are followed as they are.</summary>
    internal bool MaySample { get; init; }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => describer.GetOutputSchema(inputSchema);

    /// <summary>Reads the view once, into memory, and clusters its rows.</summary>
    /// <exception cref="ClusteringException">The columns, the rows or the options cannot be used.</exception>
    public ClusteringPredictionTransformer<KMeansModelParameters> Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var (points, skipped) = TrainingRows.Read(input, features, weights);
        var (model, inertia, warnings) = Cluster(points);
        var centres = Enumerable.Range(0, model.ClusterCount).Select(cluster => Vector(model.Centroids, cluster));

        using var channel = host.Start("Training");
        if (skipped > 0)
            Warn($"Rows with a missing or infinite value were left out of the fit: {skipped} in all.");
        foreach (var warning in warnings)
            Warn(warning);
        if (IsBlurredByRounding(model, inertia, points))
        {
            Warn("The rows lie so far from 0 that ML.NET's float32 scores may pick the wrong centre. " +
                "Normalize the features, with fixZero: false, or label rows with ToKMeansModel().");
        }
        return MlNetInternals.Transformer(host, [.. centres], input.Schema, features);

        void Warn(string message) => channel.Warning(MessageSensitivity.None, message);
    }

    private static VBuffer<float> Vector(Points centres, int cluster)
    {
        if (!centres.IsSparse)
            return new VBuffer<float>(centres.Dimensions, ((Points<float>)centres)[cluster].ToArray());
        var (columns, values) = centres.GetSparseRow(cluster);
        return new VBuffer<float>(centres.Dimensions, columns.Length, [.. values.Select(x => (float)x)], columns);
    }

    private (KMeansModel Model, double Inertia, IReadOnlyList<string> Warnings) Cluster(Points points)
    {
        var sampleRows = Math.Max(1 << 14, 256L * options.ClusterCount);
        if (MaySample && !points.IsSparse && options.MemoryBudget is null && points.Count > 8 * sampleRows)
        {
            // A streamed fit is the one that starts from a refined sample. Each sampled row also takes a weight.
            var budget = sampleRows * ((points.Dimensions * sizeof(float)) + sizeof(double));
            var summary = StreamedKMeans.Fit(BatchSource.Of(points), options with { SampleBudget = budget });
            return (summary.Model, summary.Inertia, summary.Warnings);
        }
        var result = KMeans.Fit(points, options);
        return (result.Model, result.Inertia, result.Warnings);
    }

    /// <summary>
    /// ML.NET scores by |x|^2 - 2 x.c + |c|^2 in float32, with an error of about 1e-7 |c|^2. Tells whether that exceeds
    /// a hundredth of the mean squared distance from a row to its centre.
    /// </summary>
    private static bool IsBlurredByRounding(KMeansModel model, double inertia, Points points)
    {
        var weight = points.Weights.IsEmpty ? points.Count : points.Weights.ToArray().Sum();
        var largest = Enumerable.Range(0, model.ClusterCount)
            .Max(cluster => model.Centroids.GetSparseRow(cluster).Values.Sum(value => value * value));
        return inertia > 0 && 1e-7 * largest > 0.01 * inertia / weight;
    }
}
