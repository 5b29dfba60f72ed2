using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Finds the cluster that is cheapest to merge with another, in a tree over their means. A merged cluster keeps the
/// place of one part and the boxes grow to follow it, so the tree slowly loses its edge and is worth building anew.
/// </summary>
internal sealed class WardIndex
{
    private readonly Points means;
    private readonly double[] weights, costs = new double[RowBlocks.Width];
    private readonly RowTree tree;
    private readonly RowBlocks blocks;

    // The cluster at each place, and the place of each cluster.
    private readonly int[] clusters, places;

    // By leaf, the clusters that are left; by node, their lowest index and their largest 1 / weight.
    private readonly ulong[] live;
    private readonly int[] lowest;
    private readonly double[] lightest;

    // The search under way. Only a cluster below the index "rival" can win a tie.
    private int query, nearest, rival;
    private double least, queryInverse;

    /// <summary>Indexes the clusters with weight, and reads both tables again at each <see cref="Join"/>.</summary>
    public WardIndex(Points means, double[] weights, Work work)
    {
        (this.means, this.weights, places) = (means, weights, new int[weights.Length]);
        var left = Array.FindAll(Numbering.Identity(weights.Length), cluster => weights[cluster] > 0);
        tree = new RowTree(Space.Of(left.Length == means.Count ? means : means.Take(left), Metric.Euclidean, work), work);
        (blocks, clusters) = (tree.ToBlocks(work), Array.ConvertAll(tree.Rows, row => left[row]));
        for (var place = 0; place < clusters.Length; place++)
            places[clusters[place]] = place;
        (live, lowest, lightest) = (new ulong[tree.LeafCount], new int[tree.Nodes.Length], new double[tree.Nodes.Length]);
        for (var node = tree.Nodes.Length - 1; node >= 0; node--)
        {
            if (tree.Nodes[node].IsLeaf)
                live[tree.Nodes[node].Block] = RowBlocks.FirstLanes(tree.Nodes[node].Count);
            Summarise(node);
        }
    }

    /// <summary>The number of clusters at the start.</summary>
    public int Capacity => clusters.Length;

    [MethodImpl(Compile.Hot)]
    public double Cost(int x, int y) =>
        Exact.PlainSquaredDistance(new Row(means, x), new Row(means, y)) / (Inverse(x) + Inverse(y));

    /// <summary>Ties go to <paramref name="preferred"/>, unless that is negative, and then to the lowest index.</summary>
    public int Nearest(int cluster, int preferred)
    {
        (query, queryInverse, nearest) = (cluster, Inverse(cluster), preferred);
        (least, rival) = preferred < 0 ? (double.PositiveInfinity, int.MaxValue) : (Cost(cluster, preferred), 0);
        Search(0, means.Doubles(cluster));
        return nearest;
    }

    /// <summary>Follows a merge that has been made in the means and weights.</summary>
    [MethodImpl(Compile.Hot)]
    public void Join(int gone, int kept)
    {
        live[places[gone] / RowTree.LeafSize] &= ~(1UL << (places[gone] % RowTree.LeafSize));
        blocks.Set(places[kept], new Row(means, kept));
        for (var node = tree.LeafOf(places[gone]); node >= 0; node = tree.Nodes[node].Parent)
            Summarise(node);
        for (var node = tree.LeafOf(places[kept]); node >= 0; node = tree.Nodes[node].Parent)
        {
            Boxes.Include(tree.Box(node), means.Doubles(kept), means.Doubles(kept));
            Summarise(node);
        }
    }

    [MethodImpl(Compile.Inline)]
    private double Inverse(int cluster) => 1 / double.MaxNative(weights[cluster], 1e-300);

    [MethodImpl(Compile.Hot)]
    private void Search(int index, ReadOnlySpan<double> mean)
    {
        if (lowest[index] == int.MaxValue)
            return;
        var divisor = queryInverse + lightest[index];
        var bound = tree.LeastCost(mean, index) / divisor;
        if (bound > least || (bound == least && lowest[index] >= rival))
            return;
        ref var node = ref tree.Nodes[index];
        if (!node.IsLeaf)
        {
            var isLeftNearer = mean[node.Column] <= node.Cut;
            Search(isLeftNearer ? index + 1 : node.Right, mean);
            Search(isLeftNearer ? node.Right : index + 1, mean);
            return;
        }
        var hits = blocks.Within(node.Block, live[node.Block], mean, least * divisor * (1 + 1e-15), costs);
        for (; hits != 0; hits &= hits - 1)
        {
            var lane = BitOperations.TrailingZeroCount(hits);
            var other = clusters[node.First + lane];
            var cost = costs[lane] / (queryInverse + Inverse(other));
            if (other != query && (cost < least || (cost == least && other < rival)))
                (least, nearest, rival) = (cost, other, other);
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
            (first, most) = (Math.Min(first, cluster), double.MaxNative(most, Inverse(cluster)));
        }
        (lowest[index], lightest[index]) = (first, most);
    }
}
