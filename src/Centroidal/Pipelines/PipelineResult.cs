using System.Collections.Immutable;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>The outcome of a <see cref="Pipeline"/>.</summary>
public sealed class PipelineResult
{
    internal PipelineResult(
        Preparation preparation, Points transformed, ClusteringResult clustering, Points centres,
        List<Diagnostic> notes, ColumnRanges? ranges)
    {
        Preparation = preparation;
        (Transformed, Clustering, Centroids) = (transformed, clustering, centres);
        (Diagnostics, Warnings) = (notes.AsReadOnly(), Diagnostic.Messages(notes));
        Model = clustering.Model is { } model ? new PipelineModel(preparation, model, ranges) : null;
    }

    /// <summary>
    /// The method's own result, such as a <see cref="KMeansResult"/>, in the coordinates of <see cref="Transformed"/>.
    /// </summary>
    public ClusteringResult Clustering { get; }

    /// <inheritdoc cref="ClusteringResult.Labels"/>
    public ImmutableArray<int> Labels => Clustering.Labels;

    /// <summary>The fitted steps, in order.</summary>
    public IReadOnlyList<FittedStep> Steps => Preparation.Steps;

    /// <summary>
    /// The rows that the method clustered. Without steps or missing values they are the input, not a copy.
    /// </summary>
    [JsonIgnore]
    public Points Transformed { get; }

    /// <summary>
    /// One centre per cluster, in the data's own units: the method's centres, taken back through the steps. They are
    /// the clusters' means when it has none, and when steps with unit scaling, cosine or dot leave only directions.
    /// A categorical column holds the code of the cluster's commonest value.
    /// </summary>
    public Points Centroids { get; }

    /// <summary>The model that labels new rows, or null if the method cannot.</summary>
    public PipelineModel? Model { get; }

    /// <summary>Sentences for a person about the data and the steps, and then the method's own.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="Warnings"/>, each with its code and facts.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    internal Preparation Preparation { get; }

    internal Metric Metric { get; init; }

    /// <summary>By cluster, categorical column and value.</summary>
    internal CategoryShare[][][] Shares { get; init; } = [];

    /// <summary>
    /// Each row's distance to its own cluster's centre, in the method's metric and the coordinates of
    /// <see cref="Transformed"/>; NaN for a row labelled -1. A method without centres is measured from the means.
    /// </summary>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public double[] DistancesToCentroids(int threads = 0, CancellationToken cancellationToken = default)
    {
        // A model gives minus the dot product, where descriptions and reports measure the angle.
        if (Metric.Kind == MetricKind.Dot && Clustering.Model is KMeansModel model)
            return [.. model.Assign(Transformed, threads, cancellationToken).Distances];
        var context = new FitContext(threads, null, cancellationToken);
        var distances = new CentreDistances(Transformed, Metric, Clustering, context);
        return [.. Enumerable.Range(0, Transformed.Count).Select(row => distances[row])];
    }

    /// <summary>The share in one cluster of each value of a categorical column, in the order of its codes.</summary>
    /// <param name="cluster">The cluster.</param>
    /// <param name="column">The column's index among <see cref="Categories.Names"/>.</param>
    public IReadOnlyList<CategoryShare> SharesOf(int cluster, int column) =>
        (uint)cluster < (uint)Shares.Length && (uint)column < (uint)Shares[cluster].Length
            ? Shares[cluster][column].AsReadOnly()
            : throw new ArgumentOutOfRangeException(
                nameof(column), $"The fit has no cluster {cluster} with a categorical column at index {column}.");
}
