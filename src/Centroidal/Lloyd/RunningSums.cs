using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>Keeps cluster sums in step with changing labels, reading only the rows that moved.</summary>
/// <remarks>
/// Rows are cut into stripes by shape alone, each with its own sums. When threads outnumber stripes they share a
/// stripe by cluster. Either way each sum sees its rows in order, so the bits do not depend on the threads.
/// </remarks>
internal sealed class RunningSums
{
    private const int Batch = 512;
    private const int MaxStripes = 32;
    private const int MaxStripeValues = 1 << 15;

    private readonly Space rows;
    private readonly Work work;
    private readonly ClusterSums[] stripes;
    private readonly AlignedBuffer<int> summed; // Each row's label as the sums have it; -1 at first.

    public RunningSums(Space rows, int clusters, Work work)
    {
        (this.rows, this.work) = (rows, work);
        var affordable = Math.Min(rows.Count / (256L * clusters), MaxStripeValues / ((long)clusters * rows.Dimensions));
        stripes = new ClusterSums[Math.Clamp(affordable, 1, MaxStripes)];
        for (var i = 0; i < stripes.Length; i++)
            stripes[i] = new ClusterSums(clusters, rows.Dimensions);
        Total = stripes.Length == 1 ? stripes[0] : new ClusterSums(clusters, rows.Dimensions);
        summed = new AlignedBuffer<int>(rows.Count);
        work.ForRanges(rows.Count, 1 << 16, (first, end, _) =>
            MemoryMarshal.AsBytes(summed.Span[first..end]).Fill(0xFF));
    }

    public ClusterSums Total { get; }

    /// <summary>Returns how many rows with weight changed label.</summary>
    public long Follow(int[] labels, int clusters)
    {
        Total.Resize(clusters);
        foreach (var stripe in stripes)
            stripe.Resize(clusters);
        var isSmall = (long)rows.Count * rows.Dimensions < 1 << 14;
        var shares = isSmall ? 1 : Math.Min(Total.Count, Work.RangeCount(work.Threads, stripes.Length));
        var changed = work.Sum(stripes.Length * shares, 1, (task, _, _) =>
            Follow(labels, task / shares, task % shares, shares));
        if (shares > 1)
            labels.CopyTo(summed.Span);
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
        int lowest = (int)((long)sums.Count * share / shares);
        int owned = (int)((long)sums.Count * (share + 1) / shares) - lowest;
        int row = (int)((long)rows.Count * stripe / stripes.Length);
        int end = (int)((long)rows.Count * (stripe + 1) / stripes.Length);
        var (changed, weights) = (0, rows.Points.RowWeights);
        var before = summed.Span;
        Span<int> moved = stackalloc int[Batch + 64];
        Span<(int, int)> entries = stackalloc (int, int)[Batch + 64];
        while (row < end)
        {
            work.Cancellation.ThrowIfCancellationRequested();
            var count = IndexList.OfDifferences(labels, before, ref row, end, moved);
            var weighty = weights is null ? count : 0;
            for (var i = weighty; i < count; i++)
                weighty += weights![moved[i]] > 0 ? 1 : 0;
            changed += weighty;
            sums.Add(rows, Entries(moved[..count], before, lowest, owned, entries), -1);
            sums.Add(rows, Entries(moved[..count], labels, lowest, owned, entries), 1);
            for (var i = 0; shares == 1 && i < count; i++)
                before[moved[i]] = labels[moved[i]];
        }
        return share == 0 ? changed : 0;
    }

    /// <summary>The moved rows with weight whose label is among the clusters owned.</summary>
    [MethodImpl(Compile.Hot)]
    private Span<(int, int)> Entries(
        ReadOnlySpan<int> moved, ReadOnlySpan<int> labels, int lowest, int owned, Span<(int, int)> entries)
    {
        var (count, weights) = (0, rows.Points.RowWeights);
        foreach (var row in moved)
        {
            if ((uint)(labels[row] - lowest) < (uint)owned && (weights is null || weights[row] > 0))
                entries[count++] = (row, labels[row]);
        }
        return entries[..count];
    }
}
