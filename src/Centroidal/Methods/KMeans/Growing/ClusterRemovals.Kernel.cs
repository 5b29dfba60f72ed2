using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Finds the clusters that are least needed, and removes them. Without a cluster its items would join their rivals, so
/// the loss is the sum of those costs, which the latest sweep has left, less the cluster's own cost.
/// </summary>
internal sealed unsafe class ClusterRemovals
{
    private readonly Partition partition;

    // For each cluster, the rival of most of its items, by Boyer and Moore's majority vote.
    private readonly int[] heirs;

    // A cluster that is due to inherit is spared: of two close clusters, each looks useless only while both stay.
    private readonly bool[] isSpared, isGone;

    [MethodImpl(Compile.Hot)]
    public ClusterRemovals(Partition partition)
    {
        var (means, count) = (partition.Means, partition.Means.Capacity);
        (this.partition, heirs, isSpared, isGone) = (partition, new int[count], new bool[count], new bool[count]);
        (Losses, var votes) = (new double[count], new int[count]);
        foreach (var item in partition.Active)
        {
            var (cluster, visit) = (partition.Labels[item], partition.Visits[item]);
            Losses[cluster] += partition.Rows.Weights[item] * visit.RivalCost;
            heirs[cluster] = votes[cluster] == 0 ? visit.Rival : heirs[cluster];
            votes[cluster] += heirs[cluster] == visit.Rival ? 1 : -1;
        }
        var savings = new double[count];
        for (var cluster = 0; cluster < count; cluster++)
            savings[cluster] = -(Losses[cluster] -= means.Cost(cluster));
        ByLoss = Array.FindAll(Numbering.Descending(savings), cluster => means.Weights[cluster] > 0);
    }

    /// <summary>By how much the cost would rise without each cluster.</summary>
    public double[] Losses { get; }

    /// <summary>The live clusters, from the least loss to the greatest.</summary>
    public int[] ByLoss { get; }

    /// <summary>Whether a cluster is neither marked nor due to inherit.</summary>
    public bool IsUntouched(int cluster) => !isSpared[cluster] && !isGone[cluster];

    public void Spare(int cluster) => isSpared[cluster] = true;

    /// <summary>Marks a cluster for removal, unless it or its heir is spoken for.</summary>
    public bool TryMark(int cluster)
    {
        if (!IsUntouched(cluster) || isGone[heirs[cluster]] || heirs[cluster] == cluster)
            return false;
        return isGone[cluster] = isSpared[heirs[cluster]] = true;
    }

    /// <summary>Removes the marked clusters. Their items join their rivals or, if those go too, the heir.</summary>
    [MethodImpl(Compile.Hot)]
    public void Remove()
    {
        var orphans = new List<int>();
        foreach (var item in partition.Active)
        {
            var (cluster, rival) = (partition.Labels[item], partition.Visits[item].Rival);
            if (isGone[cluster] || isGone[rival])
                partition.Visits[item].Gap = -1; // The next sweep must visit it.
            if (!isGone[cluster])
                continue;
            var target = partition.Labels[item] = isGone[rival] ? heirs[cluster] : rival;
            var list = new Span<int>(partition.List(item), Partition.ListLength);
            if (!list.Contains(target))
                list[^1] = target;
            orphans.Add(item);
        }
        for (var cluster = 0; cluster < isGone.Length; cluster++)
        {
            if (isGone[cluster])
                partition.Means.Clear(cluster);
        }
        partition.Join([.. orphans]);
    }
}
