using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>The scores that measure any labelling by Euclidean distances to and between its clusters' means.</summary>
public sealed class Dispersion
{
    private readonly int[] clusters;

    private Dispersion(Points points, Grouping grouping, NoiseRule noise, FitContext context)
    {
        var weights = grouping.Weights(points);
        var filled = Array.FindAll(Numbering.Identity(weights.Length), group => weights[group] > 0);
        if (filled.Length == 0)
            throw Grouping.NothingLeft();
        (clusters, Noise, NoiseCount) = (grouping.Labels, noise, grouping.NoiseCount);
        Centroids = ClusterMeans.Of(points, grouping.Groups, grouping.Count, context);

        var members = new Membership(grouping.Groups, grouping.Count);
        double[] squares = new double[filled.Length], radii = new double[filled.Length];
        var means = Centroids.Take(filled).Reweighted(Array.ConvertAll(filled, group => weights[group]));
        var rows = MetricView.AsStored(points, Metric.Euclidean, context);
        var known = rows.IsSparse ? SparseCosts.ToOwn(rows, rows.Beside(Centroids), grouping.Groups, context) : null;
        context.For(
            filled.Length, (i, _) => (squares[i], radii[i]) = Scatter(points, members[filled[i]], means, i, known));
        Inertia = Total.Of(squares);

        var view = rows.Beside(means);
        var between = ColumnStatistics.Of(view, context);
        var freedom = (between.Weight / FrequencyWeights.Unit(points)) - filled.Length;
        if (filled.Length < 2 || freedom < 1e-9 * filled.Length)
            return;
        var betweenSquares = between.MeanVariance * points.Dimensions * between.Weight;
        CalinskiHarabasz = Inertia == 0 ? 1 : betweenSquares / Inertia * freedom / (filled.Length - 1);
        var sparse = view.IsSparse ? SparseCosts.To(view) : null;
        DaviesBouldin = context.Sum(filled.Length, 16, (first, end, _) =>
            WorstOverlaps(view, sparse, radii, first, end)) / filled.Length;
    }

    /// <summary>The distinct labels that were scored, in rising order.</summary>
    public ImmutableArray<int> Clusters => ImmutableCollectionsMarshal.AsImmutableArray(clusters);

    /// <summary>The weighted mean of each of the <see cref="Clusters"/>.</summary>
    public Points Centroids { get; }

    /// <summary>The sum of weight x squared distance from each row to its cluster's mean.</summary>
    public double Inertia { get; }

    /// <summary>
    /// The variance between clusters over the variance within them; higher is better. It is 1, as in scikit-learn,
    /// when there is none within. Null unless there are from 2 to n - 1 clusters.
    /// </summary>
    public double? CalinskiHarabasz { get; }

    /// <summary>
    /// The mean, over clusters, of the worst ratio of two clusters' radii to the distance between them; lower is
    /// better. Null unless there are from 2 to n - 1 clusters.
    /// </summary>
    public double? DaviesBouldin { get; }

    /// <summary>How the rows labelled -1 were treated.</summary>
    public NoiseRule Noise { get; }

    /// <summary>The number of such rows.</summary>
    public int NoiseCount { get; }

    /// <summary>Scores a labelling made anywhere.</summary>
    /// <param name="points">The rows.</param>
    /// <param name="labels">Each row's cluster, as any integer; -1 is noise.</param>
    /// <param name="noise">How to treat noise.</param>
    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ClusteringException">
    /// The counts differ, a value cannot be used, or no rows are left.
    /// </exception>
    public static Dispersion Of(
        Points points, IReadOnlyList<int> labels, NoiseRule noise = default, int threads = 0,
        CancellationToken cancellationToken = default)
    {
        Require.Rows(points);
        var context = new FitContext(threads, null, cancellationToken);
        var grouping = new Grouping(labels, points.Count, noise);
        ColumnStatistics.ForDistances(MetricView.AsStored(points, Metric.Euclidean, context), context);
        return new Dispersion(points, grouping, noise, context);
    }

    /// <summary>The same for rows whose values have been checked.</summary>
    internal static Dispersion Of(Points points, Grouping grouping, NoiseRule noise, FitContext context) =>
        new(points, grouping, noise, context);

    [MethodImpl(Compile.Hot)]
    private static (double Squares, double Radius) Scatter(
        Points points, ReadOnlySpan<int> rows, Points means, int cluster, double[]? known)
    {
        double squares = 0, distances = 0;
        foreach (var row in rows)
        {
            var squared = known?[row] ?? Exact.SquaredDistance(new Row(points, row), new Row(means, cluster));
            squares += points.Weight(row) * squared;
            distances += points.Weight(row) * Math.Sqrt(squared);
        }
        return (squares, distances / means.Weight(cluster));
    }

    // Clusters with the same mean are not compared, as in scikit-learn.
    [MethodImpl(Compile.Hot)]
    private static double WorstOverlaps(MetricView means, SparseCosts? sparse, double[] radii, int first, int end)
    {
        var (total, distances) = (0.0, new double[sparse?.Width ?? 0]);
        for (var cluster = first; cluster < end; cluster++)
        {
            var worst = 0.0;
            sparse?.Distances(means.Sparse(cluster), distances);
            for (var other = 0; other < means.Count; other++)
            {
                var distance = sparse is null ? means.Distance(cluster, means, other) : distances[other];
                worst = distance > 0 ? Math.Max(worst, (radii[cluster] + radii[other]) / distance) : worst;
            }
            total += worst;
        }
        return total;
    }
}
