using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Ward's linkage in linear memory: the nearest-neighbour chain over <see cref="WardMeans"/>.
/// </summary>
/// <remarks>
/// Each cluster keeps a shortlist of near clusters, and a floor: a lower bound on its cost to every cluster that is not
/// listed. When two of those merge, the cost to their union is no less than to the cheaper, so the floor stays valid. A
/// listed cluster that costs less than the floor is therefore the nearest, and the k-d tree need not be searched.
/// </remarks>
internal sealed class WardChain : NeighborChain
{
    private const int MaxListed = 40;

    /// <summary>Floors are lowered by this factor for the rounding of the means.</summary>
    private const double Margin = 1 - 1e-9;

    private readonly WardMeans means;
    private readonly int listed;
    private readonly double leastWeight;
    private readonly NeighborHeap heap;

    // For each cluster. A shortlist may name clusters that have since merged; mergedInto leads to their union.
    private readonly int[][] shortlists;
    private readonly double[] floors;
    private readonly int[] mergedInto;
    private readonly long[] lastOffered;
    private long round;
    private WardIndex index;
    private int liveCount;

    public WardChain(MetricView rows, FitContext context) : base(rows.Points, context)
    {
        (means, liveCount, leastWeight) = (new WardMeans(rows, Weights, context), rows.Count, Weights.Min());
        // At low dimension a search is so cheap that a long list would cost more than it saves.
        listed = Math.Min(Math.Min(rows.Dimensions / 4, MaxListed), rows.Count - 2);
        (shortlists, floors) = (new int[rows.Count][], new double[rows.Count]);
        (mergedInto, lastOffered) = (Numbering.Identity(rows.Count), new long[rows.Count]);
        (heap, index) = (new NeighborHeap(listed + 1), new WardIndex(means.Points, Weights, context));
        var near = NearestNeighbors.Search(rows.Reweighted(null), null, listed + 1, skipSelf: true, context);
        for (var row = 0; row < rows.Count; row++)
        {
            var beyond = near.Distances(row)[listed];
            shortlists[row] = near.Indices(row)[..listed].ToArray();
            floors[row] = Margin * beyond * beyond / (WardIndex.Inverse(Weights[row]) + WardIndex.Inverse(leastWeight));
        }
    }

    [MethodImpl(Compile.Hot)]
    protected override int Nearest(int cluster, int preferred)
    {
        var (least, nearest) = Relist(cluster, []);
        if (!(least < floors[cluster]))
        {
            index.Search(cluster, heap);
            floors[cluster] = double.PositiveInfinity;
            (least, nearest) = Keep(cluster);
        }
        return preferred != None && means.Cost(cluster, preferred) <= least ? preferred : nearest;
    }

    [MethodImpl(Compile.Hot)]
    protected override double Join(int gone, int kept)
    {
        double cost = means.Cost(gone, kept), a = Weights[gone], b = Weights[kept], share = a / (a + b);
        means.Join(gone, kept);
        (Weights[kept], Weights[gone], mergedInto[gone]) = (a + b, 0, kept);
        if (--liveCount > KdTree.LeafSize && liveCount < 0.75 * index.Capacity)
            index = new WardIndex(means.Points, Weights, Context);
        else
            index.Join(gone, kept);

        // By Lance and Williams' formula, the union's cost to an unlisted cluster is at least toLight if that has no
        // weight, and tends to toHeavy as its weight grows. No cluster weighs less than leastWeight.
        double toLight = (share * floors[gone]) + ((1 - share) * floors[kept]),
            toHeavy = floors[gone] + floors[kept] - cost;
        var growth = leastWeight / (a + b + leastWeight);
        floors[kept] = double.IsFinite(toHeavy)
            ? Margin * Math.Min(toHeavy, toLight + ((toHeavy - toLight) * growth))
            : double.PositiveInfinity;
        Relist(kept, shortlists[gone]);
        return Math.Sqrt(2 * cost);
    }

    /// <summary>
    /// Measures a cluster against its shortlist and some more clusters, keeps the best, and returns the cheapest.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private (double Cost, int Cluster) Relist(int cluster, int[] more)
    {
        heap.Clear();
        lastOffered[cluster] = ++round;
        for (var i = 0; i < listed + more.Length; i++)
        {
            var other = i < listed ? shortlists[cluster][i] : more[i - listed];
            while (mergedInto[other] != other)
                other = mergedInto[other] = mergedInto[mergedInto[other]];
            if (lastOffered[other] != round)
                heap.Offer(means.Cost(cluster, other), other, 1);
            lastOffered[other] = round;
        }
        return Keep(cluster);
    }

    /// <summary>
    /// Moves the heap into a cluster's shortlist, and returns the cheapest entry. If the heap holds one more than fits,
    /// that one's cost lowers the floor instead.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private (double Cost, int Cluster) Keep(int cluster)
    {
        var cheapest = (Cost: double.PositiveInfinity, Cluster: None);
        if (heap.Count > listed)
            floors[cluster] = Math.Min(floors[cluster], Margin * (cheapest = heap.Pop()).Cost);
        for (var i = 0; i < listed; i++)
            shortlists[cluster][i] = heap.Count > 0 ? (cheapest = heap.Pop()).Cluster : cluster;
        return cheapest;
    }
}
