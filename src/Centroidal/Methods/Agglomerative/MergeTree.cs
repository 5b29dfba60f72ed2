namespace Centroidal;

/// <summary>A merge of the clusters that hold two rows.</summary>
internal readonly record struct Link(int First, int Second, double Height);

/// <summary>The merges of all the rows, in the order in which they are made, and the cuts through them.</summary>
internal sealed class MergeTree
{
    private readonly Link[] links;
    private readonly int[] kept;
    private readonly double[]? rowWeights;

    /// <param name="found">Links between the rows with weight, in that order.</param>
    /// <param name="weightless">The other rows.</param>
    /// <param name="rowWeights">The weights of all the rows.</param>
    public MergeTree(Link[] found, ZeroWeightRows weightless, double[]? rowWeights)
    {
        (kept, var linked) = (weightless.KeptRows, 0);
        (links, this.rowWeights) = (new Link[weightless.Rows.Length + found.Length], rowWeights);
        for (; linked < weightless.Rows.Length; linked++)
            links[linked] = new Link(weightless.Rows[linked], weightless.Host(linked).Row, 0);
        foreach (var link in found)
            links[linked++] = new Link(kept[link.First], kept[link.Second], link.Height);

        Merges = new Merge[links.Length];
        var (sets, nodes) = (new DisjointSets(RowCount), Numbering.Identity(RowCount));
        for (var i = 0; i < links.Length; i++)
        {
            int x = nodes[sets.Find(links[i].First)], y = nodes[sets.Find(links[i].Second)];
            Merges[i] = new Merge(Math.Min(x, y), Math.Max(x, y), links[i].Height, Size(x) + Size(y));
            sets.Join(links[i].First, links[i].Second);
            nodes[sets.Find(links[i].First)] = RowCount + i;
        }
    }

    public Merge[] Merges { get; }

    public int RowCount => links.Length + 1;

    /// <summary>What holds for every cut.</summary>
    public IReadOnlyList<Diagnostic> Notes { get; init; } = [];

    /// <summary>
    /// How many clusters there are while the merges at this height and above are not made. Along a graph a later merge
    /// can be lower, but it then builds on one of those.
    /// </summary>
    public int ClustersAt(double height)
    {
        var made = 0;
        while (made < links.Length && links[made].Height < height)
            made++;
        return RowCount - made;
    }

    /// <summary>Refuses a cut that would part rows which merge at height 0.</summary>
    public void RequireEnough(int clusterCount)
    {
        if (ClustersAt(double.Epsilon) is var distinct && clusterCount > distinct)
        {
            throw new ClusteringException(DiagnosticCode.TooFewRows,
                $"Cannot form {clusterCount} clusters from {Wording.Count(distinct, "distinct row")}. " +
                $"Ask for at most {distinct}.");
        }
    }

    /// <summary>The labels before the last merges, with the largest cluster first.</summary>
    public int[] Labels(int clusterCount)
    {
        var sets = new DisjointSets(RowCount);
        foreach (var link in links.AsSpan(0, RowCount - clusterCount))
            sets.Join(link.First, link.Second);
        var labels = sets.Labels(kept);
        Numbering.LargestFirst(labels, clusterCount, rowWeights);
        return labels;
    }

    private int Size(int node) => node < RowCount ? 1 : Merges[node - RowCount].Size;
}
