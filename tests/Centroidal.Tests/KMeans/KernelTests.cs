namespace Centroidal.Tests;

/// <summary>These run again with AVX-512, and then AVX2, switched off.</summary>
[Trait("Area", "Kernel")]
public class KernelTests
{
    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    [InlineData("dot")]
    [InlineData("manhattan")]
    [InlineData("minkowski:3")]
    [InlineData("minkowski:1.5")]
    public void Every_small_shape_gets_the_labels_of_a_plain_loop(string name)
    {
        var metric = Metric.Parse(name);
        for (var d = 1; d <= 40; d++)
        {
            var single = d % 3 != 0;
            var points = Sample.Uniform(67, d, d, single).Map(x => x - 0.5);
            var centres = KMeansModel.FromCentroids(Sample.Uniform(70, d, -d - 50, single).Map(x => x - 0.5), metric)
                .Centroids;
            var costs = points.ToRows().Select(row =>
                centres.ToRows().Select(centre => Plain.Cost(row, centre, metric)).ToArray()).ToArray();
            for (var k = 1; k <= 70; k++)
            {
                var labels = KMeansModel.FromCentroids(centres.Slice(0, k), metric).Predict(points, threads: 1);
                // In one dimension every direction is one of two, so only rounding tells the centres apart.
                if (d == 1 && (metric == Metric.Cosine || metric == Metric.Dot))
                    Assert.All(labels.Index(), x =>
                        Assert.Equal(costs[x.Index][..k].Min(), costs[x.Index][x.Item], 1e-15));
                else
                    Assert.Equal(costs.Select(row => Array.IndexOf(row, row[..k].Min())), labels);
            }
        }
    }

    public static TheoryData<string, int, bool> AwkwardCases()
    {
        var cases = new TheoryData<string, int, bool>();
        foreach (var kind in Awkward.Kinds)
        {
            (int, bool)[] shapes = [(2, true), (3, false), (7, true), (33, false), (130, true), (600, true)];
            foreach (var (dimensions, single) in shapes)
                cases.Add(kind, dimensions, single);
        }
        return cases;
    }

    [Theory]
    [MemberData(nameof(AwkwardCases))]
    public void Awkward_values_get_the_labels_of_a_plain_loop(string kind, int dimensions, bool single)
    {
        var points = Awkward.Rows(kind, 300, dimensions, single);
        var centres = points.Slice(100, 53);
        Assert.Equal(Plain.Labels(points, centres), KMeansModel.FromCentroids(centres).Predict(points));
    }

    [Theory]
    [InlineData(3, 40)]
    [InlineData(9, 60)]
    [InlineData(70, 5)]
    public void Picked_rows_get_the_labels_costs_and_ties_of_a_plain_loop(int dimensions, int k)
    {
        var (points, random) = (Awkward.Rows("ties", 500, dimensions, single: true), new Random(k));
        var (rows, centres) = (MetricView.Of(points, default, new FitContext()), points.Slice(0, k));
        var (picks, labels) = (random.GetItems(Numbering.Identity(points.Count), 1300), new int[1300]);
        var costs = Array.ConvertAll(picks, row =>
            centres.ToRows().Select(centre => Plain.Cost(points.GetRow(row), centre, default)).ToArray());

        var dense = new DenseAssigner(rows, new FitContext(3));
        dense.AssignWithCosts(rows.Beside(centres), labels, picks);

        Assert.Equal(costs.Select(row => Array.IndexOf(row, row.Min())), labels);
        Assert.Equal(costs.Select(row => row.Min()), dense.Costs);
        Assert.Contains(costs, row => row.Count(row.Min().Equals) > 1);
        Assert.True(rows.HasTies);
    }

    [Fact]
    public void Lloyd_matches_a_plain_one_on_any_number_of_threads()
    {
        var random = new Random(5);
        for (var trial = 0; trial < 40; trial++)
        {
            int count = random.Next(40, 500), dimensions = random.Next(2, 50), k = random.Next(2, 20);
            var metric = trial % 3 == 0 ? Metric.Cosine : Metric.Euclidean;
            var points = Sample.Blobs(count, dimensions, 6, trial, single: trial % 2 == 0, side: 4);
            var start = KMeansModel.FromCentroids(points.Slice(0, k), metric).Centroids;
            if (trial % 4 == 1)
                points = points.WithWeights([.. Enumerable.Range(0, count).Select(_ => 0.1 + random.NextDouble())]);
            var expected = Plain.Lloyd(points, start, metric, 50);

            var result = KMeans.Fit(points, new KMeansOptions(k)
            {
                InitialCentroids = start,
                Metric = metric,
                Tolerance = 0,
                MaxIterations = 50,
                EmptyClusters = EmptyClusters.Keep,
                Threads = 1 + (trial % 5),
            });

            Assert.Equal(expected.Labels, result.Labels);
            Assert.Equal(expected.Passes, result.Iterations);
            Assert.Equal(expected.Centres.ToValues(), result.Centroids.ToValues(), (x, y) => Math.Abs(x - y) < 1e-6);
            Assert.Equal(1, result.Inertia / Plain.TotalCost(points, result.Centroids, result.Labels, metric), 1e-12);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Rescaling_eight_columns_at_once_matches_a_plain_loop(bool single)
    {
        var (points, target) = (Sample.Uniform(5, 19, single: single), Points.Allocate(5, 19, single));
        double[] offsets = Sample.Uniform(1, 19, 2).ToValues(), divisors = Sample.Uniform(1, 19, 3).ToValues();
        new Rescaling(offsets, divisors).Write(MetricView.Of(points, default, new FitContext()), 0, 5, target);
        var expected = Sample.Make(5, 19, single, (row, i) => (points[row, i] - offsets[i]) / divisors[i]);
        Assert.Equal(expected.ToValues(), target.ToValues());
    }

    [Fact]
    public void Products_match_a_plain_loop()
    {
        const int Depth = 700, Rows = 11;
        var width = GemmMicrokernel.Width<double>();
        double[] tile = Sample.Uniform(Depth, width).ToValues(), rows = Sample.Uniform(Rows, Depth + 3, 2).ToValues();
        var output = Enumerable.Repeat(1.0, GemmMicrokernel.RoundUp(Rows) * width).ToArray();
        GemmMicrokernel.Accumulate<double>(tile, rows, Depth + 3, Rows, output);
        for (var i = 0; i < Rows * width; i++)
        {
            var expected = 1 + Enumerable.Range(0, Depth).Sum(j =>
                rows[(i / width * (Depth + 3)) + j] * tile[(j * width) + (i % width)]);
            Assert.Equal(expected, output[i], 1e-10);
        }
    }

    [Fact]
    public void A_row_taken_out_of_a_sum_leaves_no_trace()
    {
        var points = Sample.Make(3, 9, single: false, (row, _) => new[] { 0.1, 1e30, 0.3 }[row]);
        var sums = new ClusterSums(1, 9);
        for (var row = 0; row < 3; row++)
            sums.Add(0, new Row(points, row), 1);
        sums.Add(0, new Row(points, 1), -1);
        var mean = new double[9];
        sums.Mean(0, mean);
        Assert.All(mean, value => Assert.Equal(0.2, value));
    }
}
