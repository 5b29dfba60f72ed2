using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>What every method returns: a label for each row.</summary>
public abstract class ClusteringResult
{
    /// <summary>Takes ownership of <paramref name="labels"/>.</summary>
    private protected ClusteringResult(int[] labels, int clusterCount, IEnumerable<Diagnostic> notes)
    {
        (LabelArray, SizeArray) = (labels, Numbering.Sizes(labels, clusterCount));
        NoiseCount = labels.Length;
        foreach (var size in SizeArray)
            NoiseCount -= size;
        Diagnostics = [.. notes];
        Warnings = Diagnostic.Messages(Diagnostics);
    }

    /// <summary>Each row's cluster, from 0, or -1 for noise and unassigned rows.</summary>
    public ImmutableArray<int> Labels => ImmutableCollectionsMarshal.AsImmutableArray(LabelArray);

    /// <summary>The number of rows in each cluster.</summary>
    public ImmutableArray<int> Sizes => ImmutableCollectionsMarshal.AsImmutableArray(SizeArray);

    /// <summary>The number of clusters.</summary>
    public int ClusterCount => SizeArray.Length;

    /// <summary>The number of rows labelled -1.</summary>
    public int NoiseCount { get; }

    /// <summary>Whatever was dropped, sampled, guessed or left unfinished, as sentences for a person.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="Warnings"/>, each with its code and facts.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The model that labels new rows, or null if the method cannot.</summary>
    public abstract ClusteringModel? Model { get; }

    /// <summary>The labels, never to be changed. An immutable array of numbers would go through the JIT.</summary>
    internal int[] LabelArray { get; }

    /// <summary>The same for the sizes.</summary>
    internal int[] SizeArray { get; }

    /// <summary>The indices, in order, of the rows in a cluster; -1 gives the noise.</summary>
    public int[] RowsOf(int cluster)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cluster, -1);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(cluster, ClusterCount);
        var rows = new int[cluster < 0 ? NoiseCount : SizeArray[cluster]];
        for (int row = 0, found = 0; found < rows.Length; row++)
        {
            if (LabelArray[row] == cluster)
                rows[found++] = row;
        }
        return rows;
    }
}
