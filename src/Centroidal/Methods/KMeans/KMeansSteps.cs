namespace Centroidal;

/// <summary>The single steps of Euclidean k-means, for learning it or building on it.</summary>
public static class KMeansSteps
{
    /// <summary>The straight-line distance between two rows.</summary>
    public static double Distance(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Points first = OneRow(x), second = OneRow(y);
        Require.Dimensions(first, y.Length, "the other row");
        return Math.Sqrt(Exact.PlainSquaredDistance(new Row(first, 0), new Row(second, 0)));
    }

    /// <summary>The index of the centre nearest to a row; ties go to the lowest.</summary>
    public static int Nearest(ReadOnlySpan<double> row, Points centroids) => Assign(OneRow(row), centroids)[0];

    /// <summary>The index of each row's nearest centre.</summary>
    public static int[] Assign(Points points, Points centroids) => KMeansModel.FromCentroids(centroids).Predict(points);

    /// <summary>Chooses k distinct rows as starting centres, by greedy k-means++.</summary>
    /// <exception cref="ClusteringException">A value cannot be used, or too few rows are distinct.</exception>
    public static Points PlusPlus(
        Points points, int clusterCount, int seed = 0, int threads = 0, CancellationToken cancellationToken = default)
    {
        Require.AtLeast(clusterCount, 1, "The number of clusters");
        Require.Rows(points);
        var context = new FitContext(threads, null, cancellationToken);
        var rows = MetricView.AsStored(points, Metric.Euclidean, context);
        ColumnStatistics.ForDistances(rows, context);
        DistinctRows.RequireEnough(rows, clusterCount);
        return rows.TakeCentres(KMeansPlusPlus.Choose(rows, clusterCount, new SeededRandom(seed).Fork(), context));
    }

    /// <summary>The weighted mean of the rows.</summary>
    public static double[] Mean(Points points)
    {
        Require.Rows(points);
        // Rows taken from a larger set may all have the weight 0.
        if (!points.Weights.IsEmpty)
            Require.Weights(points.Weights, points.Count);
        return Update(points, new int[points.Count], Points.Allocate(1, points.Dimensions, single: false)).GetRow(0);
    }

    /// <summary>
    /// New centres: the weighted mean of each cluster's rows. A centre without rows stays where it is.
    /// </summary>
    public static Points Update(Points points, IReadOnlyList<int> labels, Points centroids)
    {
        Require.Rows(centroids);
        Require.Dimensions(points, centroids.Dimensions, "the centres");
        ArgumentNullException.ThrowIfNull(labels);
        Require.OnePerRow(labels.Count, points.Count, "labels");
        for (var row = 0; row < points.Count; row++)
        {
            ColumnStatistics.RequireUsable(points, row);
            if (labels[row] < -1 || labels[row] >= centroids.Count)
            {
                throw new ClusteringException(DiagnosticCode.InvalidLabel,
                    $"{new RowIndex(row)} has the label {labels[row]}. " +
                    $"Use 0 to {centroids.Count - 1}, or -1 for none.");
            }
        }
        // A row of weight 0 affects nothing.
        int[] counted = [.. labels.Select((label, row) => points.Weight(row) > 0 ? label : -1)];
        return ClusterMeans.Overwrite(centroids.Copy(centroids.IsSingle), points, counted, new FitContext(1));
    }

    private static Points<double> OneRow(ReadOnlySpan<double> values)
    {
        var row = Points.Wrap(values.ToArray(), values.Length);
        ColumnStatistics.RequireUsable(row, 0);
        return row;
    }
}
