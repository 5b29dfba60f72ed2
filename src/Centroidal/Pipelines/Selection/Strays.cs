namespace Centroidal;

/// <summary>
/// Clusters too small to be groups of their own. A method spends a centre on so few rows only when they lie far from
/// the rest, and that cut alone can have a silhouette near 1.
/// </summary>
/// <param name="rowCount">The number of rows in all, even if a sample of them was clustered.</param>
internal sealed class Strays(int rowCount)
{
    /// <summary>
    /// For each cluster, whether it is stray: with n rows, smaller than both max(2, sqrt(n) / 3) and a fifth of the
    /// mean cluster. A cluster's size is its weight divided by that of the mean row.
    /// </summary>
    public bool[] Clusters(Points points, ClusteringResult result)
    {
        var (labels, weights) = (result.LabelArray, new double[result.ClusterCount]);
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0)
                weights[labels[row]] += points.Weight(row);
        }
        var size = Math.Min(Math.Max(2, Math.Sqrt(rowCount) / 3), rowCount / (5.0 * weights.Length));
        var least = size * Total.Of(weights) / rowCount;
        return Array.ConvertAll(weights, weight => weight < least);
    }

    /// <summary>The rows with weight in the stray clusters.</summary>
    public int[] Rows(Points points, ClusteringResult result)
    {
        var (isStray, labels) = (Clusters(points, result), result.LabelArray);
        return isStray.AsSpan().Contains(true)
            ? Array.FindAll(RowBuffer.RowsWithWeight(points), row => labels[row] >= 0 && isStray[labels[row]])
            : [];
    }
}
