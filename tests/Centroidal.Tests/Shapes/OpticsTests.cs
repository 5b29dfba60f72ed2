namespace Centroidal.Tests;

public class OpticsTests
{
    public static TheoryData<string> Kinds => [.. Awkward.Kinds];

    [Theory, MemberData(nameof(Kinds))]
    public void The_walk_is_the_plain_one_on_awkward_rows(string kind)
    {
        AssertExact(Awkward.Rows(kind, 400, 2, single: true), new OpticsOptions());
        AssertExact(Awkward.Rows(kind, 300, 11, single: false), new OpticsOptions { MinSamples = 2 });
    }

    [Theory]
    [InlineData("euclidean", 2), InlineData("manhattan", 3), InlineData("cosine", 0.001), InlineData("euclidean", 0.01)]
    public void Nothing_is_reached_beyond_the_maximum(string name, double maxEps) => AssertExact(
        Sample.Grid(400, 3, 14).Map(value => value + 1),
            new OpticsOptions { Metric = Metric.Parse(name), MaxEps = maxEps });

    [Fact]
    public void Steps_shared_between_threads_give_the_same_walk()
    {
        var points = Sample.Blobs(700, 800, 5, single: true, side: 1);
        Assert.True(ReachabilityWalk.IsParallel(points.Count, points.Dimensions, new FitContext(2).Threads));
        var (one, many) = (Optics.Fit(points, new OpticsOptions { Threads = 1 }),
            Optics.Fit(points, new OpticsOptions { Threads = 2 }));
        Assert.Equal(one.Order, many.Order);
        Assert.Equal(one.Reachabilities, many.Reachabilities);
        Assert.Equal(one.Predecessors, many.Predecessors);
    }

    [Fact]
    public void A_cut_groups_the_core_rows_as_dbscan_does()
    {
        var points = Sample.Blobs(600, 2, 6);
        var (cut, dbscan) =
            (Optics.Fit(points, new OpticsOptions { Eps = 0.4 }), Dbscan.Fit(points, new DbscanOptions { Eps = 0.4 }));
        Assert.True(cut.ClusterCount > 5);
        Assert.Equal(
            Naive.Partition(dbscan.CoreRows.Select(row => dbscan.Labels[row])),
                Naive.Partition(dbscan.CoreRows.Select(row => cut.Labels[row])));
        Assert.All(dbscan.RowsOf(-1), row => Assert.Equal(-1, cut.Labels[row]));
        var steep = cut.CutByXi(0.1, 20);
        Assert.Equal(Optics.Fit(points, new OpticsOptions { Xi = 0.1, MinSize = 20 }).Labels, steep.Labels);
        Assert.Equal(cut.Labels, steep.CutAtEps(0.4).Labels);
        Assert.Null(cut.Model);
    }

    [Fact]
    public void Xi_finds_clusters_of_very_different_density_and_leaves_the_outlier()
    {
        var points = Sample.Make(61, 1, false, (row, _) => row == 0 ? -5000 : row <= 20 ? row / 64.0 : 100 + (8 * row));
        var result = Optics.Fit(points, new OpticsOptions { MinSamples = 3, Xi = 0.6 });
        Assert.Equal([-1, .. Enumerable.Repeat(1, 20), .. Enumerable.Repeat(0, 40)], result.Labels);
    }

