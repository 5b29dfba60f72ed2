using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Named centres and a metric: labels each row with its nearest centre.</summary>
public class KMeansModel : ClusteringModel
{
    internal const string Kind = "kmeans";

    // The centres, prepared for each kind of call when it is first made. Threads that race build equal copies.
    private NearestCentroids? nearest;
    private SingleRowSearch? single;
    private CostTable? table;
    private MetricView? view;
    private SparseCosts? sparse;

    /// <summary>Takes over checked centres, which nobody may change afterwards.</summary>
    internal KMeansModel(Points centres, Metric metric, IReadOnlyList<string>? names = null)
    {
        Centroids = centres;
        Metric = metric;
        Names = Array.AsReadOnly(
            names is null ? Array.ConvertAll(Numbering.Identity(centres.Count), CentroidSet.DefaultName) : [.. names]);
    }

    /// <summary>The centres, one row per cluster, in the precision of the rows that were fitted.</summary>
    /// <remarks>They are sparse if the fit read its rows so.</remarks>
    public Points Centroids { get; }

    /// <summary>Each centre's name: the one that it was supplied with, or centroid0, centroid1, ...</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>How distances are measured.</summary>
    public Metric Metric { get; }

    /// <inheritdoc/>
    public override int Dimensions => Centroids.Dimensions;

    /// <inheritdoc/>
    public override int ClusterCount => Centroids.Count;

    internal override bool HasCentres => true;

    internal override Points OwnCentres => Centroids;

    internal override IReadOnlyList<string> CentreNames => Names;

    /// <summary>The centres as <see cref="MetricView.Beside"/> takes them.</summary>
    internal virtual Points Targets => Centroids;

    /// <summary>Whether one row is searched through a <see cref="ByteFilter"/>, once such a search has run.</summary>
    internal bool IsFiltered => single?.IsFiltered == true;

    /// <summary>Centres have unit length under the dot product, so the largest product is the smallest angle.</summary>
    private protected virtual bool RanksByAngle => Metric.Kind == MetricKind.Dot;

    private MetricView View => view ??= MetricView.Of(Centroids, Metric, new FitContext(1));

    private CostTable Table => table ??= new CostTable(View);

    private SparseCosts Sparse =>
        sparse ??= SparseCosts.To(MetricView.AsStored(Centroids.ToSparse(), Metric, new FitContext(1)));

    /// <summary>
    /// A model of centres made anywhere. They are copied, and scaled to unit length under cosine and dot.
    /// </summary>
    public static KMeansModel FromCentroids(
        Points centroids, Metric metric = default, IReadOnlyList<string>? names = null)
    {
        Require.Rows(centroids);
        CentroidSet.RequireNames(names, centroids.Count);
        var centres = centroids.IsSparse && MetricView.TakesSparse(metric)
            ? CentroidSet.PrepareSparse(centroids, metric, centroids.IsSingle)
            : CentroidSet.Prepare(centroids, metric, centroids.IsSingle);
        return new KMeansModel(centres, metric, names);
    }

    /// <summary>Labels rows as Predict does, and measures their distances, inertia and cost.</summary>
    public Assignment Assign(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        var labels = Predict(points, threads, cancellationToken);
        var context = ContextFor(points, threads, cancellationToken);
        return IsSparseCall(points)
            ? Assignment.Measure(SparseView(points, context), Sparse.Rows.Points, labels, context, byRow: true)
            : Assignment.Measure(MetricView.OfQueries(points, Metric, context), Targets, labels, context, byRow: true);
    }

    /// <summary>The distance from each row to each centre, as rows x clusters.</summary>
    public Points<double> Distances(Points points, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireBatch(points, threads);
        var distances = Points.Allocate(points.Count, ClusterCount, single: false);
        Measure(points, distances, ContextFor(points, threads, cancellationToken));
        return (Points<double>)distances;
    }

    /// <summary>
    /// Writes the distance from each row to each centre into the caller's span. Up to 1,024 rows are measured on the
    /// calling thread, without allocating.
    /// </summary>
    /// <param name="points">The rows.</param>
    /// <param name="distances">Receives rows x clusters values. Any further entries are left alone.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">The rows cannot be used, or the span is too short.</exception>
    [OverloadResolutionPriority(-1)]
    public void Distances(
        Points points, Span<double> distances, int threads = 0, CancellationToken cancellationToken = default)
    {
        RequireBatch(points, threads);
        RequireRoom(distances.Length, (long)points.Count * ClusterCount, "distances");
        var done = 0;
        for (; points.Count <= MaxRowByRow && !points.IsSparse && !Centroids.IsSparse && done < points.Count; done++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (!TryMeasure(new Row(points, done), distances.Slice(done * ClusterCount, ClusterCount)))
                break;
        }
        if (done < points.Count)
            Measure(points, distances, ContextFor(points, threads, cancellationToken));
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
        if (IsSparseCall(points))
        {
            var labels = new int[points.Count];
            SparseSearch.Label(SparseView(points, context), Sparse, labels, context);
            return labels;
        }
        var rows = RanksByAngle
            ? MetricView.OfDirections(points, context)
            : MetricView.OfQueries(points, Metric, context);
        var dense = nearest ??= new NearestCentroids(rows.Beside(Centroids));
        return QuantizedElkanAssigner.TryLabel(rows, dense.Centres, context) ?? dense.Label(rows, context);
    }

