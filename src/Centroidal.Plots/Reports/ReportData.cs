namespace Centroidal.Plots;

/// <summary>Everything that a report says, before it is put into words.</summary>
internal sealed class ReportData
{
    /// <param name="points">The rows in the data's own units, with no value missing.</param>
    /// <param name="method">The method's settings.</param>
    /// <param name="fit">Its result.</param>
    /// <param name="centres">The centres in the data's own units, if the method has any.</param>
    /// <param name="options">What else to tell.</param>
    /// <param name="context">Threads and cancellation.</param>
    public ReportData(
        Points points, ClusteringOptions method, Fitted fit, Points? centres, ReportOptions options, FitContext context)
    {
        (Points, Method, Fit, Options) = (points, method, fit, options);
        Profiles = new ClusterProfiles(points, fit.Clustering, context);
        Centres = ShowsMeans ? Profiles.Means : centres!;
        Map = new Picture(ClusterMap.Of(fit, options.ColumnNames, options.Truth, context));

        var byDirection = method.Metric.Kind is MetricKind.Cosine or MetricKind.Dot;
        var rows = byDirection
            ? MetricView.OfDirections(fit.Rows, context)
            : MetricView.Of(fit.Rows, method.Metric, context);
        var own = fit.Centres?.Centroids
            ?? ClusterMeans.Of(fit.Rows, Result.Labels.AsSpan(), Result.ClusterCount, context);
        TypicalRows = ClusterProfiles.Nearest(
            rows, byDirection ? MetricView.OfDirections(own, context) : rows.Beside(own), Result, context);

        var grouping = new Grouping(Result.Labels, points.Count, options.Noise);
        var scoring =
            new SilhouetteOptions { Noise = options.Noise, SampleSize = options.SampleSize, Seed = options.Seed };
        Silhouette = Silhouette.Of(rows, grouping, scoring, context);
        if (options.Truth is { } truth && grouping.Weights(points).Sum() > 0)
        {
            var encoder = LabelEncoder.Fit(truth);
            Classes = encoder.Classes;
            Contingency = Contingency.Of(encoder.Encode(truth), Result.Labels, points.Weights, options.Noise);
        }
    }

    public Points Points { get; }

    public ClusteringOptions Method { get; }

    public Fitted Fit { get; }

    public ClusteringResult Result => Fit.Clustering;

    public ReportOptions Options { get; }

    /// <summary>Whether means stand in for centres, because there are none or they are only directions.</summary>
    public bool ShowsMeans => Fit.Centres is null || Fit.ByDirection;

    public Points Centres { get; }

    public ClusterProfiles Profiles { get; }

    /// <summary>For each cluster, the rows nearest to its centre, nearest first.</summary>
    public int[][] TypicalRows { get; }

    public Picture Map { get; }

    public Silhouette? Silhouette { get; }

    public Contingency? Contingency { get; }

    /// <summary>The true labels that the codes in <see cref="Contingency"/> stand for.</summary>
    public IReadOnlyList<string> Classes { get; } = [];

    /// <summary>What rows labelled -1 are called.</summary>
    public string NoiseName => Fit.Centres is null ? "Noise" : "Unassigned";

    public string Column(int column) => Options.ColumnNames?[column] ?? $"Column {column + 1}";

    public string Row(int row) => Options.RowName?.Invoke(row) ?? $"Row {Numerals.Whole(row + 1L)}";
}
