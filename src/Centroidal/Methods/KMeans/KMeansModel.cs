namespace Centroidal;

/// <summary>Named centres and a metric: labels each row with its nearest centre.</summary>
public class KMeansModel : ClusteringModel
{
    internal const string Kind = "kmeans";

    private NearestCentres? nearest;

    /// <summary>Takes over checked centres, which nobody may change afterwards.</summary>
    internal KMeansModel(Points centres, Metric metric, IReadOnlyList<string>? names = null)
    {
        Centroids = centres;
        Metric = metric;
        Names = Array.AsReadOnly(
            names is null ? Array.ConvertAll(Numbering.Identity(centres.Count), CentreSet.DefaultName) : [.. names]);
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
        CentreSet.RequireNames(names, centroids.Count);
        return new KMeansModel(CentreSet.Prepare(centroids, metric, centroids.IsSingle), metric, names);
    }

    /// <summary>
    /// Labels rows as <see cref="ClusteringModel.Predict"/> does, and measures their inertia and cost.
    /// </summary>
    public Assignment Assign(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(points, Dimensions, "the model");
        var work = new Work(threads, null, cancellationToken);
        return Assignment.Measure(Space.Of(points, Metric, work), Centroids, Label(points, work), work);
    }

    /// <summary>The distance from each row to each centre, as rows x clusters.</summary>
    public Points<double> Distances(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.Dimensions(points, Dimensions, "the model");
        var work = new Work(threads, null, cancellationToken);
        var rows = Space.Of(points, Metric, work);
        var table = new CostTable(rows.Beside(Centroids));
        var distances = Points.Allocate(points.Count, ClusterCount, single: false);
        work.ForRanges(points.Count, Work.RangeSize((long)ClusterCount * Dimensions), (first, end, _) =>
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
        CentreSet.RequireUsable(centres, metric);
        CentreSet.RequireNames(names, centres.Count);
        return new KMeansModel(centres, metric, names);
    }

    internal override int[] Label(Points points, Work work)
    {
        // Centres have unit length under the dot product, so the largest product is the smallest angle.
        var rows = Metric.Kind == MetricKind.Dot ? Space.OfDirections(points, work) : Space.Of(points, Metric, work);
        var dense = nearest ??= new NearestCentres(rows.Beside(Centroids));
        return CentreBoundsAssigner.TryLabel(rows, dense.Centres, work) ?? dense.Label(rows, work);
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
