namespace Centroidal.Tests;

/// <summary>Small inputs of kinds that have broken other k-means tools.</summary>
public class HardCaseTests
{
    public static TheoryData<Initialization> Starts => [.. Enum.GetValues<Initialization>()];

    [Fact]
    public void Close_floats_far_from_the_origin_are_told_apart()
    {
        float[] values = [100000, 100000.125f, 100001, 100001.125f, -100000, -100000.125f, -100001, -100001.125f];
        var points = Points.Wrap(values, 1);
        var result = KMeans.Fit(points, new KMeansOptions(4));
        Assert.Equal([-100001.0625, -100000.0625, 100000.0625, 100001.0625], result.Centroids.ToValues().Order());
        Assert.Equal(0.03125, result.Inertia);
        Assert.Equal(result.Labels, result.Model.Predict(points));
    }

    [Fact]
    public void Huge_values_are_split_rightly_or_refused_by_magnitude()
    {
        var floats = KMeans.Fit(Points.Wrap(new[] { 1e20f, 2e20f, -1e20f, -2e20f }, 1), new KMeansOptions(2));
        Assert.Equal([-1.5e20f, 1.5e20f], floats.Centroids.ToValues().Order().Select(x => (float)x));
        Assert.Equal(1, floats.Inertia / 1e40, 1e-6);
        Assert.Contains("1E+164", Refusal(Sample.Column(1e164, 2e164, -1e164, -2e164), new KMeansOptions(2)));
        Assert.Contains("E-170", Refusal(Sample.Column(1e-170, 2e-170, 5e-170), new KMeansOptions(2)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Millions_of_equal_rows_have_that_row_as_their_centre(bool single)
    {
        Points points = single
            ? Points.Wrap(Enumerable.Repeat(0.1f, 3_000_001).ToArray(), 1)
            : Points.Wrap(Enumerable.Repeat(0.1, 3_000_001).ToArray(), 1);
        var result = KMeans.Fit(points, new KMeansOptions(1));
        Assert.Equal(points[0, 0], result.Centroids[0, 0]);
        Assert.Equal(0, result.Inertia);
    }

    [Theory]
    [MemberData(nameof(Starts))]
    public void The_clusters_are_limited_by_the_distinct_rows(Initialization start)
    {
        var twice = Sample.Make(18, 2, single: false, (row, column) => row / 2 * (column + 1));
        Assert.Matches("10 clusters from 9 distinct", Refusal(twice, new KMeansOptions(10) { Initialization = start }));
        Assert.Equal(0, KMeans.Fit(twice, new KMeansOptions(9) { Initialization = start }).Inertia);

        var same = KMeans.Fit(Sample.Make(100, 2, false, (_, _) => 3), new KMeansOptions(1) { Initialization = start });
        Assert.Equal([3, 3, 0], [.. same.Centroids.ToValues(), same.Inertia]);

        var five = Sample.Column(1, 2, 4, 8, 16);
        Assert.Equal(0, KMeans.Fit(five, new KMeansOptions(5) { Initialization = start }).Inertia);
        Assert.Contains("6 clusters from 5 rows", Refusal(five, new KMeansOptions(6)));
        Assert.Contains("at least 1, not 0", Refusal(five, new KMeansOptions(0)));
    }

    [Fact]
    public void An_empty_cluster_is_relocated_kept_or_dropped()
    {
        var points = Sample.Column(10, 11, 20, 21);
        var options = new KMeansOptions(3)
        {
            InitialCentroids = Sample.Column(1000, 10, 20),
            CentroidNames = ["far", "low", "high"],
        };

        var relocated = KMeans.Fit(points, options);
        Assert.DoesNotContain(0, relocated.Sizes);
        Assert.Equal(0.5, relocated.Inertia);

        var kept = KMeans.Fit(points, options with { EmptyClusters = EmptyClusters.Keep });
        Assert.Equal([1000, 10.5, 20.5], kept.Centroids.ToValues());
        Assert.Contains("far", Assert.Single(kept.Warnings));

        var dropped = KMeans.Fit(points, options with { EmptyClusters = EmptyClusters.Drop });
        Assert.Equal(["low", "high"], dropped.Model.Names);
        Assert.Equal([0, 0, 1, 1], dropped.Labels);
        Assert.Equal(2, dropped.Iterations);
        Assert.Contains("Dropped far", Assert.Single(dropped.Warnings));
    }

    [Fact]
    public void Repairing_empty_clusters_comes_to_an_end()
    {
        var result = KMeans.Fit(Sample.Column(0, 2, 6, 7, 7, 8),
            new KMeansOptions(5) { InitialCentroids = Sample.Column(-2, 3, 9, 10, 11) });
        Assert.Equal(0, result.Inertia);
        Assert.InRange(result.Iterations, 1, 6);
    }

    [Theory]
    [MemberData(nameof(Starts))]
    public void A_row_of_weight_zero_is_labelled_but_has_no_influence(Initialization start)
    {
        var points = Sample.Column(1e9, 0, 1, 10, 11).WithWeights([0, 1, 1, 1, 1]);
        for (var seed = 0; seed < 10; seed++)
        {
            var result = KMeans.Fit(
                points, new KMeansOptions(2) { Initialization = start, Seed = seed, Refinement = Refinement.None });
            Assert.Equal([0.5, 10.5], result.Centroids.ToValues().Order());
            Assert.Equal(result.Labels[4], result.Labels[0]);
        }
    }

    [Fact]
    public void Inertia_is_weighted() =>
        Assert.Equal(1, KMeans.Fit(Sample.Column(0, 1).WithWeights([2, 2]), new KMeansOptions(1)).Inertia);

    [Fact]
    public void Threads_do_not_change_a_bit()
    {
        var points = Sample.Uniform(200_000, 8);
        var options = new KMeansOptions(50) { MaxIterations = 12 };
        var alone = KMeans.Fit(points, options with { Threads = 1 });
        foreach (var threads in new[] { 2, 3, 8 })
        {
            var shared = KMeans.Fit(points, options with { Threads = threads });
            Assert.Equal(alone.Centroids.ToValues(), shared.Centroids.ToValues());
            Assert.Equal(alone.Inertia, shared.Inertia);
            Assert.True(alone.Labels.SequenceEqual(shared.Labels));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    public void Tied_rows_keep_their_labels_through_a_saved_model(int passes)
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var points = Sample.Grid(50, 2, 10, seed, single: seed % 2 == 0);
            var result = KMeans.Fit(points, new KMeansOptions(4) { MaxIterations = passes, Seed = seed });
            using var file = new MemoryStream();
            result.Model.Save(file);
            file.Position = 0;
            Assert.Equal(result.Labels, ModelFile.Load<KMeansModel>(file).Predict(points));
            Assert.Equal(Plain.Labels(points, result.Centroids), result.Labels);
            Assert.Equal(result.Sizes.OrderDescending(), result.Sizes);
        }
    }

    [Fact]
    public void Zero_tolerance_stops_once_no_label_changes()
    {
        var passes = new List<KMeansSnapshot>();
        var result = KMeans.Fit(Sample.Blobs(10_000, 2, 5),
            new KMeansOptions(5) { Tolerance = 0, Refinement = Refinement.None, Observer = passes.Add });
        Assert.Equal(StopReason.Stable, result.StopReason);
        Assert.Equal(result.Iterations, passes.Count);
        Assert.Equal(passes[^2].Labels.AsEnumerable(), passes[^1].Labels);
        Assert.NotEqual(passes[^3].Labels.AsEnumerable(), passes[^2].Labels);
    }

    [Theory]
    [InlineData(Initialization.KMeansPlusPlus, "seeding")]
    [InlineData(Initialization.Auto, "searching")]
    public void Cancelling_during_the_start_takes_no_further_step(Initialization start, string stage)
    {
        using var source = new CancellationTokenSource();
        var (rows, steps) = (Sample.Uniform(20_000, 64, single: true), new List<FitProgress>());
        var progress = new Watcher(step =>
        {
            steps.Add(step);
            source.Cancel();
        });
        Assert.Throws<OperationCanceledException>(() =>
            KMeans.Fit(rows, new KMeansOptions(5000) { Initialization = start }, progress, source.Token));
        Assert.Equal(stage, Assert.Single(steps).Stage);
    }

    [Fact]
    public void Cosine_needs_directions_and_gives_them()
    {
        var options = new KMeansOptions(1) { Metric = Metric.Cosine };
        Assert.StartsWith("Row 3 ", Refusal(Sample.Rows([1, 0], [0, 1], [0, 0]), options));
        Assert.Equal(1, KMeans.Fit(Sample.Rows([1, 0], [-1, 0]), options).Centroids.ToValues().Sum(x => x * x));
    }

    [Theory]
    [InlineData(double.NaN, 2)]
    [InlineData(double.PositiveInfinity, 9)]
    [InlineData(double.NegativeInfinity, 130)]
    public void A_value_that_is_not_finite_is_named_with_its_place(double bad, int dimensions)
    {
        var good = Sample.Uniform(3000, dimensions, single: true);
        var points = Sample.Make(3000, dimensions, true, (row, column) =>
            (row, column) == (2776, 1) ? bad : good[row, column]);
        foreach (var metric in new[] { Metric.Euclidean, Metric.Cosine, Metric.Dot, Metric.Manhattan })
        {
            var model = KMeansModel.FromCentroids(good.Slice(0, 300), metric);
            Assert.Matches("Row 2777 .* column 2", Refusal(points, new KMeansOptions(3) { Metric = metric }));
            Assert.Matches(
                "Row 2777 .* column 2", Assert.Throws<ClusteringException>(() => model.Predict(points)).Message);
        }
    }

    [Fact]
    public void Many_clusters_need_no_matrix_of_rows_by_clusters()
    {
        var points = Sample.Uniform(250_000, 2, single: true);
        var options =
            new KMeansOptions(9000) { Initialization = Initialization.Random, MaxIterations = 1, Threads = 1 };
        var before = GC.GetAllocatedBytesForCurrentThread();
        KMeans.Fit(points, options);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 130 << 20);
    }

    private static string Refusal(Points points, KMeansOptions options) =>
        Assert.Throws<ClusteringException>(() => KMeans.Fit(points, options)).Message;

    private sealed class Watcher(Action<FitProgress> report) : IProgress<FitProgress>
    {
        public void Report(FitProgress value) => report(value);
    }
}
