namespace Centroidal.Tests;

public class ConnectivityTests
{
    public static TheoryData<Linkage> Linkages => [.. Enum.GetValues<Linkage>()];

    [Theory, MemberData(nameof(Linkages))]
    public void A_complete_graph_changes_nothing(Linkage linkage)
    {
        var points = Naive.Weigh(Sample.Blobs(90, 3, 4, side: 3), 2).Weighted;
        var free = new AgglomerativeOptions(5) { Linkage = linkage };
        AgglomerativeResult expected = Agglomerative.Fit(points, free),
            result = Agglomerative.Fit(points, free with { NeighborCount = 1000 });
        Assert.Equal(expected.Labels, result.Labels);
        Near.Equal(expected.ToLinkageMatrix().ToValues(), result.ToLinkageMatrix().ToValues(), 1e-12);
        Assert.Empty(result.Warnings);
    }

    [Theory, MemberData(nameof(Linkages))]
    public void The_tree_is_that_of_a_plain_search_over_the_graph(Linkage linkage)
    {
        var metric = linkage == Linkage.Complete ? Metric.Manhattan : Metric.Euclidean;
        var (points, random) = (Sample.Blobs(80, 3, 5, side: 12), new Random(3));
        var options = new AgglomerativeOptions(1) { Linkage = linkage, Metric = metric };
        var distances = Naive.Distances(points, metric);
        RowPair[] nearest = [.. Enumerable.Range(0, 80).SelectMany(row => Enumerable.Range(0, 80)
            .OrderBy(other => distances[row][other]).Take(3).Select(other => new RowPair(row, other)))];
        RowPair[] scattered = [.. Enumerable.Range(0, 120).Select(_ => new RowPair(random.Next(80), random.Next(80)))];
        foreach (var (edges, graph) in new[]
        {
            (nearest, options with { NeighborCount = 2 }), (scattered, options with { Edges = scattered }),
        })
        {
            var result = Agglomerative.Fit(points, graph);
            Assert.Contains("separate parts", Assert.Single(result.Warnings));
            Near.Equal(PlainTree(points, distances, edges, linkage), result.ToLinkageMatrix().ToValues(), 1e-12);
        }
    }

    [Fact]
    public void A_lower_merge_stays_after_the_one_that_allowed_it()
    {
        // Rows 0 and 2 are near, but they touch only through row 1.
        var options = new AgglomerativeOptions(2) { Edges = [new(0, 1), new(1, 2)] };
        var result = Agglomerative.Fit(Sample.Column(0, 9, 1), options);
        Near.Equal([1, 2, 8, 2, 0, 3, 10 / Math.Sqrt(3), 3], result.ToLinkageMatrix().ToValues());
        Assert.Equal([1, 0, 0], result.Labels);
        Assert.Equal(8, result.Height);
        Assert.Equal([3, 1], new[] { result.CutAtHeight(7).ClusterCount, result.CutAtHeight(8.5).ClusterCount });
    }

    [Theory, MemberData(nameof(Linkages))]
    public void Equal_rows_that_do_not_touch_are_separate_clusters(Linkage linkage)
    {
        var stripes = Sample.Make(30_000, 1, true, (row, _) => row / 10_000 % 2);
        RowPair[] path = [.. Enumerable.Range(1, 29_999).Select(row => new RowPair(row - 1, row))];
        var options = new AgglomerativeOptions(3) { Linkage = linkage, Edges = path };
        Assert.Equal(
            Enumerable.Range(0, 30_000).Select(row => row / 10_000), Agglomerative.Fit(stripes, options).Labels);
        Naive.Refused("at most 3", () => Agglomerative.Fit(stripes, options with { ClusterCount = 4 }));
    }

    [Fact]
    public void A_row_without_weight_connects_nothing()
    {
        var options = new AgglomerativeOptions(2) { Edges = [new(0, 1), new(1, 2), new(2, 3)] };
        var result = Agglomerative.Fit(Sample.Column(0, 8, 9, 10).WithWeights([1, 0, 1, 1]), options);
        Assert.Equal([1, 0, 0, 0], result.Labels);
        Assert.Contains("2 separate parts", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Bad_graphs_are_refused()
    {
        var (points, options) = (Sample.Column(0, 1, 5), new AgglomerativeOptions(2) { NeighborCount = 1 });
        Naive.Refused("Edge 2 joins the indices 1 and 3", () =>
            Agglomerative.Fit(points, new AgglomerativeOptions(2) { Edges = [new(0, 1), new(1, 3)] }));
        Naive.Refused("at least 1", () => Agglomerative.Fit(points, options with { NeighborCount = 0 }));
        Naive.Refused("no effect", () => Agglomerative.Fit(points, options with { Edges = [] }));
        Naive.Refused("no effect", () =>
            Agglomerative.Fit(points, options with { Linkage = Linkage.Average, MemoryBudget = 9 }));
        Assert.Empty(Agglomerative.Fit(Sample.Column(5), options with { ClusterCount = 1 }).Merges);
    }

    /// <summary>The linkage matrix, from a table of the heights between clusters that touch.</summary>
    private static List<double> PlainTree(Points points, double[][] distances, RowPair[] edges, Linkage linkage)
    {
        var all = Enumerable.Range(0, points.Count).ToArray();
        var (clusters, parts) = (all.ToDictionary(row => row, row => new[] { row }), all.ToArray());
        foreach (var (x, y) in edges)
            parts = Array.ConvertAll(parts, part => part == parts[x] ? parts[y] : part);
        var bridges = all.SelectMany(x => all.Where(y => parts[x] < parts[y]).Select(y => new RowPair(x, y)))
            .GroupBy(edge => (parts[edge.First], parts[edge.Second]))
            .Select(pairs => pairs.MinBy(edge => distances[edge.First][edge.Second]));
        var heights = edges.Concat(bridges).Where(edge => edge.First != edge.Second)
            .Select(edge => (Low: Math.Min(edge.First, edge.Second), High: Math.Max(edge.First, edge.Second)))
            .Distinct().ToDictionary(pair => pair, pair => distances[pair.Low][pair.High]);
        var matrix = new List<double>();
        for (var node = points.Count; clusters.Count > 1; node++)
        {
            var ((x, y), height) = heights.MinBy(pair => pair.Value);
            clusters.Remove(x, out var left);
            clusters.Remove(y, out var right);
            int[] union = [.. left, .. right];
            foreach (var (other, rows) in clusters)
            {
                var hasLeft = heights.Remove((Math.Min(x, other), Math.Max(x, other)), out var a);
                var hasRight = heights.Remove((Math.Min(y, other), Math.Max(y, other)), out var b);
                if (!hasLeft && !hasRight)
                    continue;
                heights[(other, node)] = linkage == Linkage.Ward ? Naive.Height(points, distances, linkage, union, rows)
                    : hasLeft != hasRight ? a + b
                    : linkage == Linkage.Average ? ((a * left.Length) + (b * right.Length)) / union.Length
                    : linkage == Linkage.Single ? Math.Min(a, b) : Math.Max(a, b);
            }
            heights.Remove((x, y));
            clusters[node] = union;
            matrix.AddRange([x, y, height, union.Length]);
        }
        return matrix;
    }
}
