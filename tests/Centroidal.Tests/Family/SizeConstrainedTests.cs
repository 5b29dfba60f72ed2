namespace Centroidal.Tests;

public class SizeConstrainedTests
{
    private static readonly Points Lopsided =
        Sample.Make(100, 2, false, (row, column) => (row < 90 ? 0 : 50) + Math.Sin(row * (column + 1.3)));

    [Fact]
    public void Limits_divide_lopsided_blobs_or_are_refused_with_the_numbers()
    {
        Assert.Equal([50, 50], SizeConstrainedKMeans.Fit(Lopsided, new(2) { MaxSize = 50 }).Sizes.ToArray());
        Assert.Equal([90, 10], SizeConstrainedKMeans.Fit(Lopsided, new(2) { MaxSize = 200 }).Sizes.ToArray());
        Assert.Equal([70, 30], SizeConstrainedKMeans.Fit(Lopsided, new(2) { MinSize = 30 }).Sizes.ToArray());
        Family.Refused(() => SizeConstrainedKMeans.Fit(Lopsided, new(2) { MaxSize = 40 }), "40", "80", "100", "50");
        Family.Refused(() => SizeConstrainedKMeans.Fit(Lopsided, new(2) { MinSize = 51 }), "51", "102", "100");
        Family.Refused(() => SizeConstrainedKMeans.Fit(Lopsided, new(2) { MinSize = 9, MaxSize = 8 }), "9", "8");
        Family.Refused(() => SizeConstrainedKMeans.Fit(Lopsided, new(2) { Metric = Metric.Dot }), "dot product");
    }

    [Fact]
    public void Supplied_centres_keep_their_order_and_become_means_or_medians()
    {
        var rows = Sample.Column(0, 1, 5, 6, 20, 40);
        var options = new SizeConstrainedOptions(
            2)
        { MaxSize = 3, InitialCentroids = Sample.Column(30, 0), CentroidNames = ["far", "near"] };
        var result = SizeConstrainedKMeans.Fit(rows, options);
        Assert.Equal([1, 1, 1, 0, 0, 0], result.Labels.ToArray());
        Assert.Equal([22, 2], result.Centroids.ToValues());
        Assert.Equal(256 + 4 + 324 + 4 + 1 + 9, result.Inertia);
        Assert.Equal(["far", "near"], result.Model.Names);
        Assert.Equal(
            [20, 1], SizeConstrainedKMeans.Fit(rows, options with { Metric = Metric.Manhattan }).Centroids.ToValues());
    }

    [Fact]
    public void Rows_without_weight_take_no_place()
    {
        var rows = Sample.Column(0, 1, 2, 10, 0.5, 0.6).WithWeights([1, 1, 1, 1, 0, 0]);
        var result = SizeConstrainedKMeans.Fit(rows, new(2) { MaxSize = 2, InitialCentroids = Sample.Column(0, 9) });
        Assert.Equal([0, 0, 1, 1, 0, 0], result.Labels.ToArray());
        Assert.Equal([0.5, 6], result.Centroids.ToValues());
    }

    [Fact]
    public void Small_assignments_equal_the_best_of_every_labelling()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var (min, max) = (seed % 3, 3 + (seed / 3 % 3));
            var rows = seed % 2 == 0 ? Sample.Uniform(8, 2, seed) : Sample.Grid(8, 2, 4, seed);
            var result = SizeConstrainedKMeans.Fit(
                rows, new(3) { MinSize = min, MaxSize = max, Seed = seed, MaxIterations = 1 + (seed % 4) });
            var costs = rows.ToRows()
                .Select(row => result.Centroids.ToRows().Select(centre => Plain.Cost(row, centre)).ToArray()).ToArray();
            Family.Close([Cheapest(0, new int[3])], [result.Inertia]);

