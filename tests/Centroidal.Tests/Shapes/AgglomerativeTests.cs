namespace Centroidal.Tests;

public class AgglomerativeTests
{
    public static TheoryData<Linkage> Linkages => [.. Enum.GetValues<Linkage>()];

    [Theory]
    [InlineData(Linkage.Single, 2, 4), InlineData(Linkage.Complete, 3, 7), InlineData(Linkage.Average, 2.5, 17 / 3.0)]
    [InlineData(Linkage.Ward, 2.886751345948129, 6.940220937885672)]
    public void Merges_have_the_layout_of_scipy(Linkage linkage, double second, double third)
    {
        var result = Agglomerative.Fit(Sample.Column(7, 0, 3, 1), new AgglomerativeOptions(2) { Linkage = linkage });
        Assert.Equal([1, 3, 1, 2, 2, 4, second, 3, 0, 5, third, 4], result.ToLinkageMatrix().ToValues(),
            (x, y) => Math.Abs(x - y) < 1e-14);
        Assert.Equal([1, 0, 0, 0], result.Labels);
        Assert.Equal((second + third) / 2, result.Height, 1e-14);
        Assert.Null(result.Model);
    }

    [Theory, MemberData(nameof(Linkages))]
    public void Every_merge_is_of_a_nearest_pair(Linkage linkage)
    {
        AssertGreedy(Sample.Blobs(200, 2, 5), linkage);
        AssertGreedy(Sample.Blobs(200, 40, 5, single: true, side: 2), linkage);
        AssertGreedy(Sample.Grid(200, 2, 11), linkage);
        AssertGreedy(Sample.Grid(150, 20, 2), linkage);
        AssertGreedy(Sample.Make(90, 1, false, (row, _) => Math.Pow(0.7, row)), linkage);
        foreach (var name in linkage == Linkage.Ward ? [] : new[] { "manhattan", "cosine", "minkowski:3" })
            AssertGreedy(Sample.Blobs(100, 9, 4), linkage, Metric.Parse(name));
    }

    [Theory, InlineData(2, 20), InlineData(24, 2), InlineData(40, 1000)]
    public void Ward_in_linear_memory_follows_the_plain_chain_through_ties(int dimensions, int side)
    {
        var points = Sample.Grid(600, dimensions, side).Map(value => value - (side / 2));
        AssertPlainChain(points);
        AssertPlainChain(points.WithWeights([.. Enumerable.Range(0, 600).Select(row => Math.Pow(3, (row % 5) - 2))]));
        for (var count = 2; count < 25; count++)
            AssertPlainChain(points.Slice(count, count));
    }

    [Fact]
    public void Ward_gives_one_tree_with_and_without_a_table_even_far_from_zero()
    {
        var points = Sample.Grid(2100, 12, 100_000);
        Assert.True(points.Count > Agglomerative.WardTableRows);
        var (far, context) = (points.Map(value => value + 4e15), new FitContext());
        var table = new LanceWilliamsChain(MetricView.Of(points, default, context), Linkage.Ward, context).Run();
        Assert.Equal(
            table.Select(link => link.Height).Order(),
            Agglomerative.Fit(far, new AgglomerativeOptions(1)).Merges.Select(merge => merge.Height),
            (x, y) => Math.Abs(x - y) < 1e-12 * x);
    }

    [Theory, MemberData(nameof(Linkages))]
    public void A_merge_at_the_height_of_the_cut_is_not_made(Linkage linkage)
    {
        var points = Sample.Blobs(120, 3, 4, side: 200);
        var whole = Agglomerative.Fit(points, new AgglomerativeOptions(1) { Linkage = linkage });
        var height = whole.Merges[^3].Height;
        var cut = Agglomerative.Fit(points, new AgglomerativeOptions { Linkage = linkage, Height = height });
        Assert.Equal([30, 30, 30, 30], cut.Sizes);
        Assert.Equal(cut.Labels, whole.CutInto(4).Labels);
        Assert.Equal([60, 30, 30], whole.CutAtHeight(Math.BitIncrement(height)).Sizes);
        Assert.Equal(120, whole.CutInto(120).ClusterCount);
    }

    [Theory, MemberData(nameof(Linkages))]
    public void Weights_act_as_repeated_rows(Linkage linkage)
    {
        var (weighted, repeated, origins) = Naive.Weigh(Sample.Blobs(300, 20, 6, side: 3), 1);
        var options = new AgglomerativeOptions(9) { Linkage = linkage };
        var (result, expected) = (Agglomerative.Fit(weighted, options), Agglomerative.Fit(repeated, options));
        Assert.Equal(expected.Labels, origins.Select(row => result.Labels[row]));
        Assert.Equal(expected.Merges[^1].Height, result.Merges[^1].Height, 1e-9);
        Assert.Equal(Plain.Labels(weighted, repeated).Select(nearest => expected.Labels[nearest]), result.Labels);
        Assert.Equal((299, 300), (result.Merges.Length, result.Merges[^1].Size));
    }

    [Theory, MemberData(nameof(Linkages))]
    public void A_shift_or_a_scale_changes_nothing(Linkage linkage)
    {
        var (points, options) = (Sample.Grid(300, 3, 1000), new AgglomerativeOptions(40) { Linkage = linkage });
        var labels = Agglomerative.Fit(points, options).Labels;
        Assert.Equal(labels, Agglomerative.Fit(points.Map(value => value + 4e15), options).Labels);
        Assert.Equal(labels, Agglomerative.Fit(points.Map(value => Math.ScaleB(value, -400)), options).Labels);
    }

