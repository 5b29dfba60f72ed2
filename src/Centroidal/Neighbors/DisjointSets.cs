using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Union-find over 0, 1, 2, ..., safe on many threads at once. A set's root is its lowest member.</summary>
internal sealed class DisjointSets(int count)
{
    // A parent's index is never above its child's, and sets are joined only at their roots. So a parent that a
    // thread reads late is still an ancestor, and path compression needs no lock.
    private readonly int[] parents = Numbering.Identity(count);

    [MethodImpl(Compile.Inline)]
    public int Find(int member)
    {
        var parent = parents[member];
        for (int above; (above = parents[parent]) != parent; (member, parent) = (parent, above))
            parents[member] = above;
        return parent;
    }

    [MethodImpl(Compile.Inline)]
    public void Join(int x, int y)
    {
        while ((x = Find(x)) != (y = Find(y)))
        {
            var (low, high) = x < y ? (x, y) : (y, x);
            if (Interlocked.CompareExchange(ref parents[high], low, high) == high)
                return;
        }
    }

    /// <summary>Each member's set, numbered in order of first appearance among the leaders.</summary>
    /// <param name="leaders">At least one member of every set.</param>
    public int[] Labels(ReadOnlySpan<int> leaders)
    {
        var (labels, sets) = (new int[parents.Length], 0);
        Array.Fill(labels, -1);
        foreach (var member in leaders)
        {
            ref var label = ref labels[Find(member)];
            label = label < 0 ? sets++ : label;
        }
        for (var member = 0; member < labels.Length; member++)
            labels[member] = labels[Find(member)];
        return labels;
    }
}
