using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Labels rows with their exact nearest centre by measuring every pair, in any metric. Thread-safe.</summary>
internal sealed class NearestCentres
{
    private readonly Panel? panel;
    private readonly CostTable? table;

    /// <param name="centres">Checked centres, which must not change afterwards.</param>
    /// <param name="frame">A frame that suits the rows; by default one that suits the centres.</param>
    public NearestCentres(Space centres, Frame? frame = null)
    {
        Centres = centres;
        if (centres.IsEuclidean)
            panel = new Panel(frame ?? new Frame(centres), centres);
        else
            table = new CostTable(centres);
    }

    public Space Centres { get; }

    /// <summary>The weighted sum of each labelled row's <see cref="Space.Cost"/> to its centre.</summary>
    public static double TotalCost(Space rows, Space centres, int[] labels, Work work) => work.Sum(
        rows.Count, Work.RangeSize(rows.Dimensions), (first, end, _) => TotalCost(rows, centres, labels, first, end));

    /// <summary>Each row's unweighted <see cref="Space.Cost"/> to its centre.</summary>
    public static double[] Costs(Space rows, Space centres, int[] labels, Work work)
    {
        var costs = new double[rows.Count];
        work.ForRanges(rows.Count, Work.RangeSize(rows.Dimensions), [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            for (var row = first; row < end; row++)
                costs[row] = labels[row] < 0 ? 0 : rows.Cost(row, centres, labels[row]);
        });
        return costs;
    }

    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    public int[] Label(Space rows, Work work)
    {
        var labels = new int[rows.Count];
        Label(rows, labels, work);
        return labels;
    }

    /// <inheritdoc cref="Label(Space, Work)"/>
    public void Label(Space rows, int[] labels, Work work)
    {
        var searches = new TileSearch?[work.Threads];
        var size = Work.RangeSize((long)Centres.Count * rows.Dimensions / 8);
        work.ForRanges(rows.Count, size, (first, end, worker) =>
        {
            if (panel is null)
                LabelByTable(rows, first, end, labels);
            else
                LabelByTiles(rows, first, end, labels, searches[worker] ??= new TileSearch(panel.Frame, panel.Count));
        });
    }

    [MethodImpl(Compile.Hot)]
    private static double TotalCost(Space rows, Space centres, int[] labels, int first, int end)
    {
        var total = 0.0;
        for (var row = first; row < end; row++)
        {
            if (labels[row] >= 0)
                total += rows.Points.Weight(row) * rows.Cost(row, centres, labels[row]);
        }
        return total;
    }

    [MethodImpl(Compile.Hot)]
    private void LabelByTiles(Space rows, int first, int end, int[] labels, TileSearch search)
    {
        Span<int> indices = stackalloc int[Tile.Width];
        for (; first < end; first += Tile.Width)
        {
            var count = Math.Min(Tile.Width, end - first);
            for (var i = 0; i < count; i++)
                indices[i] = first + i;
            search.Find(rows, indices[..count], Centres, panel!, panel!.All);
            search.Nearest.CopyTo(labels.AsSpan(first));
        }
    }

    [MethodImpl(Compile.Hot)]
    private void LabelByTable(Space rows, int first, int end, int[] labels)
    {
        var costs = new double[table!.Count];
        for (var row = first; row < end; row++)
        {
            table.Costs(rows[row], costs);
            var nearest = 0;
            for (var centre = 1; centre < costs.Length; centre++)
            {
                if (costs[centre] < costs[nearest])
                    nearest = centre;
            }
            labels[row] = nearest;
            if (Math.Abs(costs[nearest]) < ColumnStatistics.Limit)
                continue;
            ColumnStatistics.RequireUsable(rows.Points, row);
            if (!double.IsFinite(costs[nearest]))
                throw ClusteringException.AtRow(row, $"is too far from every centre to measure by {rows.Metric}. Rescale the data.");
        }
    }
}
