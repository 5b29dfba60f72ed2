namespace Centroidal;

/// <summary>
/// Centres that share rows between them: memberships are the softmax of sharpness x similarity / scale.
/// </summary>
public sealed class SoftModel : KMeansModel
{
    internal new const string Kind = "soft";

    private readonly double rate;

    internal SoftModel(Points centres, Metric metric, IReadOnlyList<string>? names, double sharpness, double scale)
        : base(centres, metric, names) =>
            (Sharpness, Scale, rate) = (sharpness, scale, RateOf(metric, sharpness, scale));

    /// <summary>The sharpness that was asked for, or chosen.</summary>
    public double Sharpness { get; }

    /// <summary>The unit of similarity, taken from the fitted rows; see <see cref="SoftKMeans"/>.</summary>
    public double Scale { get; }

    /// <summary>The memberships of rows of either precision, as rows x clusters; each row adds up to 1.</summary>
    /// <exception cref="ClusteringException">
    /// The rows have other dimensions, or a value that cannot be used.
    /// </exception>
    public Points<double> Memberships(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(points, Dimensions, "the model");
        var context = ContextFor(points, threads, cancellationToken);
        var rows = MetricView.Of(points, Metric, context);
        if (rows.Count > 0)
            ColumnStatistics.Of(rows, context);
        return Memberships(rows, context);
    }

    /// <summary>
    /// Checks the settings, and gives the rate at which memberships fall with <see cref="MetricView.Cost"/>.
    /// </summary>
    internal static double RateOf(Metric metric, double sharpness, double scale)
    {
        Require.Means(metric, "Soft k-means");
        Require.Positive(sharpness, "The sharpness");
        Require.Positive(scale, "The scale");
        var rate = sharpness / scale / (metric.Kind == MetricKind.Cosine ? 2 : 1);
        Require.Positive(rate, "The sharpness over the scale");
        return rate;
    }

    internal static new SoftModel Read(ModelReader reader)
    {
        var plain = KMeansModel.Read(reader);
        return new SoftModel(
            plain.Centroids, plain.Metric, plain.Names, reader.Number("sharpness"), reader.Number("scale"));
    }

    internal Points<double> Memberships(MetricView rows, FitContext context) =>
        SoftPass.Memberships(rows, rows.Beside(Centroids), rate, context);

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        writer.Number("sharpness", Sharpness);
        writer.Number("scale", Scale);
        WriteCentres(writer);
    }
}
