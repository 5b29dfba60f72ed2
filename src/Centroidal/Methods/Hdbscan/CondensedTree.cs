using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// HDBSCAN's tree of clusters, and the choice among them. As eps falls, the spanning tree's edges are cut, all equal
/// ones at once. A cluster that falls into two or more parts of the minimum size gives birth to them; smaller parts
/// just leave it. A cluster's stability, or excess of mass, is
///     the sum over its rows of weight x (1 / the eps at which the row leaves it - 1 / the eps of its birth).
/// The chosen clusters have the greatest total stability, with none inside another. The root is never chosen.
/// </summary>
/// <remarks>
/// It is read from the binary tree of single linkage, in which nodes 0 to n - 1 are the rows. A row stands at the
/// height of its core distance, where its repeats would part. A node is a <i>part</i> if it is lower than its parent;
/// any other is only one step of a cut through equal edges.
/// </remarks>
internal sealed class CondensedTree
{
    private const int None = -1;

    private readonly MetricView rows;
    private readonly double needed;

    // By node, of which the last is the root. Heights are costs.
    private readonly int[] parents;
    private readonly double[] heights, weights;

    // Each comes after its parent.
    private readonly List<Cluster> clusters = [new(None, double.PositiveInfinity)];

    /// <param name="rows">The rows, which all have weight.</param>
    /// <param name="coreCosts">Their core distances, as costs.</param>
    /// <param name="edges">Their minimum spanning tree, which is sorted in place.</param>
    /// <param name="minSize">The least weight of a cluster.</param>
    public CondensedTree(MetricView rows, double[] coreCosts, Link[] edges, int minSize)
    {
        (this.rows, needed) = (rows, Density.Needed(minSize));
        var nodes = rows.Count + edges.Length;
        (parents, heights, weights) = (new int[nodes], new double[nodes], new double[nodes]);
        LinkSingly(coreCosts, edges);
        var (homes, exits) = Condense();
        var chosen = Choose(homes, exits);

        Labels = new int[rows.Count];
        for (var row = 0; row < Labels.Length; row++)
            Labels[row] = clusters[homes[row]].Label;
        chosen = [.. Numbering.LargestFirst(Labels, chosen.Count, rows.Points.RowWeights).Select(old => chosen[old])];
        Births = [.. chosen.Select(cluster => cluster.Birth)];
        RepeatedRowClusters = chosen.Count(cluster => !cluster.HasExtent);
        Merges = MergesAbove(chosen);
    }

    /// <summary>Each row's cluster, with the heaviest first, or -1.</summary>
    public int[] Labels { get; }

    /// <summary>For each chosen cluster, the distance at which it parts from the other rows.</summary>
    public double[] Births { get; }

    /// <summary>How many chosen clusters hold nothing but copies of one row.</summary>
    public int RepeatedRowClusters { get; }

    /// <inheritdoc cref="HdbscanResult.Merges"/>
    public Merge[] Merges { get; }

    private int Root => parents.Length - 1;

    [MethodImpl(Compile.Inline)]
    private bool IsPart(int node) => heights[node] < heights[parents[node]];

    [MethodImpl(Compile.Inline)]
    private bool IsLarge(int node) => weights[node] >= needed;

    [MethodImpl(Compile.Hot)]
    private void LinkSingly(double[] coreCosts, Link[] edges)
    {
        for (var row = 0; row < rows.Count; row++)
            (heights[row], weights[row]) = (coreCosts[row], rows.Points.Weight(row));
        Array.Sort(Array.ConvertAll(edges, edge => edge.Height), edges);
        var (sets, tops, node) = (new DisjointSets(rows.Count), Numbering.Identity(rows.Count), rows.Count);
        foreach (var (first, second, height) in edges)
        {
            int x = tops[sets.Find(first)], y = tops[sets.Find(second)];
            (parents[x], parents[y], heights[node], weights[node]) = (node, node, height, weights[x] + weights[y]);
            sets.Join(first, second);
            tops[sets.Find(first)] = node++;
        }
    }

