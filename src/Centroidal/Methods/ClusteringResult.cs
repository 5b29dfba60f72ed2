using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>What every method returns: a label for each row.</summary>
public abstract class ClusteringResult
{
    /// <summary>Takes ownership of <paramref name="labels"/>.</summary>
    private protected ClusteringResult(int[] labels, int clusterCount, IEnumerable<string> warnings)
    {
        var sizes = Numbering.Sizes(labels, clusterCount);
        Labels = ImmutableCollectionsMarshal.AsImmutableArray(labels);
        Sizes = ImmutableCollectionsMarshal.AsImmutableArray(sizes);
        NoiseCount = labels.Length;
        foreach (var size in sizes)
            NoiseCount -= size;
        Warnings = [.. warnings];
    }

    /// <summary>Each row's cluster, from 0, or -1 for noise and unassigned rows.</summary>
    public ImmutableArray<int> Labels { get; }

    /// <summary>The number of rows in each cluster.</summary>
    public ImmutableArray<int> Sizes { get; }

    /// <summary>The number of clusters.</summary>
    public int ClusterCount => Sizes.Length;

    /// <summary>The number of rows labelled -1.</summary>
    public int NoiseCount { get; }

    /// <summary>Whatever was dropped, sampled, guessed or left unfinished, as sentences for a person.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The model that labels new rows, or null if the method cannot.</summary>
    public abstract ClusteringModel? Model { get; }

    /// <summary>The indices, in order, of the rows in a cluster; -1 gives the noise.</summary>
    public int[] RowsOf(int cluster)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cluster, -1);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(cluster, ClusterCount);
        var rows = new int[cluster < 0 ? NoiseCount : Sizes[cluster]];
        for (int row = 0, found = 0; found < rows.Length; row++)
        {
            if (Labels[row] == cluster)
                rows[found++] = row;
        }
        return rows;
    }
}
