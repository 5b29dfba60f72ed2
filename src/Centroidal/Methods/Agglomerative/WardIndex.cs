using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// A k-d tree over the clusters' means, which finds those that are cheapest to merge with a given one under Ward's
/// cost. A node is skipped by the bound: squared distance to its box / (1 / the query's weight + 1 / its least weight).
/// A merged cluster takes the place of one of its parts and the boxes grow to hold its mean, so the bounds stay valid
/// but loosen, and the caller rebuilds the tree from time to time.
/// </summary>
internal sealed class WardIndex
{
    private readonly Points means;
    private readonly double[] weights, costs = new double[RowBlocks.Width];
    private readonly KdTree tree;
    private readonly RowBlocks blocks;

    // The cluster at each place, and the place of each cluster.
    private readonly int[] clusters, places;

    // By leaf, the clusters that are left; by node, their lowest index and their largest 1 / weight.
    private readonly ulong[] live;
    private readonly int[] lowest;
    private readonly double[] lightest;

    /// <summary>Indexes the clusters with weight, and reads both tables again at each <see cref="Join"/>.</summary>
    public WardIndex(Points means, double[] weights, FitContext context)
    {
        (this.means, this.weights, places) = (means, weights, new int[weights.Length]);
        var left = Array.FindAll(Numbering.Identity(weights.Length), cluster => weights[cluster] > 0);
        tree = new KdTree(
            MetricView.Of(left.Length == means.Count ? means : means.Take(left), Metric.Euclidean, context), context);
        (blocks, clusters) = (tree.ToBlocks(context), Array.ConvertAll(tree.Rows, row => left[row]));
        for (var place = 0; place < clusters.Length; place++)
            places[clusters[place]] = place;
        (live, lowest, lightest) =
            (new ulong[tree.LeafCount], new int[tree.Nodes.Length], new double[tree.Nodes.Length]);
        for (var node = tree.Nodes.Length - 1; node >= 0; node--)
        {
            if (tree.Nodes[node].IsLeaf)
                live[tree.Nodes[node].Block] = RowBlocks.FirstLanes(tree.Nodes[node].Count);
            Summarise(node);
        }
    }

    /// <summary>The number of clusters at the start.</summary>
    public int Capacity => clusters.Length;

    /// <summary>1 / weight, kept finite.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Inverse(double weight) => 1 / double.MaxNative(weight, 1e-300);

    /// <summary>Fills the heap anew with the other clusters that are cheapest to merge with this one.</summary>
    public void Search(int cluster, NeighborHeap heap)
    {
        heap.Clear();
        Search(0, cluster, heap);
    }

    /// <summary>Follows a merge that has been made in the means and weights.</summary>
    [MethodImpl(Compile.Hot)]
    public void Join(int gone, int kept)
    {
        live[places[gone] / KdTree.LeafSize] &= ~(1UL << (places[gone] % KdTree.LeafSize));
        blocks.Set(places[kept], new Row(means, kept));
        for (var node = tree.LeafOf(places[gone]); node >= 0; node = tree.Nodes[node].Parent)
            Summarise(node);
        for (var node = tree.LeafOf(places[kept]); node >= 0; node = tree.Nodes[node].Parent)
        {
            Boxes.Include(tree.Box(node), means.Doubles(kept), means.Doubles(kept));
            Summarise(node);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Search(int index, int query, NeighborHeap heap)
    {
        if (lowest[index] == int.MaxValue)
            return;
        var mean = means.Doubles(query);
        double inverse = Inverse(weights[query]), divisor = inverse + lightest[index];
        var bound = tree.LeastCost(mean, index) / divisor;
        if (bound > heap.Limit || (bound == heap.Limit && lowest[index] >= heap.WorstRow))
            return;
        ref var node = ref tree.Nodes[index];
        if (!node.IsLeaf)
        {
            var isLeftNearer = mean[node.Column] <= node.Cut;
            Search(isLeftNearer ? index + 1 : node.Right, query, heap);
            Search(isLeftNearer ? node.Right : index + 1, query, heap);
            return;
        }
        var hits = blocks.Within(node.Block, live[node.Block], mean, heap.Limit * divisor * (1 + 1e-15), costs);
        for (; hits != 0; hits &= hits - 1)
        {
            var lane = BitOperations.TrailingZeroCount(hits);
            var other = clusters[node.First + lane];
            if (other != query)
                heap.Offer(costs[lane] / (inverse + Inverse(weights[other])), other, 1);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Summarise(int index)
    {
        ref var node = ref tree.Nodes[index];
        if (!node.IsLeaf)
        {
            lowest[index] = Math.Min(lowest[index + 1], lowest[node.Right]);
            lightest[index] = double.MaxNative(lightest[index + 1], lightest[node.Right]);
            return;
        }
        var (first, most) = (int.MaxValue, 0.0);
        for (var lanes = live[node.Block]; lanes != 0; lanes &= lanes - 1)
        {
            var cluster = clusters[node.First + BitOperations.TrailingZeroCount(lanes)];
            (first, most) = (Math.Min(first, cluster), double.MaxNative(most, Inverse(weights[cluster])));
        }
        (lowest[index], lightest[index]) = (first, most);
    }
}
