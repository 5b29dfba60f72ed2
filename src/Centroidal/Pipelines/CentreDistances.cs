namespace Centroidal;

/// <summary>
/// How far each row lies from its own cluster's centre, or from its mean if the method has no centres. Under cosine
/// and dot, only directions count. Where only distances are known, a medoid stands in for the mean.
/// </summary>
internal sealed class CentreDistances
{
    private readonly Membership members;
    private readonly double[] distances;

    public CentreDistances(Points points, Metric metric, ClusteringResult result, FitContext context)
    {
        var byDirection = metric.Kind is MetricKind.Cosine or MetricKind.Dot;
        (members, distances) = (new Membership(result.LabelArray, result.ClusterCount), new double[points.Count]);
        if (points.IsSparse && MetricView.TakesSparse(metric) && result.Model?.OwnCentres is { IsSparse: true } sparse)
        {
            Rows = MetricView.AsStored(points, metric, context);
            var costs = SparseCosts.ToOwn(Rows, Rows.Beside(sparse), result.LabelArray, context);
            distances = Array.ConvertAll(costs, Rows.ToDistance);
            return;
        }
        Rows = byDirection ? MetricView.OfDirections(points, context) : MetricView.Of(points, metric, context);
        var (labels, count) = (result.LabelArray, result.ClusterCount);
        var own = (result.Model as KMeansModel)?.Targets ?? result.Model?.OwnCentres ?? metric switch
        {
            { IsPairwise: true } => ClusterMiddles.Medoids(Rows, labels, count, context).Points,
            { IsOnColumns: true } => ClusterMeans.Of(points, labels, count, context),
            _ => ClusterMiddles.Means(points, metric, labels, count, context),
        };
        var centres = byDirection ? MetricView.OfDirections(own, context) : Rows.Beside(own);
        context.ForRanges(points.Count, FitContext.RangeSize(points.Dimensions), (first, end, _) =>
        {
            for (var row = first; row < end; row++)
            {
                distances[row] = result.LabelArray[row] is >= 0 and var cluster
                    ? Rows.Distance(row, centres, cluster)
                    : double.NaN;
            }
        });
    }

    /// <summary>The rows as they were measured.</summary>
    public MetricView Rows { get; }

    /// <summary>A row's distance, or NaN if it is in no cluster.</summary>
    public double this[int row] => distances[row];

    /// <summary>A cluster's rows that have weight.</summary>
    public IEnumerable<int> NearestFirst(int cluster) =>
        members[cluster].ToArray().Where(row => Rows.Points.Weight(row) > 0).OrderBy(row => distances[row]);
}
