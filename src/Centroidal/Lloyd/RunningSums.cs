using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Keeps each cluster's sum in step with changing labels. It remembers the labels that the sums were made with, and
/// reads only the rows whose label has changed since.
/// </summary>
/// <remarks>
/// The rows are cut into stripes, by the data's shape alone, and each stripe has its own sums. A task takes one stripe
/// and a share, a range of the clusters. So each sum takes in its rows in the same order, and has the same bits, on any
/// number of threads.
/// </remarks>
internal sealed class RunningSums
{
    private const int Batch = 512;
    private const int MaxStripes = 32;
    private const int MaxStripeValues = 1 << 15;

    /// <summary>A share is cut to about this many sums, so that they stay in the second-level cache.</summary>
    private const int ShareValues = 1 << 15;

    private readonly MetricView rows;
    private readonly FitContext context;
    private readonly ClusterSums[] stripes;
    private readonly AlignedBuffer<int> summed; // The label of each row with weight, as the sums have it.
    private bool isEmpty = true;

    public RunningSums(MetricView rows, int clusters, FitContext context)
    {
        (this.rows, this.context) = (rows, context);
        var affordable = Math.Min(rows.Count / (128L * clusters), MaxStripeValues / ((long)clusters * rows.Dimensions));
        stripes = new ClusterSums[Math.Clamp(affordable, 1, MaxStripes)];
        for (var i = 0; i < stripes.Length; i++)
            stripes[i] = new ClusterSums(clusters, rows.Dimensions);
        Total = stripes.Length == 1 ? stripes[0] : new ClusterSums(clusters, rows.Dimensions);
        summed = new AlignedBuffer<int>(rows.Count);
    }

    public ClusterSums Total { get; }

    /// <summary>Returns how many rows with weight changed label.</summary>
    public long Follow(int[] labels, int clusters)
    {
        Total.Resize(clusters);
        foreach (var stripe in stripes)
            stripe.Resize(clusters);
        var isSmall = (long)rows.Count * rows.Dimensions < 1 << 14;
        var cachefuls = Math.Min((long)clusters * rows.Dimensions / ShareValues, rows.Dimensions / 32);
        var rounds = (int)Math.Max(1, cachefuls / context.Threads);
        var shares = isSmall ? 1 : Math.Min(clusters, FitContext.RangeCount(rounds * context.Threads, stripes.Length));
        var changed = context.Sum(stripes.Length * shares, 1, (task, _, _) =>
            Follow(labels, task / shares, task % shares, shares));
        isEmpty = false;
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
        int lowest = (int)((long)Total.Count * share / shares);
        int owned = (int)((long)Total.Count * (share + 1) / shares) - lowest;
        int row = (int)((long)rows.Count * stripe / stripes.Length);
        int end = (int)((long)rows.Count * (stripe + 1) / stripes.Length);
        var changed = 0;
        Span<int> moved = stackalloc int[Batch];
        Span<Transfer> transfers = stackalloc Transfer[Batch];
        while (row < end)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var count = isEmpty
                ? IndexList.OfAll(ref row, end, moved)
                : IndexList.OfDifferences(labels, summed.Span, ref row, end, moved);
            if (rows.Points.RowWeights is { } weights)
                count = KeepWeighty(moved[..count], weights);
            changed += count;
            stripes[stripe].Move(rows, Transfers(moved[..count], labels, lowest, owned, shares == 1, transfers));
        }
        return share == 0 ? changed : 0;
    }

    [MethodImpl(Compile.Hot)]
    private static int KeepWeighty(Span<int> moved, double[] weights)
    {
        var count = 0;
        foreach (var row in moved)
        {
            moved[count] = row;
            count += weights[row] > 0 ? 1 : 0;
        }
        return count;
    }

    /// <summary>
    /// Lists the moves into and out of this share's clusters. If the share is its stripe's only one, no other task
    /// reads the remembered labels, so it updates them too.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private Span<Transfer> Transfers(
        ReadOnlySpan<int> moved, int[] labels, int lowest, int owned, bool isAlone, Span<Transfer> transfers)
    {
        var before = summed.Span;
        var (count, known) = (0, isEmpty ? 0 : owned);
        foreach (var row in moved)
        {
            // Or-ing with 0 or -1, since a branch here would be a coin toss.
            var from = before[row] | (((uint)(before[row] - lowest) < (uint)known ? 1 : 0) - 1);
            var to = labels[row] | (((uint)(labels[row] - lowest) < (uint)owned ? 1 : 0) - 1);
            transfers[count] = new Transfer(row, from, to);
            count += (from & to) >= 0 ? 1 : 0;
            if (isAlone)
                before[row] = labels[row];
        }
        return transfers[..count];
    }
}
