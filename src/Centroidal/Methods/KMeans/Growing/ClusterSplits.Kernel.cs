using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Tries halving clusters, and makes the splits that the caller picks. A trial is 2-means by Hartigan's rule. It draws
/// an item, the pole, and first cuts the cluster through its mean, at right angles to the line from there to the pole.
/// A pole that is far out starts a half on its own instead, which the rest of a far group then joins.
/// </summary>
internal sealed unsafe class ClusterSplits(Partition partition, SeededRandom random, FitContext context)
{
    /// <summary>An item is far out if its squared distance is this many times its cluster's average.</summary>
    private const int FarOut = 6;

    private readonly SearchRows rows = partition.Rows;
    private readonly OnlineMeans means = partition.Means;

    // Trial i keeps its halves at 2 i and 2 i + 1, and each of its items has the side 0 or 1.
    private readonly OnlineMeans halves = new(partition.Rows, 2 * partition.Means.Capacity);
    private readonly byte[] sides = new byte[partition.Rows.Count];
    private Membership? members;
    private int[] tried = [];

    /// <summary>The two centres of the best of a few trials on all the rows, or null if none gains.</summary>
    public static Points? Bisect(MetricView view, SeededRandom random, FitContext context)
    {
        var partition = new Partition(new SearchRows(view, context), 1, context);
        var items = partition.Enlarge(double.PositiveInfinity, 0);
        Array.Clear(partition.Labels);
        partition.Join(items);
        var (splits, best, most) = (new ClusterSplits(partition, random, context), default(Points), 0.0);
        for (var trial = 0; trial < 3; trial++)
        {
            if (splits.Try([0], passes: 8)[0] is var gain && gain > most && double.IsFinite(gain))
                (best, most) = (splits.halves.Centres(), gain);
        }
        return best;
    }

    /// <summary>Tries the listed clusters, and returns by how much each split would lower the cost.</summary>
    /// <param name="clusters">Live clusters.</param>
    /// <param name="passes">The most passes after the start. Later sweeps finish what one pass leaves.</param>
    public double[] Try(int[] clusters, int passes = 1)
    {
        (tried, members) = (clusters, new Membership(partition.Labels, means.Capacity));
        var (gains, key) = (new double[clusters.Length], random.NextBits());
        context.For(clusters.Length, (trial, worker) =>
            gains[trial] = Halve(trial, SeededRandom.DoubleAt(key, trial), passes, rows.Scratch(worker)));
        return gains;
    }

    /// <summary>
    /// Makes the splits of these trials, whose clusters must not have changed since. Returns, for each cluster, the
    /// one that was split off it, or -1.
    /// </summary>
    public int[] Make(ReadOnlySpan<int> trials)
    {
        var (children, free) = (new int[means.Capacity], 0);
        children.AsSpan().Fill(-1);
        foreach (var trial in trials)
        {
            while (means.Weights[free] > 0)
                free++;
            halves.CopyTo(2 * trial, means, tried[trial]);
            halves.CopyTo((2 * trial) + 1, means, children[tried[trial]] = free);
            foreach (var item in members![tried[trial]])
                partition.Labels[item] = sides[item] == 0 ? tried[trial] : free;
        }
        return children;
    }

    [MethodImpl(Compile.Hot)]
    private double Halve(int trial, double draw, int passes, float* x)
    {
        var items = members![tried[trial]];
        var (cluster, first, drawn) = (tried[trial], 2 * trial, DrawPole(items, draw));
        var pole = x + rows.Stride;
        rows.Read(items, drawn, pole);
        halves.Clear(first);
        halves.Clear(first + 1);
        var reach = FloatRows.Distance(pole, means[cluster], rows.Stride);
        var isFar = reach > FarOut * means.Scatters[cluster] / means.Weights[cluster];
        for (var i = 0; i < items.Length; i++)
        {
            rows.Read(items, i, x);
            var (toPole, toMean) = FloatRows.Distances(x, pole, means[cluster], rows.Stride);
            sides[items[i]] = (isFar ? i == drawn : toPole - toMean < reach) ? (byte)1 : (byte)0;
            halves.Add(x, rows.Weights[items[i]], first + sides[items[i]]);
        }
        if (halves.Weights[first] == 0 || halves.Weights[first + 1] == 0)
            return 0;
        for (int pass = 0, moves = 1; pass < passes && moves > 0; pass++)
        {
            moves = 0;
            for (var i = 0; i < items.Length; i++)
            {
                if (i % 1024 == 0)
                    context.Cancellation.ThrowIfCancellationRequested();
                rows.Read(items, i, x);
                ref var side = ref sides[items[i]];
                if (halves.TryMove(x, rows.Weights[items[i]], first + side, first + 1 - side))
                    (side, moves) = ((byte)(1 - side), moves + 1);
            }
        }
        return means.Cost(cluster) - halves.Cost(first) - halves.Cost(first + 1);
    }

    /// <summary>
    /// Draws an item by weight times the fourth power of its distance, so that a far one is not missed.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int DrawPole(ReadOnlySpan<int> items, double draw)
    {
        var total = 0.0;
        foreach (var item in items)
            total += Share(item);
        var drawn = 0;
        for (total *= draw; drawn < items.Length - 1 && (total -= Share(items[drawn])) >= 0;)
            drawn++;
        return drawn;

        double Share(int item) =>
            rows.Weights[item] * partition.Visits[item].Distance * partition.Visits[item].Distance;
    }
}