    [Theory, InlineData(0.02, 2), InlineData(0.05, 5), InlineData(0.2, 3), InlineData(0.05, 12)]
    public void Xi_labels_are_those_of_the_definition(double xi, int minSamples)
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var points = seed % 2 == 0 ? Sample.Blobs(300, 2, 5, seed) : Sample.Grid(300, 2, 8 + (3 * seed), seed);
            var options = new OpticsOptions
            {
                Xi = xi,
                MinSamples = minSamples,
                MaxEps = seed % 3 == 0 ? 2 : double.PositiveInfinity
            };
            var result = Optics.Fit(points, options);
            Assert.Equal(Naive.Partition(PlainXi(result, xi, minSamples)), Naive.Partition(result.Labels));
        }
    }

    [Theory, InlineData(null), InlineData(0.5)]
    public void Weights_act_as_repeated_rows(double? eps)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var (weighted, repeated, origins) = Naive.Weigh(Sample.Blobs(200, 2, 4, seed), seed);
            var options = new OpticsOptions { Eps = eps, MinSamples = 7 };
            var (result, expected) = (Optics.Fit(weighted, options), Optics.Fit(repeated, options));
            int[] rows = [.. origins.Distinct()], firsts = [.. rows.Select(row => Array.IndexOf(origins, row))];
            Assert.Equal(expected.Order.Select(copy => origins[copy]).Distinct(), result.Order.Take(rows.Length));
            Assert.Equal(Enumerable.Range(0, 200), result.Order.Order());
            Assert.Equal(
                firsts.Select(copy => expected.Reachabilities[copy]), rows.Select(row => result.Reachabilities[row]));
            Assert.Equal(
                Naive.Partition(firsts.Select(copy => expected.Labels[copy])),
                    Naive.Partition(rows.Select(row => result.Labels[row])));
        }
    }

    [Fact]
    public void A_row_without_weight_follows_its_nearest_but_bridges_nothing()
    {
        var points = Sample.Column(0, 1, 2, 3.5, 5.5, 6.5, 7.5, 99).WithWeights([1, 1, 1, 0, 1, 1, 1, 0]);
        Assert.Equal(
            [0, 0, 0, 0, 1, 1, 1, -1], Optics.Fit(points, new OpticsOptions { MinSamples = 2, Eps = 2 }).Labels);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        var points = Sample.Uniform(9, 2);
        Naive.Refused("only 9 rows", () => Optics.Fit(points, new OpticsOptions { MinSamples = 10 }));
        Naive.Refused("between 0 and 1", () => Optics.Fit(points, new OpticsOptions { Xi = double.NaN }));
        Naive.Refused("neither xi", () => Optics.Fit(points, new OpticsOptions { Xi = 0.1, Eps = 1 }));
        Naive.Refused("within 1", () => Optics.Fit(points, new OpticsOptions { MaxEps = 1 }).CutAtEps(2));
    }

    private static void AssertExact(Points points, OpticsOptions options)
    {
        var (order, reach, core, from) =
            Naive.Optics(Naive.Distances(points, options.Metric), options.MinSamples, options.MaxEps);
        var result = Optics.Fit(points, options);
        Assert.Equal(core, result.CoreDistances);
        Assert.Equal(order, result.Order);
        Assert.Equal(reach, result.Reachabilities);
        Assert.Equal(from, result.Predecessors);
    }

    /// <summary>Lists every steep area first, then tests every pair of a fall and a later rise.</summary>
    private static int[] PlainXi(OpticsResult result, double xi, int minSamples)
    {
        double[] r = [.. result.Order.Select(row => result.Reachabilities[row]), double.PositiveInfinity];
        int Steepness(int i) => r[i] / r[i + 1] <= 1 - xi ? 1 : r[i] / r[i + 1] >= 1 / (1 - xi) ? -1 : 0;
        var areas = new List<(int Sign, int Start, int End)>();
        for (var i = 0; i < r.Length - 1; i++)
        {
            var (sign, start) = (Steepness(i), i);
            for (var j = i + 1;
                sign != 0 && j < r.Length - 1 && j - i <= minSamples + 1 && r[j + 1].CompareTo(r[j]) != -sign; j++)
                i = Steepness(j) == sign ? j : i;
            areas.Add((sign, start, i));
        }
        var labels = result.Labels.Select(_ => -1).ToArray();
        foreach (var up in areas.Where(area => area.Sign > 0))
        {
            foreach (var down in areas.Where(area => area.Sign < 0 && area.End < up.Start).Reverse())
            {
                var (s, e, left, right) = (down.Start, up.End, r[down.Start], r[up.End + 1]);
                var between = Enumerable.Range(down.End + 1, up.Start - down.End);
                if (between.Any(i => double.IsInfinity(r[i]) || r[i] > (1 - xi) * Math.Min(left, right)))
                    continue;
                while (left * (1 - xi) >= right && s < down.End && r[s + 1] > right)
                    s++;
                while (right * (1 - xi) >= left && e > up.Start && r[e - 1] > left)
                    e--;
                while (e > s && r[s] <= r[e] && !result.Order[s..e].Contains(result.Predecessors[result.Order[e]]))
                    e--;
                var rows = result.Order[s..(e + 1)];
                if (e >= up.Start && rows.Length >= minSamples && rows.All(row => labels[row] < 0))
                    rows.ToList().ForEach(row => labels[row] = s);
            }
        }
        return labels;
    }
}