    internal override bool TryRank(Row row, Span<int> clusters, Span<double> distances)
    {
        var seen = MetricView.See(row, RanksByAngle ? Metric.Cosine : Metric, stackalloc double[Globe.Dimensions]);
        var scale = seen.Scale;
        if (scale == 0 && RanksByAngle)
        {
            // A row of zeros has the product 0 with every centre.
            for (var i = 0; i < clusters.Length; i++)
                clusters[i] = i;
            distances.Clear();
            return true;
        }
        if (IsSparseCall(Centroids))
            return scale > 0 && RankSparse(row.Scaled(scale), clusters, distances);
        single ??= new SingleRowSearch(RanksByAngle ? MetricView.OfDirections(Centroids, new FitContext(1)) : View);
        if (!(scale > 0 && double.IsFinite(single.Find(seen, clusters, distances))))
            return false;
        for (var i = 0; i < distances.Length; i++)
            distances[i] = RanksByAngle ? MinusProduct(row, View[clusters[i]]) : View.ToDistance(distances[i]);
        return true;
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Text("kind", Kind);
        WriteCentres(writer);
    }

    private protected void WriteCentres(ModelWriter writer)
    {
        writer.Text("metric", Metric.ToSaved());
        writer.Texts("names", Names);
        writer.Points("centroids", Centroids);
    }

    /// <summary>Summed column by column, as <see cref="CostTable"/> does.</summary>
    private static double MinusProduct(Row x, Row y)
    {
        var sum = 0.0;
        for (var column = 0; column < x.Length; column++)
            sum -= x[column] * y[column];
        return sum;
    }

    /// <summary>Whether the rows and the centres are both read as sparse, since one of them is.</summary>
    private bool IsSparseCall(Points points) =>
        (points.IsSparse || Centroids.IsSparse) && MetricView.TakesSparse(Metric);

    private MetricView SparseView(Points points, FitContext context) =>
        MetricView.AsStored(points.ToSparse(), Metric, context);

    private bool RankSparse(Row row, Span<int> clusters, Span<double> distances)
    {
        SparseSearch.Rank(row, Sparse, clusters, distances);
        foreach (ref var distance in distances)
            distance = Sparse.Rows.ToDistance(distance);
        return true;
    }

    private void MeasureSparse(MetricView rows, Points distances, FitContext context)
    {
        var centres = Sparse;
        context.ForRanges(rows.Count, FitContext.RangeSize(8L * centres.Width), (first, end, _) =>
        {
            var scratch = new double[centres.Width];
            for (var row = first; row < end; row++)
            {
                ColumnStatistics.RequireUsable(rows.Points, row);
                centres.Distances(rows.Sparse(row), scratch);
                distances.WriteRow(row, scratch);
            }
        });
    }

    private protected virtual bool TryMeasure(Row row, Span<double> distances)
    {
        var seen = MetricView.See(row, Metric, stackalloc double[Globe.Dimensions]);
        if (!(seen.Scale > 0))
            return false;
        Table.Costs(seen, distances);
        var centres = View;
        foreach (ref var value in distances)
            value = centres.ToDistance(value);
        return true;
    }

    private void Measure(Points points, Span<double> distances, FitContext context) =>
        Points.Lend(distances, ClusterCount, target => Measure(points, target, context));

    private void Measure(Points points, Points distances, FitContext context)
    {
        if (IsSparseCall(points))
        {
            MeasureSparse(SparseView(points, context), distances, context);
            return;
        }
        points = MetricView.Dense(points, Metric);
        if (Metric.Kind != MetricKind.Precomputed)
            _ = Table;
        context.ForRanges(points.Count, FitContext.RangeSize((long)ClusterCount * Dimensions), (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                // The checks of a whole batch word the error, with the row's index.
                if (!TryMeasure(new Row(points, row), distances.Doubles(row)))
                    ColumnStatistics.Of(MetricView.OfQueries(points, Metric, context.Serial()), context.Serial());
            }
        });
    }
}
