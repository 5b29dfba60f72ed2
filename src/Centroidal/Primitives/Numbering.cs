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
    /// Renumbers <paramref name="labels"/> so that cluster 0 has the most weight. Equal ones go by their first row.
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

    /// <summary>
    /// The clusters from most weight to least. Equal ones are ordered by their first row with weight.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int[] BySize(ReadOnlySpan<int> labels, int clusterCount, double[]? rowWeights)
    {
        var weights = new double[clusterCount];
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0)
                weights[labels[row]] += rowWeights?[row] ?? 1;
        }
        return BySize(weights, FirstRows(labels, clusterCount, rowWeights));
    }

    /// <summary>The same, from each cluster's weight and its <see cref="FirstRows"/>.</summary>
    public static int[] BySize(double[] weights, long[] firstRows)
    {
        var order = Identity(weights.Length);
        Array.Sort(order, (a, b) => weights[a] != weights[b] ? weights[b].CompareTo(weights[a])
            : firstRows[a] != firstRows[b] ? firstRows[a].CompareTo(firstRows[b]) : a - b);
        return order;
    }

    /// <summary>Each cluster's first row with weight, or <see cref="long.MaxValue"/> if it has none.</summary>
    /// <param name="labels">The labels of some consecutive rows.</param>
    /// <param name="clusterCount">The number of clusters.</param>
    /// <param name="rowWeights">Their weights, if any.</param>
    /// <param name="offset">The index of the first of them among all rows.</param>
    [MethodImpl(Compile.Hot)]
    public static long[] FirstRows(ReadOnlySpan<int> labels, int clusterCount, double[]? rowWeights, long offset = 0)
    {
        var firsts = new long[clusterCount];
        foreach (ref var first in firsts.AsSpan())
            first = long.MaxValue;
        for (int row = 0, found = 0; row < labels.Length && found < clusterCount; row++)
        {
            if (labels[row] >= 0 && firsts[labels[row]] == long.MaxValue && (rowWeights is null || rowWeights[row] > 0))
                (firsts[labels[row]], found) = (offset + row, found + 1);
        }
        return firsts;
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
