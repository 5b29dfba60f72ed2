using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Keeps copies of the rows of highest rank above 0, and the earlier row among equals. The order of the offers does not
/// matter, so the selections of separate batches or shards merge by offering one's <see cref="Best"/> to the other.
/// </summary>
/// <remarks>
/// Rows are gathered until there are twice the capacity, and then sorted and cut back. A priority queue would have to
/// be compiled just in time, which takes longer than a small fit.
/// </remarks>
internal sealed class TopK(int capacity, double floor = 0)
{
    private readonly List<RankedRow> kept = [];

    /// <summary>A rank below this cannot enter.</summary>
    public double Floor { get; private set; } = Math.Max(floor, double.Epsilon);

    public void Offer(RankedRow row)
    {
        if (!(row.Rank >= Floor))
            return;
        kept.Add(row);
        if (kept.Count >= 2L * capacity)
            Trim();
    }

    /// <summary>Offers a batch's rows with weight by their cost, for <see cref="LloydPass.Farthest"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public void OfferByCost(MetricView rows, long firstRow, int[] labels, double[] costs)
    {
        for (var row = 0; row < rows.Count; row++)
        {
            if (!(costs[row] >= Floor && rows.Points.Weight(row) > 0))
                continue;
            var far = new FarRow(new double[rows.Dimensions], rows.Points.Weight(row), labels[row], costs[row]);
            rows[row].CopyTo(far.Values);
            Offer(new RankedRow(firstRow + row, costs[row], far));
        }
    }

    /// <summary>The rows kept, best first.</summary>
    public RankedRow[] Best()
    {
        Trim();
        return [.. kept];
    }

    /// <inheritdoc cref="Best"/>
    public FarRow[] Rows() => Array.ConvertAll(Best(), ranked => ranked.Row);

    private void Trim()
    {
        kept.Sort((a, b) => a.Rank != b.Rank ? b.Rank.CompareTo(a.Rank) : a.Index.CompareTo(b.Index));
        if (kept.Count < capacity)
            return;
        kept.RemoveRange(capacity, kept.Count - capacity);
        Floor = kept[^1].Rank;
    }
}

/// <summary>A row with its index among all rows, and its rank.</summary>
internal sealed record RankedRow(long Index, double Rank, FarRow Row);
