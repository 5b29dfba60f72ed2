using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The nearest-neighbour chain (Murtagh 1983): follows nearest neighbours until two clusters are each other's, and
/// merges them. A merge never brings a cluster nearer to a third than both its parts were, so the rest of the chain
/// stays valid and n rows take about 3n searches. A cluster goes by the index of its last row.
/// </summary>
/// <remarks>Ties go to the cluster before in the chain, and then to the lowest index, as they do in SciPy.</remarks>
internal abstract class NeighborChain
{
    protected const int None = -1;

    protected NeighborChain(Points points, FitContext context)
    {
        Context = context;
        Weights = new double[points.Count];
        for (var row = 0; row < Weights.Length; row++)
            Weights[row] = points.Weight(row);
    }

    protected FitContext Context { get; }

    /// <summary>Each cluster's weight, which is 0 once it has been merged into another.</summary>
    protected double[] Weights { get; }

    /// <summary>The merges, each after those of its parts.</summary>
    [MethodImpl(Compile.Hot)]
    public Link[] Run()
    {
        var count = Weights.Length;
        var (links, heights, chain, isChained) =
            (new Link[count - 1], new double[count], new int[count], new bool[count]);
        for (int merged = 0, length = 0, lowest = 0; merged < links.Length;)
        {
            Context.Cancellation.ThrowIfCancellationRequested();
            while (Weights[lowest] == 0)
                lowest++;
            if (length == 0)
                isChained[chain[length++] = lowest] = true;
            int last = chain[length - 1], previous = length > 1 ? chain[length - 2] : None;
            var nearest = Nearest(last, previous);
            if (!isChained[nearest])
            {
                isChained[chain[length++] = nearest] = true;
                continue;
            }
            // It is the previous one, unless rounding has made a tie look otherwise.
            while (isChained[nearest])
                isChained[chain[--length]] = false;
            int low = Math.Min(last, nearest), high = Math.Max(last, nearest);
            heights[high] = Math.Max(Join(low, high), Math.Max(heights[low], heights[high]));
            links[merged++] = new Link(low, high, heights[high]);
            if (merged % 256 == 0)
                Context.Report("merging", merged, links.Length);
        }
        return links;
    }

    /// <summary>
    /// The nearest other cluster; <paramref name="preferred"/>, unless it is <see cref="None"/>, wins ties.
    /// </summary>
    protected abstract int Nearest(int cluster, int preferred);

    /// <summary>Merges one cluster into another, with its weight, and returns the height.</summary>
    protected abstract double Join(int gone, int kept);
}
