using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Counts clusters and numbers them by size. Negative labels belong to no cluster.</summary>
internal static class Numbering
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Sizes(ReadOnlySpan<int> labels, int clusterCount)
    {
        var sizes = new int[clusterCount];
        foreach (var label in labels)
        {
            if (label >= 0)
                sizes[label]++;
        }
        return sizes;
    }

    /// <summary>
    /// Renumbers <paramref name="labels"/> so that cluster 0 has the most weight; equal clusters keep their order.
    /// </summary>
    /// <returns>For each new number, the old one.</returns>
    public static int[] LargestFirst(Span<int> labels, int clusterCount, double[]? rowWeights)
    {
        var order = BySize(labels, clusterCount, rowWeights);
        var renamed = new int[clusterCount];
        for (var cluster = 0; cluster < clusterCount; cluster++)
            renamed[order[cluster]] = cluster;
        foreach (ref var label in labels)
            label = label < 0 ? label : renamed[label];
        return order;
    }

    /// <summary>
    /// Numbers clusters by size where each row belongs to its nearest centre. A tied row goes to the lowest number, so
    /// a new order can move rows and call for another round. Rows only move to larger clusters, so the rounds end.
    /// </summary>
    /// <param name="bySize">The clusters under the present numbers, from largest to smallest.</param>
    /// <param name="relabel">Labels the rows anew, given for each new number the original one.</param>
    /// <returns>For each final number, the original one.</returns>
    public static int[] Settle(Func<int[]> bySize, Action<int[]> relabel)
    {
        const int MaxRounds = 100; // Sums of weights round, which could swap two equal clusters for ever.
        var change = bySize();
        int[] unchanged = Identity(change.Length), order = unchanged;
        for (var round = 0; round < MaxRounds && !change.AsSpan().SequenceEqual(unchanged); round++)
        {
            for (var cluster = 0; cluster < change.Length; cluster++)
                change[cluster] = order[change[cluster]];
            relabel(order = change);
            change = bySize();
        }
        return order;
    }

    /// <summary>The clusters from most weight to least; equal clusters keep their order.</summary>
    public static int[] BySize(ReadOnlySpan<int> labels, int clusterCount, double[]? rowWeights)
    {
        var weights = new double[clusterCount];
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0)
                weights[labels[row]] += rowWeights?[row] ?? 1;
        }
        return Descending(weights);
    }

    /// <summary>
    /// The indices of <paramref name="values"/> from largest to smallest; equal values keep their order.
    /// </summary>
    public static int[] Descending(double[] values)
    {
        var order = Identity(values.Length);
        Array.Sort(order, (a, b) => values[a] != values[b] ? values[b].CompareTo(values[a]) : a - b);
        return order;
    }

    /// <summary>0, 1, 2, ...</summary>
    public static int[] Identity(int count)
    {
        var indices = new int[count];
        for (var i = 0; i < count; i++)
            indices[i] = i;
        return indices;
    }
}
