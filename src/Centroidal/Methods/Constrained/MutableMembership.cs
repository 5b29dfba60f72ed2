using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>The rows of each cluster, in no order, kept in step with their labels as they move.</summary>
internal sealed class MutableMembership
{
    private readonly List<int>[] members;
    private readonly int[] labels, places;

    /// <summary>Lists the rows that have a cluster and a weight above 0.</summary>
    public MutableMembership(int[] labels, int clusters, double[]? weights)
    {
        this.labels = labels;
        places = new int[labels.Length];
        members = new List<int>[clusters];
        for (var cluster = 0; cluster < clusters; cluster++)
            members[cluster] = [];
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0 && (weights is null || weights[row] > 0))
                Join(row, labels[row]);
        }
    }

    /// <summary>Valid until the next <see cref="Move"/>.</summary>
    public ReadOnlySpan<int> this[int cluster] => CollectionsMarshal.AsSpan(members[cluster]);

    /// <summary>Relabels a row with weight; -1 is no cluster.</summary>
    [MethodImpl(Compile.Hot)]
    public void Move(int row, int cluster)
    {
        if (labels[row] >= 0)
        {
            var old = members[labels[row]];
            var last = old[^1];
            (old[places[row]], places[last]) = (last, places[row]);
            old.RemoveAt(old.Count - 1);
        }
        labels[row] = cluster;
        if (cluster >= 0)
            Join(row, cluster);
    }

    [MethodImpl(Compile.Inline)]
    private void Join(int row, int cluster)
    {
        places[row] = members[cluster].Count;
        members[cluster].Add(row);
    }
}
