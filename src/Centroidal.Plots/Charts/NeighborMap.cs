using ScottPlot;

namespace Centroidal.Plots;

/// <summary>
/// Places for a sample of the rows that keep neighbours together, for when principal components would show a blur. The
/// clusters' means are laid out first, and each row starts at its own cluster, so that a cluster stays in one piece
/// unless its rows have no neighbours in common.
/// </summary>
internal sealed class NeighborMap
{
    // Two components serve for fewer clusters or dimensions than these, or if they hold this much of the variance.
    private const int FewestClusters = 6, FewestDimensions = 4;
    private const double EnoughVariance = 0.6;

    // The search for neighbours takes rows x rows x dimensions multiplications.
    private const double SearchWork = 2.5e10;
    private const int FewestRows = 1500, MostRows = ScatterLayer.MostMarkers, FewestOfCluster = 10;

    private const int RowNeighbours = 12, MeanNeighbours = 6;
    private const double PullBetweenClusters = 0.25, Side = 20;

    private readonly int[] labels;

    /// <param name="rows">All the rows, as the metric sees them.</param>
    /// <param name="clusters">Each row's cluster, or -1.</param>
    /// <param name="clusterCount">The number of clusters.</param>
    /// <param name="projected">Each row's place on two principal components.</param>
    /// <param name="context">Threads and cancellation.</param>
    public NeighborMap(MetricView rows, int[] clusters, int clusterCount, Coordinates[] projected, FitContext context)
    {
        var size = (int)Math.Clamp(Math.Sqrt(SearchWork / rows.Points.ValuesPerRow), FewestRows, MostRows);
        Rows = Sample(clusters, clusterCount, size);
        labels = Array.ConvertAll(Rows, row => clusters[row]);
        var sample = MetricView.AsStored(rows.TakeCentres(Rows), Metric.Euclidean, context);
        var x = Axis.Around("", projected.Select(place => place.X));
        var y = Axis.Around("", projected.Select(place => place.Y));
        Places = Array.ConvertAll(Rows, row =>
            new Coordinates(Side * (projected[row].X - x.Low) / x.Span, Side * (projected[row].Y - y.Low) / y.Span));

        var members = new Membership(labels, clusterCount);
        var homes = Array.ConvertAll(Numbering.Identity(clusterCount), cluster => Densest(members[cluster]));
        var means = sample.Beside(ClusterMeans.Of(sample.Points, labels, clusterCount, context));
        NeighborLayout.Settle(homes, means, MeanNeighbours, (_, _) => 1, context);
        var random = new SeededRandom(0);
        for (var i = 0; i < Places.Length; i++)
        {
            // Noise starts beside the nearest mean.
            var home = homes[labels[i] >= 0
                ? labels[i]
                : Enumerable.Range(0, clusterCount).MinBy(cluster =>
                    sample.IsSparse ? sample.SparseCost(i, means, cluster) : sample.Cost(i, means, cluster))];
            Places[i] = new Coordinates(home.X + random.NextDouble(), home.Y + random.NextDouble());
        }
        NeighborLayout.Settle(
            Places, sample, RowNeighbours, (a, b) => labels[a] == labels[b] ? 1 : PullBetweenClusters, context);
        Homes = Array.ConvertAll(Numbering.Identity(clusterCount), cluster => Densest(members[cluster]));
    }

    /// <summary>The rows that are drawn, in order.</summary>
    public int[] Rows { get; }

    /// <summary>The place of each of those.</summary>
    public Coordinates[] Places { get; }

    /// <summary>Where each cluster's rows lie thickest.</summary>
    public Coordinates[] Homes { get; }

    /// <summary>Whether such a map shows more than two components with this share of the variance do.</summary>
    public static bool Suits(int clusterCount, int dimensions, double share) =>
        clusterCount >= FewestClusters && dimensions >= FewestDimensions && share < EnoughVariance;

    /// <summary>A few random rows of each cluster, however small, and then random rows of any.</summary>
    private static int[] Sample(int[] clusters, int clusterCount, int size)
    {
        var (counts, fewest) = (new int[clusterCount + 1], Math.Clamp(size / clusterCount / 2, 1, FewestOfCluster));
        var isAssured = Shuffled.Rows(clusters.Length).ToLookup(row => counts[clusters[row] + 1]++ < fewest);
        return [.. isAssured[true].Concat(isAssured[false]).Take(size).Order()];
    }

    /// <summary>The place, among some of these rows' own, with the highest summed similarity to the others.</summary>
    private Coordinates Densest(ReadOnlySpan<int> members)
    {
        const int Tried = 200;
        var stride = Math.Max(1, members.Length / Tried);
        Coordinates[] places = [.. members.ToArray().Where((_, i) => i % stride == 0).Select(i => Places[i])];
        return places.Length == 0
            ? Places[0]
            : places.MaxBy(place => places.Sum(other => 1 / (1 + place.DistanceSquared(other))));
    }
}
