using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Union-find over 0, 1, 2, ..., safe on many threads at once. A set's root is its lowest member.</summary>
internal sealed class DisjointSets(int count)
{
    // A parent is never above its child, and only a root's changes set, so any stale value is still an ancestor.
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

    /// <summary>Each member's set, numbered in order of first appearance.</summary>
    public int[] Labels()
    {
        var (labels, sets) = (new int[parents.Length], 0);
        for (var member = 0; member < labels.Length; member++)
            labels[member] = Find(member) is var root && root == member ? sets++ : labels[root];
        return labels;
    }
}
