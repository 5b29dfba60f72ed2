using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>The outcome of <see cref="Agglomerative"/>: the whole tree, and the labels of one cut through it.</summary>
public sealed class AgglomerativeResult : ClusteringResult
{
    private readonly MergeTree tree;

    internal AgglomerativeResult(MergeTree tree, int clusterCount, double? height)
        : base(tree.Labels(clusterCount), clusterCount, TieNotes(tree, clusterCount))
    {
        this.tree = tree;
        var made = tree.RowCount - clusterCount;
        var below = made == 0 ? 0 : tree.Merges[made - 1].Height;
        Height = height ?? (clusterCount == 1 ? below : (below + tree.Merges[made].Height) / 2);
    }

    /// <summary>Always null: the tree belongs to the rows that were fitted, so it cannot label new ones.</summary>
    public override ClusteringModel? Model => null;

    /// <summary>All the merges, one fewer than the rows, lowest first. The last k - 1 lie above the cut.</summary>
    public ImmutableArray<Merge> Merges => ImmutableCollectionsMarshal.AsImmutableArray(tree.Merges);

    /// <summary>The height of the cut: as given, or midway between the merges on either side, or the root's.</summary>
    public double Height { get; }

    /// <summary>The same tree cut into another number of clusters, without fitting again.</summary>
    /// <exception cref="ClusteringException">There are not that many distinct rows.</exception>
    public AgglomerativeResult CutInto(int clusterCount)
    {
        Require.AtLeast(clusterCount, 1, "The number of clusters");
        var distinct = tree.ClustersAt(double.Epsilon);
        return clusterCount <= distinct
            ? new AgglomerativeResult(tree, clusterCount, null)
            : throw new ClusteringException(DiagnosticCode.TooFewRows,
            $"Cannot form {clusterCount} clusters from {distinct} distinct rows. Ask for at most {distinct}.");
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
