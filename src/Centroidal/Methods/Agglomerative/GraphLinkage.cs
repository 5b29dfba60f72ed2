using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Merges clusters along the edges of a connected graph, always the lowest edge next. The union of A and B inherits
/// their edges. Where only one of them touched a cluster C the edge keeps its height, and where both did, it is the
/// greater of the two under complete linkage and their mean by weight under average linkage. Under Ward's linkage every
/// edge of the union is measured anew from the means, so a merge can be lower than the one before it.
/// </summary>
/// <remarks>
/// That also rules out the nearest-neighbour chain. Instead, an edge belongs to the younger of its two clusters, and a
/// heap holds one entry for each cluster: the lowest edge that it owned when it was last looked at. A cluster only
/// loses edges to younger ones, so its entry stays a lower bound, and memory follows the edges. Ties go to the oldest
/// clusters, which merges a region of equal rows evenly.
/// </remarks>
internal sealed class GraphLinkage
{
    private const int None = -1;

    private readonly Linkage linkage;
    private readonly WardMeans? means;

    // The ends of each edge are clusters. An edge that was folded into another has First = None.
    private readonly Link[] edges;

    // A cluster goes by the index of one of its rows. Its node is its number in the tree, so higher means younger.
    private readonly List<int>[] incident;
    private readonly int[] nodes, edgeTo;
    private readonly double[] weights;

    private GraphLinkage(MetricView rows, Link[] edges, Linkage linkage, FitContext context)
    {
        (this.edges, this.linkage, nodes) = (edges, linkage, Numbering.Identity(rows.Count));
        (incident, edgeTo, weights) = (new List<int>[rows.Count], new int[rows.Count], new double[rows.Count]);
        for (var row = 0; row < rows.Count; row++)
            (incident[row], edgeTo[row], weights[row]) = ([], None, rows.Points.Weight(row));
        means = linkage == Linkage.Ward ? new WardMeans(rows, weights, context) : null;
        for (var edge = 0; edge < edges.Length; edge++)
        {
            var (first, second, height) = edges[edge];
            edges[edge] = new Link(first, second, WardHeight(first, second) ?? height);
            incident[first].Add(edge);
            incident[second].Add(edge);
        }
    }

    /// <summary>The merges, in the order in which they are made.</summary>
    public static Link[] Run(MetricView rows, RowPair[] graph, Linkage linkage, FitContext context)
    {
        var edges = new Link[graph.Length];
        context.ForRanges(graph.Length, FitContext.RangeSize(rows.Dimensions), (first, end, _) =>
        {
            for (var edge = first; edge < end; edge++)
            {
                var (x, y) = graph[edge];
                edges[edge] = new Link(x, y, linkage == Linkage.Ward ? 0 : rows.Distance(x, rows, y));
            }
        });
        return linkage == Linkage.Single
            ? SpanningTree(edges, rows.Count)
            : new GraphLinkage(rows, edges, linkage, context).MergeAll(context);
    }

    /// <summary>Single linkage is the graph's minimum spanning tree, in the order of Kruskal's algorithm.</summary>
    private static Link[] SpanningTree(Link[] edges, int rowCount)
    {
        var (links, sets) = (new List<Link>(rowCount), new DisjointSets(rowCount));
        foreach (var edge in edges.OrderBy(edge => edge.Height))
        {
            if (sets.Find(edge.First) != sets.Find(edge.Second))
                links.Add(edge);
            sets.Join(edge.First, edge.Second);
        }
        return [.. links];
    }

    [MethodImpl(Compile.Inline)]
    private static int Across(in Link edge, int cluster) => edge.First + edge.Second - cluster;

    private Link[] MergeAll(FitContext context)
    {
        var (links, heap) = (new Link[nodes.Length - 1], new PriorityQueue<int, (double Height, int Node)>());
        for (var row = 0; row < nodes.Length; row++)
            Offer(row);
        for (var merged = 0; merged < links.Length;)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            heap.TryDequeue(out var cluster, out var entry);
            if (nodes[cluster] != entry.Node || Lowest(cluster) is not { } lowest)
                continue;
            if (lowest.Height <= entry.Height)
            {
                Join(Across(lowest, cluster), cluster);
                nodes[cluster] = nodes.Length + merged;
                links[merged++] = lowest;
                if (merged % 256 == 0)
                    context.Report("merging", merged, links.Length);
            }
            Offer(cluster);
        }
        return links;

        void Offer(int cluster)
        {
            if (Lowest(cluster) is { } lowest)
                heap.Enqueue(cluster, (lowest.Height, nodes[cluster]));
        }
    }

    /// <summary>The lowest of the edges that a cluster owns, if it owns any.</summary>
    [MethodImpl(Compile.Hot)]
    private Link? Lowest(int cluster)
    {
        var (lowest, least, oldest) = (None, double.PositiveInfinity, int.MaxValue);
        foreach (var index in incident[cluster])
        {
            ref var edge = ref edges[index];
            if (edge.First == None || edge.Height > least)
                continue;
            var node = nodes[Across(edge, cluster)];
            if (node < nodes[cluster] && (edge.Height < least || node < oldest))
                (lowest, least, oldest) = (index, edge.Height, node);
        }
        return lowest == None ? null : edges[lowest];
    }

    [MethodImpl(Compile.Hot)]
    private void Join(int gone, int kept)
    {
        var share = weights[gone] / (weights[gone] + weights[kept]);
        means?.Join(gone, kept);
        (weights[kept], nodes[gone]) = (weights[kept] + weights[gone], None);

        // The union's list is written over the kept cluster's own. edgeTo finds the edge to a cluster among them.
        var (list, count) = (incident[kept], 0);
        for (var i = 0; i < list.Count; i++)
        {
            ref var edge = ref edges[list[i]];
            if (edge.First != None && Across(edge, kept) is var other && other != gone)
                list[count++] = edgeTo[other] = list[i];
        }
        list.RemoveRange(count, list.Count - count);
        foreach (var index in incident[gone])
        {
            ref var edge = ref edges[index];
            if (edge.First == None || (Across(edge, gone) is var other && other == kept))
                continue;
            if (edgeTo[other] == None)
            {
                edge = new Link(kept, other, edge.Height);
                list.Add(index);
                continue;
            }
            ref var twin = ref edges[edgeTo[other]];
            var height = linkage == Linkage.Complete
                ? Math.Max(edge.Height, twin.Height)
                : twin.Height + ((edge.Height - twin.Height) * share);
            (twin, edge) = (twin with { Height = height }, edge with { First = None });
        }
        incident[gone] = null!;
        foreach (var index in list)
        {
            var other = Across(edges[index], kept);
            edges[index] = new Link(kept, other, WardHeight(kept, other) ?? edges[index].Height);
            edgeTo[other] = None;
        }
    }

    [MethodImpl(Compile.Inline)]
    private double? WardHeight(int x, int y) => means is null ? null : Math.Sqrt(2 * means.Cost(x, y));
}
