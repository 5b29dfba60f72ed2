namespace Centroidal.Plots;

/// <summary>Everything that a report says, before it is put into words.</summary>
internal sealed class ReportData
{
    private readonly Describer describer;

    /// <param name="points">The rows in the data's own units, with no value missing.</param>
    /// <param name="method">The method's settings.</param>
    /// <param name="fit">Its result.</param>
    /// <param name="centres">The centres in the data's own units, if the method has any.</param>
    /// <param name="options">What else to tell.</param>
    /// <param name="context">Threads and cancellation.</param>
    public ReportData(
        Points points, ClusteringOptions method, Fitted fit, Points? centres, ReportOptions options, FitContext context)
    {
        if (method.Metric == Metric.Haversine)
        {
            // The columns are profiled as the map shows them, so that no mean is taken across a break at 180°.
            var (longitudes, result) = (new Longitudes(points), fit.Clustering);
            centres ??= ClusterMiddles.Means(points, method.Metric, result.LabelArray, result.ClusterCount, context);
            (points, centres) = (longitudes.Unbroken(points), longitudes.Unbroken(centres));
        }
        (Points, Method, Fit, Options) = (points, method, fit, options);
        CategoryColumns = OneHotEncoder.Among(fit.Steps) is { } coder ? CodedColumn.Of(points, coder.Categories) : [];
        Distances = new CentreDistances(fit.Rows, method.Metric, Result, context);
        describer = new Describer(Distances, Result, CategoryColumns, options.Describe, context);
        Descriptions = describer.DescribeAll();
        var areDescribed = Array.Exists(Descriptions, description => description.Words.Count > 0);
        var featureCount = method.Metric == Metric.Precomputed ? 0 : NumberCount;
        Profiles = new ClusterProfiles(
            points, ColumnChoice.Meaningful(options.ColumnNames, featureCount, areDescribed), Result, context);
        Centres = ShowsMeans && method.Metric != Metric.Haversine ? Profiles.Means : centres!;
        string[]? captions = fit.Rows.Dimensions > 2 || areDescribed ? [.. Descriptions.Select(Caption)] : null;
        Map = new Picture(ClusterMap.Of(fit, options.ColumnNames, options.Truth, captions, context));

        var grouping = new Grouping(Result.Labels, points.Count, options.Noise);
        var scoring =
            new SilhouetteOptions { Noise = options.Noise, SampleSize = options.SampleSize, Seed = options.Seed };
        Silhouette = Silhouette.Of(Distances.Rows, grouping, scoring, context);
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
    public bool ShowsMeans => Result.Model?.OwnCentres is null || Fit.ByDirection;

    public Points Centres { get; }

    public ClusterProfiles Profiles { get; }

    /// <summary>The categorical columns that were clustered.</summary>
    public CodedColumn[] CategoryColumns { get; }

    /// <summary>The number of columns before the codes of those.</summary>
    public int NumberCount => Points.Dimensions - CategoryColumns.Length;

    public CentreDistances Distances { get; }

    public ClusterDescription[] Descriptions { get; }

    public Picture Map { get; }

    public Silhouette? Silhouette { get; }

    public Contingency? Contingency { get; }

    /// <summary>The true labels that the codes in <see cref="Contingency"/> stand for.</summary>
    public IReadOnlyList<string> Classes { get; } = [];

    /// <summary>What rows labelled -1 are called.</summary>
    public string NoiseName => Fit.Centres is null ? "Noise" : "Unassigned";

    public string CentreName => Fit.Centres is not null ? "centre" : Method.Metric.IsPairwise ? "medoid" : "mean";

    /// <summary>A row's free text, or an empty string.</summary>
    public string Text(int row) => describer.Quote(row);

    public string Column(int column) => Options.ColumnNames?[column] ?? $"Column {column + 1}";

    public string Row(int row) => Options.RowName?.Invoke(row) ?? $"Row {Numerals.Whole(row + 1L)}";

    /// <summary>A few words for a cluster on the map: its words, or else what was clustered, or the rest.</summary>
    private string Caption(ClusterDescription description)
    {
        var cluster = description.Cluster;
        var clustered = description.Categories.Where(share => CategoryColumns.Any(own => own.Name == share.Column));
        return description.Words.Count > 0 || Profiles.Traits(cluster, 1).Length == 0 ? description.Name
            : string.Join(", ", clustered.Take(1).Select(share => $"{share.Column}: {share.Value}")
                .Concat(Profiles.Traits(cluster, 2).Select(column =>
                    $"{(Profiles.Gap(cluster, column) > 0 ? "high" : "low")} {Column(column)}")).Take(2));
    }
}
