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

    /// <summary>
    /// Under the precomputed metric, each medoid's index in the table, and so its column in a new row.
    /// </summary>
    internal int[]? TableRows { get; init; }

    internal override Points Targets => TableRows is null ? Centroids : DistanceTable.Indices(TableRows);

    /// <summary>Medoids keep their lengths, so the products themselves are compared.</summary>
    private protected override bool RanksByAngle => false;

    internal static new KMedoidsModel Read(ModelReader reader)
    {
        var (medoids, metric, names) =
            (reader.Points("centroids"), Metric.Parse(reader.Text("metric")), reader.Texts("names"));
        // Unlike a centre of k-means, a medoid needs no direction under the dot product.
        CentroidSet.RequireUsable(medoids, metric.Kind is MetricKind.Dot or MetricKind.Precomputed ? default : metric);
        CentroidSet.RequireNames(names, medoids.Count);
        var rows = metric.Kind == MetricKind.Precomputed ? reader.Integers("tableRows") : null;
        if (rows is not null && (rows.Length != medoids.Count || rows.Any(row => (uint)row >= medoids.Dimensions)))
            throw reader.Damaged("does not have a row of its table for each medoid");
        return new KMedoidsModel(medoids, metric, names) { TableRows = rows };
    }

    internal override int[] Label(Points points, FitContext context)
    {
        if (TableRows is null)
            return base.Label(points, context);
        var rows = MetricView.OfQueries(points, Metric, context);
        return new NearestCentroids(rows.Beside(Targets)).Label(rows, context);
    }

    internal override bool TryRank(Row row, Span<int> clusters, Span<double> distances)
    {
        if (TableRows is null)
            return base.TryRank(row, clusters, distances);
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], ClusterCount + clusters.Length);
        Span<double> all = scratch.Values[..ClusterCount], least = scratch.Values[ClusterCount..];
        if (!TryMeasure(row, all))
            return false;
        var ranking = new Ranking(clusters, least);
        ranking.OfferAll(all);
        ranking.Sort();
        least[..distances.Length].CopyTo(distances);
        return true;
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        WriteCentres(writer);
        if (TableRows is not null)
            writer.Integers("tableRows", TableRows);
    }

    private protected override bool TryMeasure(Row row, Span<double> distances)
    {
        if (TableRows is null)
            return base.TryMeasure(row, distances);
        for (var medoid = 0; medoid < distances.Length; medoid++)
            distances[medoid] = Exact.PositivePart(row[TableRows[medoid]]);
        return DistanceTable.IsUsable(row);
    }
}
