using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Finds the eps, within a range, at which the clusters change least. The knee makes most rows core rows, but a thin
/// or even cluster still has chance gaps that wide. They close as soon as eps rises, and true gaps last.
/// </summary>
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
    public static double Steadiest(NeighborSearch search, double[] coreCosts, double low, double high, FitContext context)
    {
        if (high <= low)
            return low;
        var (tree, step) = (search.Tree, (high - low) / Steps);
        // Clusters only merge as eps rises, so each rung goes on from the sets of the one below.
        var sets = new DisjointSets(coreCosts.Length);
        var crowding = new Crowding[coreCosts.Length];
        var (entropies, held) = (new double[Steps + 1], new double[coreCosts.Length]);
        int[]? firstCores = null;
        for (var rung = 0; rung <= Steps && (rung == 0 || entropies[rung - 1] > Tolerance); rung++)
        {
            var limit = Boxes.ToCost(low + (rung * step), tree.View.Metric);
            MarkCores(tree, coreCosts, limit, crowding);
            var cores = Dbscan.LinkCores(search, crowding, limit, sets, "choosing eps", context);
            entropies[rung] = Entropy(tree, firstCores ??= cores, sets, held);
        }
        return Math.Min(low + (MiddleOfBestRun(entropies) * step), high);
    }

    /// <summary>
    /// A run of rungs with the same clusters counts by its length, and for less the nearer they are to being one
    /// cluster, which is where all data ends up. If there is only one from the start, every rung will do.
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
    private static void MarkCores(KdTree tree, double[] coreCosts, double limit, Crowding[] crowding)
    {
        var weights = tree.View.Points.RowWeights;
        for (var place = 0; place < crowding.Length; place++)
        {
            var row = tree.Rows[place];
            crowding[place] = coreCosts[row] <= limit && weights?[row] != 0 ? Crowding.Core : Crowding.Sparse;
        }
    }

    /// <summary>Of the shares of the given places' weight that the sets hold, in nats.</summary>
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
