using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Starts clusters from single columns. Among short sparse rows, such as titles, a good cluster is mostly the rows that
/// share one common column, and one grown from a row seldom finds that. So each column is tried as a centre that holds
/// only the column's mean value v, or its sign under cosine. A row x lies |x|^2 - v (2 x_j - v) from it.
/// </summary>
internal sealed class ColumnClusters
{
    private readonly MetricView rows;
    private readonly SparsePartition partition;

    // Each column's v, or 0 once it has started a cluster.
    private readonly double[] centres;

    [MethodImpl(Compile.Hot)]
    public ColumnClusters(MetricView rows, SparsePartition partition)
    {
        (this.rows, this.partition, centres) = (rows, partition, new double[rows.Dimensions]);
        var weights = new double[rows.Dimensions];
        for (var item = 0; item < partition.Items.Length; item++)
        {
            var row = rows.Sparse(partition.Items[item]);
            for (var i = 0; i < row.Length; i++)
            {
                centres[row.Columns[i]] += partition.ItemWeights[item] * row.Values[i];
                weights[row.Columns[i]] += row.Values[i] == 0 ? 0 : partition.ItemWeights[item];
            }
        }
        for (var column = 0; column < centres.Length; column++)
        {
            centres[column] = rows.Metric.Kind == MetricKind.Cosine || weights[column] == 0
                ? Math.Sign(centres[column])
                : centres[column] / weights[column];
        }
    }

    /// <summary>
    /// Fills the first of these empty clusters from the columns that would save most, and returns how many.
    /// </summary>
    public int Start(ReadOnlySpan<int> clusters)
    {
        var savings = new double[centres.Length];
        ForEachSaving((item, column, saving) => savings[column] += partition.ItemWeights[item] * saving);
        var useful = Array.FindAll(Numbering.Identity(savings.Length), column => savings[column] > 0);
        // As floats, so that rounding seldom chooses between equal savings.
        var most = savings.Max();
        var ranked = Numbering.Descending(Array.ConvertAll(useful, column => (double)(float)(savings[column] / most)));
        var chosen = new Dictionary<int, int>();
        for (var i = 0; i < Math.Min(clusters.Length, ranked.Length); i++)
            chosen[useful[ranked[i]]] = clusters[i];
        ForEachSaving((item, column, _) =>
        {
            if (chosen.TryGetValue(column, out var cluster) && partition.Size(partition.Labels[item]) > 1
                && partition.Labels[item] != cluster)
            {
                partition.Move(item, cluster);
            }
        });
        foreach (var column in chosen.Keys)
            centres[column] = 0;
        return chosen.Count;
    }

    /// <summary>Reports each item and column whose centre is cheaper than the item's cluster, and by what.</summary>
    [MethodImpl(Compile.Hot)]
    private void ForEachSaving(Action<int, int, double> report)
    {
        for (var item = 0; item < partition.Items.Length; item++)
        {
            var row = rows.Sparse(partition.Items[item]);
            var slack = (partition.Costs[item] * (1 - 1e-9)) - SparseExact.SquaredLength(row);
            for (var i = 0; i < row.Length; i++)
            {
                var centre = centres[row.Columns[i]];
                if (slack + (centre * ((2 * row.Values[i]) - centre)) is var saving and > 0 && centre != 0)
                    report(item, row.Columns[i], saving);
            }
        }
    }
}
