namespace Centroidal.Tests;

/// <summary>Seeding and refinement.</summary>
public class SearchQualityTests
{
    [Theory]
    [InlineData(2, "euclidean")]
    [InlineData(20, "euclidean")]
    [InlineData(6, "manhattan")]
    public void Pooled_seeding_costs_what_plain_greedy_seeding_does(int dimensions, string name)
    {
        const int K = 20, Seeds = 150;
        var (metric, points) = (Metric.Parse(name), Sample.Blobs(250, dimensions, 30));
        var rows = points.ToRows();
        var between = rows.Select(x => rows.Select(y => Plain.Cost(x, y, metric)).ToArray()).ToArray();
        var view = MetricView.Of(points, metric, new FitContext());

        var ours = Enumerable.Range(0, Seeds).Average(seed =>
        {
            var chosen = KMeansPlusPlus.Choose(view, K, new SeededRandom(seed), new FitContext(1));
            return between.Sum(row => chosen.Min(centre => row[centre]));
        });
        var plain = Enumerable.Range(0, Seeds).Average(seed =>
        {
            var random = new Random(seed);
            var costs = between[random.Next(rows.Length)];
            for (var step = 1; step < K; step++)
            {
                costs = Enumerable.Range(0, 2 + (int)Math.Log(K)).Select(_ =>
                    costs.Zip(between[Draw(costs, random)], Math.Min).ToArray()).MinBy(x => x.Sum());
            }
            return costs.Sum();
        });
        Assert.Equal(1, ours / plain, 0.03);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Marks_miss_no_row_that_a_candidate_brings_nearer(string kind)
    {
        foreach (var dimensions in new[] { 3, 21 })
        {
            var rows = MetricView.Of(Awkward.Rows(kind, 333, dimensions, single: true), Metric.Euclidean, new FitContext());
            var costs = Enumerable.Range(0, rows.Count).Select(row =>
                Math.BitIncrement(rows.Cost(row, rows, 7 * (row % 3)))).ToArray();
            var marks = new CandidateMarks(rows, 4, new FitContext());
            int[] candidates = [0, 7, 14, 111];
            marks.Mark(candidates, costs);
            foreach (var (place, candidate) in candidates.Index())
            {
                var nearer = Enumerable.Range(0, rows.Count).Where(row => rows.Cost(row, rows, candidate) < costs[row]);
                Assert.All(nearer, row => Assert.Equal(1UL, (marks.Of(place)[row / 64] >> row) & 1));
            }
        }
    }

    public static TheoryData<string> Kinds => [.. Awkward.Kinds];

    [Fact]
    public void The_default_finds_every_cluster_where_plain_k_means_does_not()
    {
        var noise = Sample.Blobs(64 * 40, 2, 1, side: 0);
        var points = Sample.Make(noise.Count, 2, false, (row, column) =>
            (6 * (column == 0 ? row % 8 : row / 8 % 8)) + noise[row, column]);
        int Found(Refinement? level) => Enumerable.Range(0, 10).Count(seed =>
            KMeans.Fit(points, new KMeansOptions(64) { Seed = seed, Refinement = level }).Sizes.All(size =>
                size is > 33 and < 47));
        Assert.Equal(10, Found(null));
        Assert.InRange(Found(Refinement.None), 0, 5);
    }

    [Fact]
    public void One_dimension_is_solved_optimally()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 300; trial++)
        {
            var count = random.Next(8, 50);
            double[] values = [.. Enumerable.Range(0, count).Select(i =>
                trial % 3 == 0 ? i : Math.Round(Math.Pow(random.NextDouble() * 9, 2))).Order()];
            double[] weights = [.. values.Select(_ => trial % 2 == 0 ? 1 : 0.1 + random.NextDouble())];
            var k = random.Next(1, values.Distinct().Count() + 1);
            var result = KMeans.Fit(Sample.Column(values).WithWeights(weights), new KMeansOptions(k));
            Assert.Equal(PlainOptimum(values, weights, k), result.Inertia, 1e-7);
        }
    }

    [Fact]
    public void A_thorough_search_finds_the_best_of_all_partitions()
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var points = Sample.Uniform(9, 4, seed);
            var best = Enumerable.Range(0, 6561).Min(code =>
            {
                int[] labels = [.. Enumerable.Range(0, 9).Select(row => code / (int)Math.Pow(3, row) % 3)];
                return Plain.TotalCost(points, KMeansSteps.Update(points, labels, points.Slice(0, 3)), labels);
            });
            Assert.Equal(
                best, KMeans.Fit(points, new KMeansOptions(3) { Refinement = Refinement.Thorough }).Inertia, 1e-12);
        }
    }

    private static int Draw(double[] costs, Random random)
    {
        var left = random.NextDouble() * costs.Sum();
        return Array.FindIndex(costs, cost => (left -= cost) < 0);
    }

    private static double PlainOptimum(double[] values, double[] weights, int k)
    {
        double Run(int first, int end)
        {
            var run = Enumerable.Range(first, end - first);
            var mean = run.Sum(i => weights[i] * values[i]) / run.Sum(i => weights[i]);
            return run.Sum(i => weights[i] * (values[i] - mean) * (values[i] - mean));
        }

        var runs = Enumerable.Range(0, values.Length + 1).Select(end =>
            Enumerable.Range(0, end).Select(first => Run(first, end)).ToArray()).ToArray();
        double[] best = [0, .. values.Select(_ => double.PositiveInfinity)];
        for (var clusters = 0; clusters < k; clusters++)
            best = [0, .. runs.Skip(1).Select(ending => ending.Select((cost, first) => best[first] + cost).Min())];
        return best[^1];
    }
}
