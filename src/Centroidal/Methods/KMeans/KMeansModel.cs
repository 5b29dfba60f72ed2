namespace Centroidal;

/// <summary>Named centres and a metric: labels each row with its nearest centre.</summary>
public class KMeansModel : ClusteringModel
{
    internal const string Kind = "kmeans";

    private NearestCentroids? nearest;

    /// <summary>Takes over checked centres, which nobody may change afterwards.</summary>
    internal KMeansModel(Points centres, Metric metric, IReadOnlyList<string>? names = null)
    {
        Centroids = centres;
        Metric = metric;
        Names = Array.AsReadOnly(
            names is null ? Array.ConvertAll(Numbering.Identity(centres.Count), CentroidSet.DefaultName) : [.. names]);
    }

    /// <summary>The centres, one row per cluster, in the precision of the rows that were fitted.</summary>
    public Points Centroids { get; }

    /// <summary>Each centre's name: the one that it was supplied with, or centroid0, centroid1, ...</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>How distances are measured.</summary>
    public Metric Metric { get; }

    /// <inheritdoc/>
    public override int Dimensions => Centroids.Dimensions;

    /// <inheritdoc/>
    public override int ClusterCount => Centroids.Count;

    /// <summary>
    /// A model of centres made anywhere. They are copied, and scaled to unit length under cosine and dot.
    /// </summary>
    public static KMeansModel FromCentroids(
        Points centroids, Metric metric = default, IReadOnlyList<string>? names = null)
    {
        Require.Rows(centroids);
        CentroidSet.RequireNames(names, centroids.Count);
        return new KMeansModel(CentroidSet.Prepare(centroids, metric, centroids.IsSingle), metric, names);
    }

    /// <summary>
    /// Labels rows as <see cref="ClusteringModel.Predict"/> does, and measures their inertia and cost.
    /// </summary>
    public Assignment Assign(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(points, Dimensions, "the model");
        var context = new FitContext(threads, null, cancellationToken);
        return Assignment.Measure(MetricView.Of(points, Metric, context), Centroids, Label(points, context), context);
    }

    /// <summary>The distance from each row to each centre, as rows x clusters.</summary>
    public Points<double> Distances(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(points, Dimensions, "the model");
        var context = new FitContext(threads, null, cancellationToken);
        var rows = MetricView.Of(points, Metric, context);
        var table = new CostTable(rows.Beside(Centroids));
        var distances = Points.Allocate(points.Count, ClusterCount, single: false);
        context.ForRanges(points.Count, FitContext.RangeSize((long)ClusterCount * Dimensions), (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                ColumnStatistics.RequireUsable(points, row);
                table.Costs(rows[row], distances.Doubles(row));
                foreach (ref var value in distances.Doubles(row))
                    value = rows.ToDistance(value);
            }
        });
        return (Points<double>)distances;
    }

    /// <summary>Reads what <see cref="WriteCentres"/> wrote.</summary>
    internal static KMeansModel Read(ModelReader reader)
    {
        var (centres, metric) = (reader.Points("centroids"), Metric.Parse(reader.Text("metric")));
        var names = reader.Texts("names");
        CentroidSet.RequireUsable(centres, metric);
        CentroidSet.RequireNames(names, centres.Count);
        return new KMeansModel(centres, metric, names);
    }

    internal override int[] Label(Points points, FitContext context)
    {
        // Centres have unit length under the dot product, so the largest product is the smallest angle.
        var rows = Metric.Kind == MetricKind.Dot ? MetricView.OfDirections(points, context) : MetricView.Of(points, Metric, context);
        var dense = nearest ??= new NearestCentroids(rows.Beside(Centroids));
        return QuantizedElkanAssigner.TryLabel(rows, dense.Centres, context) ?? dense.Label(rows, context);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        WriteCentres(writer);
    }

    private protected void WriteCentres(ModelWriter writer)
    {
        writer.Text("metric", Metric.ToString());
        writer.Texts("names", Names);
        writer.Points("centroids", Centroids);
    }
}