    /// <summary>
    /// Makes the clusters, and gives for each node the last one that it is in and the cost of leaving it.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private (int[] Homes, double[] Exits) Condense()
    {
        // The large parts that each node's cut leaves: gathered upwards through equal heights, then passed back down.
        var largeParts = new int[parents.Length];
        for (var node = 0; node < Root; node++)
            largeParts[parents[node]] += !IsPart(node) ? largeParts[node] : IsLarge(node) ? 1 : 0;
        var (homes, exits) = (new int[parents.Length], new double[parents.Length]);
        exits[Root] = heights[Root];
        for (var node = Root - 1; node >= 0; node--)
        {
            var parent = parents[node];
            (homes[node], exits[node]) = (homes[parent], IsLarge(node) ? heights[node] : exits[parent]);
            if (!IsPart(node))
            {
                largeParts[node] = largeParts[parent];
            }
            else if (IsLarge(node) && largeParts[parent] > 1)
            {
                homes[node] = clusters.Count;
                clusters.Add(new Cluster(homes[parent], rows.ToDistance(heights[parent])));
            }
        }
        return (homes, exits);
    }

    /// <summary>Gives every cluster the label of the chosen one that holds it, and returns the chosen ones.</summary>
    [MethodImpl(Compile.Hot)]
    private List<Cluster> Choose(int[] homes, double[] exits)
    {
        for (var row = 0; row < rows.Count; row++)
            clusters[homes[row]].Lose(weights[row], rows.ToDistance(exits[row]));
        for (var i = clusters.Count - 1; i > 0; i--)
        {
            var (cluster, parent) = (clusters[i], clusters[clusters[i].Parent]);
            parent.Lose(cluster.Weight, cluster.Birth);
            parent.StabilityBelow += Math.Max(cluster.Stability, cluster.StabilityBelow);
        }
        var chosen = new List<Cluster>();
        foreach (var cluster in clusters.Skip(1))
        {
            cluster.Label = clusters[cluster.Parent].Label;
            // Rounding, which depends on the unit, must not choose between a cluster and children that equal it.
            if (cluster.Label != None || cluster.StabilityBelow > cluster.Stability * (1 + 1e-9))
                continue;
            cluster.Label = chosen.Count;
            chosen.Add(cluster);
        }
        return chosen;
    }

    /// <summary>Joins the chosen clusters two at a time, from the lowest birth up.</summary>
    private Merge[] MergesAbove(List<Cluster> chosen)
    {
        var (merges, sizes) = (new List<Merge>(), Numbering.Sizes(Labels, chosen.Count).ToList());
        for (var label = 0; label < chosen.Count; label++)
            chosen[label].Top = label;
        for (var i = clusters.Count - 1; i > 0; i--)
        {
            var (top, parent) = (clusters[i].Top, clusters[clusters[i].Parent]);
            if (top != None && parent.Top is not None and var other)
            {
                sizes.Add(sizes[top] + sizes[other]);
                merges.Add(new Merge(Math.Min(top, other), Math.Max(top, other), clusters[i].Birth, sizes[^1]));
                top = sizes.Count - 1;
            }
            parent.Top = top == None ? parent.Top : top;
        }
        return [.. merges];
    }

    private sealed class Cluster(int parent, double birth)
    {
        public int Parent => parent;

        /// <summary>The distance below which it is apart from its siblings.</summary>
        public double Birth => birth;

        public double Weight { get; private set; }

        /// <summary>Infinite if copies of one row are enough to keep it alive down to a distance of 0.</summary>
        public double Stability { get; private set; }

        /// <summary>The greatest total stability of a choice among its descendants.</summary>
        public double StabilityBelow { get; set; }

        /// <summary>Whether any of its rows leaves at a distance above 0.</summary>
        public bool HasExtent { get; private set; }

        public int Label { get; set; } = None;

        /// <summary>Its node among the merges above the chosen clusters.</summary>
        public int Top { get; set; } = None;

        public void Lose(double weight, double distance)
        {
            Weight += weight;
            Stability += weight * ((1 / distance) - (1 / birth));
            HasExtent |= distance > 0;
        }
    }
}
