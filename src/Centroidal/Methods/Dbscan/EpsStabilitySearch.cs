using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Finds the eps, within a range, at which DBSCAN's clusters change least. At the knee of the k-distance curve most
/// rows are core rows, but a thin or uniform cluster may still be cut by chance gaps. Those close as soon as eps rises,
/// while true gaps last.
/// </summary>
/// <remarks>
/// It tries nine evenly spaced levels of eps. At each it takes the entropy, -sum p ln p, of the shares p that the
/// clusters hold of the lowest level's core rows. Clusters only merge, so the entropy only falls, and a plateau means
/// stable clusters.
/// </remarks>
internal static class EpsStabilitySearch
{
    private const int Steps = 8;

    /// <summary>
    /// Clusters count as unchanged while their entropy falls by no more than this: a stray handful of rows may join.
    /// </summary>
    private const double Tolerance = 0.02;

    /// <param name="search">The rows.</param>
    /// <param name="coreCosts">By row, the cost of the least eps that makes it a core row.</param>
    /// <param name="low">The lowest eps, which makes some row a core row.</param>
    /// <param name="high">The highest eps.</param>
    /// <param name="context">The threads.</param>
    public static double Steadiest(
        NeighborSearch search, double[] coreCosts, double low, double high, FitContext context)
    {
        if (high <= low)
            return low;
        var (tree, step) = (search.Tree, (high - low) / Steps);
        // Clusters only merge as eps rises, so each level goes on from the sets of the one below.
        var sets = new DisjointSets(coreCosts.Length);
        var kinds = new PointKind[coreCosts.Length];
        var (entropies, held) = (new double[Steps + 1], new double[coreCosts.Length]);
        int[]? firstCores = null;
        for (var level = 0; level <= Steps && (level == 0 || entropies[level - 1] > Tolerance); level++)
        {
            var limit = Boxes.ToCost(low + (level * step), tree.View.Metric);
            MarkCores(tree, coreCosts, limit, kinds);
            var cores = Dbscan.LinkCores(search, kinds, limit, sets, "choosing eps", context);
            entropies[level] = Entropy(tree, firstCores ??= cores, sets, held);
        }
        return Math.Min(low + (MiddleOfBestRun(entropies) * step), high);
    }

    /// <summary>
    /// The middle of the plateau with the highest length x sqrt(entropy). The second factor counts against the single
    /// cluster that all data ends in. If there is only one cluster from the start, the middle level is taken.
    /// </summary>
    private static int MiddleOfBestRun(double[] entropies)
    {
        var (middle, best) = (Steps / 2, 0.0);
        for (var first = 0; first <= Steps && entropies[first] > Tolerance; first++)
        {
            var last = first;
            while (last < Steps && entropies[last + 1] >= entropies[first] - Tolerance)
                last++;
            var score = (last - first + 1) * Math.Sqrt(entropies[first]);
            if (score > best)
                (middle, best) = ((first + last) / 2, score);
        }
        return middle;
    }

    [MethodImpl(Compile.Hot)]
    private static void MarkCores(KdTree tree, double[] coreCosts, double limit, PointKind[] kinds)
    {
        var weights = tree.View.Points.RowWeights;
        for (var place = 0; place < kinds.Length; place++)
        {
            var row = tree.Rows[place];
            kinds[place] = coreCosts[row] <= limit && weights?[row] != 0 ? PointKind.Core : PointKind.Sparse;
        }
    }

    /// <summary>The entropy, in nats, of how the given places' weight is divided among the sets.</summary>
    [MethodImpl(Compile.Hot)]
    private static double Entropy(KdTree tree, int[] places, DisjointSets sets, double[] held)
    {
        var weights = tree.View.Points.RowWeights;
        Array.Clear(held);
        double total = 0, entropy = 0;
        foreach (var place in places)
        {
            var weight = weights?[tree.Rows[place]] ?? 1;
            held[sets.Find(place)] += weight;
            total += weight;
        }
        foreach (var weight in held)
        {
            if (weight / total is > 0 and var share)
                entropy -= share * Math.Log(share);
        }
        return entropy;
    }
}