            double Cheapest(int row, int[] sizes) => row == costs.Length
                ? sizes.Min() >= min && sizes.Max() <= max ? 0 : double.PositiveInfinity
                : Enumerable.Range(0, 3).Min(to =>
                    costs[row][to] + Cheapest(row + 1, [.. sizes.Select((size, i) => size + (i == to ? 1 : 0))]));
        }
    }

    public static TheoryData<string, string, int, bool> Cases
    {
        get
        {
            var cases = new TheoryData<string, string, int, bool>();
            foreach (var kind in Awkward.Kinds)
                cases.AddRange((kind, "euclidean", 2, false), (kind, "euclidean", 9, false));
            cases.AddRange(
                ("blobs", "cosine", 5, false), ("blobs", "manhattan", 3, false), ("blobs", "minkowski:3", 3, false));
            cases.AddRange(("blobs", "euclidean", 6, true), ("ties", "euclidean", 2, true));
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void No_chain_of_moves_improves_an_assignment(string kind, string metric, int dimensions, bool weighted)
    {
        foreach (var (min, max, passes) in new[] { (100, 100, 1), (100, 100, 30), (0, 110, 4), (80, 1200, 5),
            (90, 120, 30) })
        {
            var rows = Awkward.Rows(kind, 1200, dimensions, single: passes % 2 == 0);
            rows = weighted ? rows.WithWeights([.. Enumerable.Range(0, 1200).Select(row => 0.5 + (row % 7))]) : rows;
            var result = SizeConstrainedKMeans.Fit(
                rows, new(12) { MinSize = min, MaxSize = max, MaxIterations = passes, Metric = Metric.Parse(metric) });
            Assert.All(result.Sizes, size => Assert.InRange(size, min, max));
            Assert.InRange(CheapestCycle(rows, result, min, max), -1e-12 * result.Cost, 0);
        }
    }

    [Fact]
    public void The_float_filter_and_a_start_from_a_sample_keep_the_labels_optimal()
    {
        var (points, context) = (Sample.Blobs(2400, 9, 3), new FitContext());
        var (rows, labels) = (MetricView.Of(points, default, context), new int[points.Count]);
        var centres = points.Take([0, 3, 6, 9, 1, 2]);
        var assigner = new SizeAssigner(rows, 400, 400, context);
        assigner.Assign(rows.Beside(centres), labels);
        Assert.Equal((true, 1), (assigner.IsFiltered, assigner.SampleStarts));

        var result = KMeansResult.Create(
            KMeansModel.FromCentroids(centres), Assignment.Measure(rows, centres, labels, context), 1, default,
            Array.Empty<Diagnostic>());
        Assert.All(result.Sizes, size => Assert.Equal(400, size));
        Assert.InRange(CheapestCycle(points, result, 400, 400), -1e-12 * result.Cost, 0);
    }

    [Fact]
    public void Threads_change_no_bit()
    {
        var rows = Sample.Blobs(6000, 8, 7, single: true);
        var options = new SizeConstrainedOptions(20) { MinSize = 280, MaxSize = 310, Restarts = 2, MaxIterations = 15 };
        Family.Same(SizeConstrainedKMeans.Fit(rows, options with { Threads = 1 }),
            SizeConstrainedKMeans.Fit(rows, options with { Threads = 3 }));
    }

    /// <summary>
    /// Floyd and Warshall over the clusters, and one more node through which sizes change within the limits.
    /// </summary>
    private static double CheapestCycle(Points rows, KMeansResult result, int min, int max)
    {
        var (k, centres) = (result.ClusterCount, result.Centroids.ToRows());
        var step = new double[k + 1, k + 1];
        for (var from = 0; from < k; from++)
        {
            for (var to = 0; to < k; to++)
            {
                step[from, to] = result.RowsOf(from).Select(row => rows.Weight(row) * (Cost(row, to) - Cost(row, from)))
                    .DefaultIfEmpty(double.PositiveInfinity).Min() + (1e-14 * result.Cost);
            }
            step[from, k] = result.Sizes[from] < max ? 0 : double.PositiveInfinity;
            step[k, from] = result.Sizes[from] > min ? 0 : double.PositiveInfinity;
        }
        var nodes = Enumerable.Range(0, k + 1);
        foreach (var (via, from, to) in nodes.SelectMany(via =>
            nodes.SelectMany(from => nodes.Select(to => (via, from, to)))))
            step[from, to] = Math.Min(step[from, to], step[from, via] + step[via, to]);
        return nodes.Min(node => step[node, node]);

        double Cost(int row, int cluster) => Plain.Cost(rows.GetRow(row), centres[cluster], result.Model.Metric);
    }
}
