namespace Centroidal;

/// <summary>
/// Keeps the rows of highest rank above 0, and the earlier among equals. The order of the offers does not matter, so
/// rankings of separate pieces merge by offering one's <see cref="Best"/> to the other.
/// </summary>
internal sealed class TopK(int capacity)
{
    private readonly PriorityQueue<RankedRow, (double Rank, long MinusIndex)> kept = new();

    /// <summary>A rank below this cannot enter.</summary>
    public double Floor { get; private set; } = double.Epsilon;

    public void Offer(RankedRow row)
    {
        if (!(row.Rank >= Floor))
            return;
        kept.Enqueue(row, (row.Rank, -row.Index));
        if (kept.Count > capacity)
            kept.Dequeue();
        if (kept.Count == capacity)
            Floor = kept.Peek().Rank;
    }

    /// <summary>Offers one row of a piece, and copies it only if it may enter.</summary>
    public void Offer(MetricView rows, int row, long index, double rank, int cluster, double cost)
    {
        if (!(rank >= Floor))
            return;
        var values = new double[rows.Dimensions];
        rows[row].CopyTo(values);
        Offer(new RankedRow(index, rank, new FarRow(values, rows.Points.Weight(row), cluster, cost)));
    }

    /// <summary>Offers a piece's rows with weight by their cost, for <see cref="LloydPass.Farthest"/>.</summary>
    public void OfferByCost(MetricView rows, long firstRow, int[] labels, double[] costs)
    {
        for (var row = 0; row < rows.Count; row++)
        {
            if (costs[row] >= Floor && rows.Points.Weight(row) > 0)
                Offer(rows, row, firstRow + row, costs[row], labels[row], costs[row]);
        }
    }

    /// <summary>The rows kept, best first.</summary>
    public RankedRow[] Best() =>
        [.. kept.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => item.Element)];

    /// <inheritdoc cref="Best"/>
    public FarRow[] Rows() => Array.ConvertAll(Best(), ranked => ranked.Row);
}

/// <summary>A row with its index among all rows, and its rank.</summary>
internal sealed record RankedRow(long Index, double Rank, FarRow Row);
