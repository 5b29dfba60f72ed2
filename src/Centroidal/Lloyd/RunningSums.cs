using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Keeps cluster sums in step with changing labels, reading only the rows that moved.</summary>
/// <remarks>
/// Rows are cut into stripes by shape alone, each with its own sums. When threads outnumber stripes they share a
/// stripe by cluster. Either way each sum sees its rows in order, so the bits do not depend on the threads.
/// </remarks>
internal sealed class RunningSums
{
    private const int MaxStripes = 32;
    private const int MaxStripeValues = 1 << 16;

    private readonly Space rows;
    private readonly Work work;
    private readonly ClusterSums[] stripes;
    private readonly int[] summed;

    public RunningSums(Space rows, int clusters, Work work)
    {
        (this.rows, this.work) = (rows, work);
        var affordable = Math.Min(rows.Count / (256L * clusters), MaxStripeValues / ((long)clusters * rows.Dimensions));
        stripes = new ClusterSums[Math.Clamp(affordable, 1, MaxStripes)];
        for (var i = 0; i < stripes.Length; i++)
            stripes[i] = new ClusterSums(clusters, rows.Dimensions);
        Total = stripes.Length == 1 ? stripes[0] : new ClusterSums(clusters, rows.Dimensions);
        summed = new int[rows.Count];
        summed.AsSpan().Fill(-1);
    }

    public ClusterSums Total { get; }

    /// <summary>Returns how many rows with weight changed label.</summary>
    public long Follow(int[] labels)
    {
        var isSmall = (long)rows.Count * rows.Dimensions < 1 << 14;
        var shares = isSmall ? 1 : Math.Min(Total.Count, Work.RangeCount(work.Threads, stripes.Length));
        var changed = work.Sum(stripes.Length * shares, 1, (task, _, _) => Follow(labels, task / shares, task % shares, shares));
        if (shares > 1)
            labels.CopyTo(summed, 0);
        if (stripes.Length > 1)
        {
            Total.Clear();
            foreach (var stripe in stripes)
                Total.Add(stripe);
        }
        return (long)changed;
    }

    [MethodImpl(Compile.Hot)]
    private int Follow(int[] labels, int stripe, int share, int shares)
    {
        var sums = stripes[stripe];
        int lowest = (int)((long)sums.Count * share / shares), owned = (int)((long)sums.Count * (share + 1) / shares) - lowest;
        int row = (int)((long)rows.Count * stripe / stripes.Length), end = (int)((long)rows.Count * (stripe + 1) / stripes.Length);
        var changed = 0;
        for (; row < end; row++)
        {
            if (labels[row] == summed[row] && (row += Scan.CommonLength(labels, summed, row, end)) == end)
                break;
            var weight = rows.Points.Weight(row);
            changed += weight > 0 ? 1 : 0;
            if ((uint)(summed[row] - lowest) < (uint)owned)
                sums.Add(summed[row], rows[row], -weight);
            if ((uint)(labels[row] - lowest) < (uint)owned)
                sums.Add(labels[row], rows[row], weight);
            if (shares == 1)
                summed[row] = labels[row];
        }
        return share == 0 ? changed : 0;
    }
}
