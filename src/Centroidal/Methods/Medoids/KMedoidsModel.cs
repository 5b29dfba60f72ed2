namespace Centroidal;

/// <summary>
/// Medoids and a metric: labels each row with its nearest. The centroids are rows of the data, unchanged.
/// </summary>
public sealed class KMedoidsModel : KMeansModel
{
    internal new const string Kind = "medoids";

    internal KMedoidsModel(Points medoids, Metric metric, IReadOnlyList<string>? names = null)
        : base(medoids, metric, names)
    {
    }

    /// <summary>Medoids keep their lengths, so the products themselves are compared.</summary>
    private protected override bool RanksByAngle => false;

    internal static new KMedoidsModel Read(ModelReader reader)
    {
        var (medoids, metric, names) =
            (reader.Points("centroids"), Metric.Parse(reader.Text("metric")), reader.Texts("names"));
        // Unlike a centre of k-means, a medoid needs no direction under the dot product.
        CentroidSet.RequireUsable(medoids, metric.Kind == MetricKind.Dot ? Metric.Euclidean : metric);
        CentroidSet.RequireNames(names, medoids.Count);
        return new KMedoidsModel(medoids, metric, names);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        WriteCentres(writer);
    }
}
