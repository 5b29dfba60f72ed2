namespace Centroidal.Tests;

public class NeighborTests
{
    public static TheoryData<string> Kinds => [.. Awkward.Kinds];

    [Theory, MemberData(nameof(Kinds))]
    public void Neighbours_are_those_of_a_plain_sort_on_awkward_rows(string kind)
    {
        foreach (var (dimensions, single) in new[] { (1, false), (2, true), (8, false), (9, true), (21, false) })
        {
            var (points, context) = (Awkward.Rows(kind, 450, dimensions, single), new FitContext());
            var search = new NeighborSearch(MetricView.Of(points, default, context), context);
            Assert.Equal(dimensions > 8, search.IsFiltered);
            AssertExact(points, null, new NeighborOptions(7));
        }
    }

    [Theory]
    [InlineData("euclidean"), InlineData("cosine"), InlineData("dot")]
    [InlineData("manhattan"), InlineData("minkowski:3")]
    public void Every_metric_works_within_a_set_and_from_queries(string name)
    {
        foreach (var dimensions in new[] { 3, 13 })
        {
            var options = new NeighborOptions(20) { Metric = Metric.Parse(name) };
            var points = Sample.Blobs(330, dimensions, 4, single: true).Map(value => value - 10);
            AssertExact(points, null, options);
            AssertExact(points, null, options with { IncludeSelf = true, Threads = 1 });
            AssertExact(
                points, Sample.Blobs(70, dimensions, 3, seed: 5).Map(value => value - 9), options with { Threads = 3 });
            if (name != "cosine")
                AssertExact(Sample.Grid(200, dimensions, 3).Map(value => value - 1), null, options);
        }
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(63), InlineData(64), InlineData(65), InlineData(129), InlineData(193)]
    public void Every_row_can_be_asked_for(int count)
    {
        AssertExact(Sample.Grid(count, 2, 5), null, new NeighborOptions(count) { IncludeSelf = true });
        AssertExact(Sample.Grid(count, 12, 2), Sample.Grid(3, 12, 2, seed: 2), new NeighborOptions(count));
    }

    [Fact]
    public void A_large_set_is_searched_exactly()
    {
        AssertExact(Sample.Grid(9000, 3, 25), Sample.Grid(40, 3, 30, seed: 2), new NeighborOptions(9));
        AssertExact(Sample.Blobs(5000, 12, 30, single: true), Sample.Blobs(70, 12, 30), new NeighborOptions(9));
    }

    [Theory, InlineData(2), InlineData(10)]
    public void A_row_is_left_out_by_index_among_its_many_duplicates(int dimensions)
    {
        var found = NearestNeighbors.Find(Sample.Make(50_000, dimensions, true, (_, _) => 3), new NeighborOptions(2));
        Assert.Equal([1, 2], found.Indices(0));
        Assert.Equal([0, 2], found.Indices(1));
        Assert.Equal([0, 1], found.Indices(49_999));
        Assert.Equal([0.0, 0], found.Distances(777));
    }

    [Theory, InlineData(2), InlineData(30)]
    public void Each_set_of_a_batch_gives_what_it_gives_alone(int count)
    {
        Points[] sets = [.. Enumerable.Range(0, count).Select(i => Sample.Uniform(10 + (7 * i), 1 + (i % 11), i))];
        Points[] queries = [.. sets.Select((set, i) => Sample.Uniform(i % 4, set.Dimensions))];
        var options = new NeighborOptions(3) { Threads = 2 };
        var (within, from) =
            (Batch.FindNeighbors(sets, options), Batch.FindNeighbors(sets, queries, options));
        for (var i = 0; i < count; i++)
        {
            AssertExact(sets[i], null, options, within[i]);
            AssertExact(sets[i], queries[i], options, from[i]);
        }
    }

    [Fact]
    public void Bad_input_is_refused_with_its_place()
    {
        var (three, two) = (Sample.Column(1, 2, 3), new NeighborOptions(2));
        Naive.Refused("3 neighbours among 2 other rows", () => NearestNeighbors.Find(three, new NeighborOptions(3)));
        Naive.Refused("at least 1", () => NearestNeighbors.Find(three, new NeighborOptions(0)));
        Naive.Refused("Row 2 holds NaN", () => NearestNeighbors.Find(Sample.Column(1, double.NaN, 3), two));
        Naive.Refused(
            "queries cannot be used. Row 1", () => NearestNeighbors.Find(three, Sample.Column(double.NaN), two));
        Naive.Refused("2 dimensions", () => NearestNeighbors.Find(three, Sample.Uniform(2, 2), two));
        Naive.Refused("no self", () => NearestNeighbors.Find(three, three, two with { IncludeSelf = true }));
        Naive.Refused("Set 2 ", () => Batch.FindNeighbors([three, Sample.Column(1)], two));
        Naive.Refused("too far",
            () => NearestNeighbors.Find(three, Sample.Column(1e100), two with { Metric = Metric.Minkowski(9) }));
        Naive.Refused(
            "10.9 TB", () => NearestNeighbors.Find(Points.Wrap(new float[1_000_000], 1), new NeighborOptions(999_999)));
        Assert.Throws<OperationCanceledException>(
            () => NearestNeighbors.Find(three, two, null, new CancellationToken(true)));
    }

    private static void AssertExact(Points points, Points queries, NeighborOptions options, NeighborResult found = null)
    {
        found ??= queries is null
            ? NearestNeighbors.Find(points, options) : NearestNeighbors.Find(points, queries, options);
        var costs = Naive.Costs(queries ?? points, points, options.Metric);
        Assert.Equal(costs.Length, found.Count);
        for (var query = 0; query < costs.Length; query++)
        {
            var skipped = queries is null && !options.IncludeSelf ? query : -1;
            int[] nearest = [.. Enumerable.Range(0, points.Count).Where(row => row != skipped)
                .OrderBy(row => costs[query][row]).Take(options.NeighborCount)];
            Assert.Equal(nearest, found.Indices(query));
            var farthest = Naive.Distance(costs[query][nearest[^1]], options.Metric);
            Assert.Equal(farthest, found.Distances(query)[^1], Math.Abs(farthest) * 1e-11);
        }
    }
}
