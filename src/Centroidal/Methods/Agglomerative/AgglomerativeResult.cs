using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>The outcome of <see cref="Agglomerative"/>: the whole tree, and the labels of one cut through it.</summary>
public sealed class AgglomerativeResult : ClusteringResult
{
    private readonly MergeTree tree;

    internal AgglomerativeResult(MergeTree tree, int clusterCount, double? height)
        : base(tree.Labels(clusterCount), clusterCount, [.. tree.Notes, .. TieNotes(tree, clusterCount)])
    {
        this.tree = tree;
        var made = tree.RowCount - clusterCount;
        var below = made == 0 ? 0 : tree.Merges.Take(made).Max(merge => merge.Height);
        Height = height ?? (clusterCount == 1 ? below : Math.Max(below, (below + tree.Merges[made].Height) / 2));
    }

    /// <summary>Always null: the tree belongs to the rows that were fitted, so it cannot label new ones.</summary>
    public override ClusteringModel? Model => null;

    /// <summary>
    /// All the merges, one fewer than the rows; the last k - 1 are not made. They come lowest first, except that Ward's
    /// linkage along a graph can find a lower one next.
    /// </summary>
    public ImmutableArray<Merge> Merges => ImmutableCollectionsMarshal.AsImmutableArray(tree.Merges);

    /// <summary>The height of the cut: as given, or midway between the merges on either side, or the root's.</summary>
    public double Height { get; }

    /// <summary>The same tree cut into another number of clusters, without fitting again.</summary>
    /// <exception cref="ClusteringException">There are not that many distinct rows.</exception>
    public AgglomerativeResult CutInto(int clusterCount)
    {
        Require.AtLeast(clusterCount, 1, "The number of clusters");
        tree.RequireEnough(clusterCount);
        return new AgglomerativeResult(tree, clusterCount, null);
    }

    /// <summary>The same tree without the merges at this height or above.</summary>
    /// <exception cref="ClusteringException">The height is not a finite number above 0.</exception>
    public AgglomerativeResult CutAtHeight(double height)
    {
        Require.Positive(height, "The height");
        return new AgglomerativeResult(tree, tree.ClustersAt(height), height);
    }

    /// <summary>The merges as SciPy's linkage matrix: a row of left, right, height and size for each.</summary>
    public Points<double> ToLinkageMatrix()
    {
        var matrix = Points.Allocate(tree.Merges.Length, 4, single: false);
        for (var i = 0; i < matrix.Count; i++)
            matrix.WriteRow(i, [Merges[i].Left, Merges[i].Right, Merges[i].Height, Merges[i].Size]);
        return (Points<double>)matrix;
    }

    private static Diagnostic[] TieNotes(MergeTree tree, int clusterCount)
    {
        var made = tree.RowCount - clusterCount;
        return made > 0 && clusterCount > 1 && tree.Merges[made - 1].Height == tree.Merges[made].Height
            ? [new(DiagnosticCode.Doubtful,
                "The cut falls between merges of equal height, so the order of the rows decided it.")]
            : [];
    }
}