    [Fact]
    public void A_cut_between_equal_merges_is_announced()
    {
        var result =
            Agglomerative.Fit(Sample.Column(0, 1, 2, 9), new AgglomerativeOptions(3) { Linkage = Linkage.Single });
        Assert.Contains("equal height", Assert.Single(result.Warnings));
        Assert.Empty(result.CutInto(2).Warnings);
    }

    [Theory, InlineData(Linkage.Ward, 2), InlineData(Linkage.Ward, 20), InlineData(Linkage.Single, 2)]
    public void Many_copies_of_few_rows_are_no_trouble(Linkage linkage, int dimensions)
    {
        var points = Sample.Make(30_000, dimensions, true, (row, _) => row % 3);
        Assert.Equal([10_000, 10_000, 10_000],
            Agglomerative.Fit(points, new AgglomerativeOptions(3) { Linkage = linkage }).Sizes);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        var (twice, average) =
            (Sample.Make(18, 1, false, (row, _) => row / 2), new AgglomerativeOptions(1) { Linkage = Linkage.Average });
        Naive.Refused("10 clusters from 9 distinct", () => Agglomerative.Fit(twice, new AgglomerativeOptions(10)));
        Naive.Refused("10 clusters from 9 distinct", () => Agglomerative.Fit(twice, average).CutInto(10));
        Naive.Refused("one of the two", () => Agglomerative.Fit(twice, new AgglomerativeOptions()));
        Naive.Refused("one of the two", () => Agglomerative.Fit(twice, average with { Height = 1 }));
        Naive.Refused(
            "euclidean", () => Agglomerative.Fit(twice, new AgglomerativeOptions(2) { Metric = Metric.Cosine }));
        Naive.Refused("1.2 KB of memory, and the budget is 1 KB. Use Ward",
            () => Agglomerative.Fit(twice, average with { MemoryBudget = 1024 }));
        Naive.Refused("14.6 TB", () => Agglomerative.Fit(Points.Wrap(new float[2_000_000], 1), average));
        Assert.Empty(Agglomerative.Fit(Sample.Column(5), new AgglomerativeOptions(1)).Merges);
    }

    private static void AssertPlainChain(Points points) =>
        Assert.Equal(
            new PlainWard(points).Run(),
            new WardChain(MetricView.Of(points, default, new FitContext()), new FitContext()).Run());

    /// <summary>Replays the merges. Among ties any may come first, so each is only held to the least height.</summary>
    private static void AssertGreedy(Points points, Linkage linkage, Metric metric = default)
    {
        var distances = Naive.Distances(points, metric);
        var clusters = Enumerable.Range(0, points.Count).ToDictionary(row => row, row => new[] { row });
        var heights = new Dictionary<(int, int), double>();
        double Height(int x, int y) => heights.TryGetValue((x, y), out var known)
            ? known
            : heights[(x, y)] = Naive.Height(points, distances, linkage, clusters[x], clusters[y]);
        var node = points.Count;
        var options = new AgglomerativeOptions(1) { Linkage = linkage, Metric = metric };
        foreach (var merge in Agglomerative.Fit(points, options).Merges)
        {
            var least = clusters.Keys.SelectMany(x => clusters.Keys.Where(y => y > x).Select(y => Height(x, y))).Min();
            Assert.Equal(least, merge.Height, least * 1e-10);
            // Clusters that single linkage chains together at one height may merge in any order.
            int Nearest(int x) => clusters.Keys.Where(y => y != x).MinBy(y => Height(x, y));
            foreach (var (x, y) in new[] { (merge.Left, merge.Right), (merge.Right, merge.Left) })
                Assert.Equal(least, Height(x, linkage == Linkage.Single ? Nearest(x) : y), least * 1e-10);
            clusters[node] = [.. clusters[merge.Left], .. clusters[merge.Right]];
            Assert.True(clusters.Remove(merge.Left) && clusters.Remove(merge.Right) && merge.Left < merge.Right);
            Assert.Equal(clusters[node++].Length, merge.Size);
        }
        Assert.Single(clusters);
    }

    /// <summary>The same arithmetic as the library's, but measuring every cluster at every step.</summary>
    private sealed class PlainWard(Points points) : NeighborChain(points, new FitContext(1))
    {
        private readonly double[][] means = points.ToRows();

        protected override int Nearest(int cluster, int preferred) =>
            Enumerable.Range(0, means.Length).Prepend(preferred)
            .Where(other => other != None && other != cluster && Weights[other] > 0)
                .MinBy(other => Cost(cluster, other));

        protected override double Join(int gone, int kept)
        {
            var (height, share) = (Math.Sqrt(2 * Cost(gone, kept)), Weights[gone] / (Weights[gone] + Weights[kept]));
            means[kept] = [.. means[kept].Zip(means[gone], (y, x) => y + ((x - y) * share))];
            (Weights[kept], Weights[gone]) = (Weights[gone] + Weights[kept], 0);
            return height;
        }

        private double Cost(int x, int y)
        {
            var sum = 0.0;
            for (var column = 0; column < means[x].Length; column++)
                sum += (means[x][column] - means[y][column]) * (means[x][column] - means[y][column]);
            return sum / ((1 / Weights[x]) + (1 / Weights[y]));
        }
    }
}
