namespace Centroidal.Gpu.Tests;

/// <summary>The methods that give a device their distances, each against itself on the CPU.</summary>
public sealed class MethodTests : IClassFixture<Simulator>
{
    private const int Count = 90, K = 4;

    private readonly GpuDevice device;

    public MethodTests(Simulator simulator) => (device = simulator.Device).MemoryBudget = 1 << 30;

    public static TheoryData<string, string> Fits =>
    [
        .. from method in (string[])["kmeans", "hierarchical", "balanced", "soft", "sizes", "capacity"]
           from variant in (string[])["floats", "cosine, weights and little memory"]
           select (method, variant),
    ];

    [Theory]
    [MemberData(nameof(Fits))]
    public void A_fit_is_the_CPUs_and_its_passes_are_the_devices(string method, string variant)
    {
        var rows = Sample.Blobs(Count, 5, 6, single: variant == "floats", side: 4);
        var options = OptionsOf(method, rows);
        if (variant != "floats")
        {
            rows = rows.WithWeights([.. Enumerable.Range(0, Count).Select(row => row % 4 * 0.5)]);
            (options, device.MemoryBudget) = (options with { Metric = Metric.Cosine }, 4000);
        }
        var before = device.Kernels.Pairs;
        KMeansResult expected = Fit(rows, options), actual = Fit(rows, options with { Device = device });
        AssertSame(expected, actual);

        // Every pass measured every pair there: in float to find the nearest, or in double to know them all.
        var (scored, tabulated) = Since(before);
        var counted = rows.Weights.IsEmpty ? Count : Count - rows.Weights.Count(0.0);
        var passes = method switch
        {
            "hierarchical" => Fit(rows, options.Plain(K) with { Refinement = Refinement.None }).Iterations,
            "sizes" when variant == "floats" => 1, // Later passes measure only what the CPU's filter leaves.
            _ => actual.Iterations,
        };
        Assert.InRange(method == "soft" ? tabulated : scored + tabulated, (long)passes * counted * K, long.MaxValue);
        Assert.Equal(method is "soft" or "sizes" or "capacity", tabulated > 0);
        Assert.Equal(0, device.Residents.Count);
    }

    [Theory]
    [InlineData("kmeans")]
    [InlineData("balanced")]
    [InlineData("soft")]
    [InlineData("capacity")]
    public void Ties_go_the_CPUs_way(string method)
    {
        var rows = Sample.Grid(40, 2, 4);
        var options = OptionsOf(method, rows);
        AssertSame(Fit(rows, options), Fit(rows, options with { Device = device }));
    }

    [Fact]
    public void Among_repeated_rows_size_limits_move_the_ones_that_the_CPU_does()
    {
        var rows = Sample.Grid(600, 3, 5);
        var options = new SizeConstrainedOptions(6) { MaxSize = 100, MaxIterations = 5 };
        AssertSame(Fit(rows, options), Fit(rows, options with { Device = device }));
    }

    [Fact]
    public void A_refined_fit_and_a_split_are_the_CPUs()
    {
        var rows = Sample.Blobs(24, 2, 5, side: 4);
        int[] labels = [.. Enumerable.Range(0, 24).Select(row => row % 4 == 0 ? 1 : 0)];
        var (options, before) = (new KMeansOptions(3) { Refinement = Refinement.Standard }, device.Kernels.Pairs);
        SplitResult expected = ClusterSplit.Fit(rows, labels, 0, options),
            actual = ClusterSplit.Fit(rows, labels, 0, options with { Device = device });
        Assert.Equal(expected.Labels.ToArray(), actual.Labels);
        AssertSame(expected.Parts, actual.Parts);
        Assert.InRange(Since(before).Scored, actual.Parts.Iterations * 18 * 3, long.MaxValue);
    }

    [Fact]
    public void Sets_on_several_threads_take_turns()
    {
        Points[] sets = [.. Enumerable.Range(1, 6).Select(seed => Sample.Blobs(30 + seed, seed, 5, seed, side: 4))];
        var options = sets.Select((set, i) => OptionsOf(i % 2 == 0 ? "kmeans" : "soft", set) with { Threads = 3 });
        var before = device.Kernels.Pairs;
        var actual = Batch.Fit(sets, [.. options.Select(own => own with { Device = device })]).Cast<KMeansResult>();
        Assert.All(Batch.Fit(sets, [.. options]).Cast<KMeansResult>().Zip(actual), pair =>
            AssertSame(pair.First, pair.Second));
        Assert.InRange(
            Since(before).Scored + Since(before).Tabulated,
            actual.Sum(fit => fit.Iterations * fit.Labels.Length * K), long.MaxValue);

        var search = new NeighborOptions(2) { Threads = 3 };
        before = device.Kernels.Pairs;
        Assert.All(Batch.FindNeighbors(sets, search).Zip(Batch.FindNeighbors(sets, search with { Device = device })),
            pair => AssertSame(pair.First, pair.Second));
        Assert.Equal(sets.Sum(set => set.Count * set.Count), Since(before).Scored);
    }

    [Theory]
    [MemberData(nameof(SimulatorTests.Kinds), MemberType = typeof(SimulatorTests))]
    public void Neighbours_are_the_CPUs_where_floats_cannot_tell(string kind, bool single)
    {
        var rows = Awkward.Rows(kind, 150, single ? 11 : 3, single);
        AssertNeighbors(rows, null, new NeighborOptions(3));
        var queries = Awkward.Rows(kind, 20, rows.Dimensions, single, seed: 2);
        if (kind != "ties") // Some of those rows are all zeros.
            AssertNeighbors(rows, queries, new NeighborOptions(2) { Metric = Metric.Cosine });
    }

    // With little memory the targets go in slabs of 64, of which the last has fewer than k.
    [Theory]
    [InlineData(2, 1, 1 << 30)]
    [InlineData(9, 8, 1 << 30)]
    [InlineData(131, 130, 1 << 30)]
    [InlineData(600, 1, 1 << 30)]
    [InlineData(131, 8, 2000)]
    [InlineData(131, 70, 2000)]
    public void Neighbours_are_the_CPUs_for_any_k_and_any_memory(int count, int k, int memory)
    {
        device.MemoryBudget = memory;
        var rows = Sample.Uniform(count, 3, single: true);
        AssertNeighbors(rows, null, new NeighborOptions(k));
        AssertNeighbors(rows, null, new NeighborOptions(k + 1) { IncludeSelf = true });
        AssertNeighbors(rows, Sample.Uniform(5, 3, seed: 2), new NeighborOptions(k));
    }

    [Fact]
    public void Rows_are_sent_once_and_make_way_when_the_budget_is_spent()
    {
        Points one = Sample.Uniform(50, 2), other = Sample.Uniform(50, 2, seed: 2);
        var (call, context) = (new object(), new FitContext(1));
        device.MemoryBudget = 100 * DeviceBatch.RowBytes(one);
        var batch = Sent(one);
        Sent(other);
        Assert.Same(batch, Sent(one));
        device.MemoryBudget--;
        Sent(other);
        Assert.NotSame(batch, Sent(one));
        device.Residents.Release(call);

        DeviceBatch Sent(Points rows) => device.Residents.Of(call, rows, Metric.Euclidean, context).Read().ToArray()[0];
    }

    [Fact]
    public void Sparse_centres_and_queries_serve_dense_rows()
    {
        var rows = Sample.Uniform(30, 4);
        var few = rows.Take([0, 1, 2]).ToSparse();
        var options = new KMeansOptions(3) { InitialCentroids = few };
        AssertSame(KMeans.Fit(rows, options), KMeans.Fit(rows, options with { Device = device }));
        var model = KMeansModel.FromCentroids(few);
        Assert.Equal(model.Predict(rows), GpuKMeans.Assign(device, model, rows).Labels);
        AssertNeighbors(rows, few, new NeighborOptions(2));
    }

    [Fact]
    public void What_a_device_cannot_do_is_refused()
    {
        var (rows, plain) = (Sample.Uniform(20, 2), new KMeansOptions(2) { Device = device });
        Refused("manhattan metric", () => KMeans.Fit(rows, plain with { Metric = Metric.Manhattan }));
        Refused("dot metric", () => SoftKMeans.Fit(rows, new(2) { Metric = Metric.Dot, Device = device }));
        Refused("dot metric", () => NearestNeighbors.Find(rows, new(2) { Metric = Metric.Dot, Device = device }));
        Refused("MemoryBudget", () => KMeans.Fit(rows, plain with { MemoryBudget = 1 }));
        Refused("only on the CPU", () => MiniBatchKMeans.Fit(rows, new MiniBatchOptions(2) { Device = device }));
        Refused("only on the CPU", () => BisectingKMeans.Fit(rows, new BisectingOptions(2) { Device = device }));
        Refused("only on the CPU", () => GaussianMixture.Fit(rows, new GaussianMixtureOptions(2) { Device = device }));
        Refused("Sparse rows", () => KMeans.Fit(rows.ToSparse(), plain));
        Refused("Sparse rows", () => NearestNeighbors.Find(rows.ToSparse(), new(2) { Device = device }));
        Refused("Sparse rows", () => GpuKMeans.Fit(device, rows.ToSparse(), new KMeansOptions(2)));
        Refused("Sparse rows", () => GpuKMeans.Assign(device, KMeans.Fit(rows, 2).Model, rows.ToSparse()));
        Refused("Device has no effect", () => StreamedKMeans.Fit(BatchSource.Of(rows, 5), plain));
        Refused("Device has no effect", () => GpuKMeans.Fit(device, rows, plain));
        Refused("Row 3 holds NaN", () => KMeans.Fit(Sample.Column(1, 2, double.NaN), plain));
        Assert.Equal(0, device.Residents.Count);
    }

    [Fact]
    public void Places_tables_and_functions_are_refused()
    {
        var rows = Points.Wrap(new double[] { 0, 1, 1, 0 }, 2);
        foreach (var metric in (Metric[])[Metric.Haversine, Metric.Precomputed, Metric.Custom((_, _) => 1)])
        {
            var (options, words) = (new KMeansOptions(2) { Metric = metric }, $"{metric} metric does not work on");
            Refused(words, () => KMeans.Fit(rows, options with { Device = device }));
            Refused(words, () => NearestNeighbors.Find(rows, new(1) { Metric = metric, Device = device }));
            Refused($"{metric}", () => GpuKMeans.Fit(device, rows, options));
        }
        var places = KMeans.Fit(rows, new KMeansOptions(2) { Metric = Metric.Haversine }).Model;
        Refused("haversine metric does not work on", () => GpuKMeans.Assign(device, places, rows));
    }

    [Fact]
    public void The_check_runs_every_kind_of_work_and_counts_the_rows_that_differ()
    {
        var before = device.Kernels.Pairs;
        var checks = DeviceCheck.Run(device, 110, 17, 3);
        Assert.Equal(6, checks.Count);
        Assert.All(checks, check => Assert.Equal(0, check.Differences));
        Assert.True(Since(before) is ( > 0, > 0));
        Assert.Equal(2, new DeviceCheck("", 9, () => row => row, () => row => row is 3 or 4 ? 0 : row).Differences);
        Assert.Equal(1, new DeviceCheck("", 9, () => _ => new[] { 1.0 }, () => row => new[] { row > 0 ? 1.0 : 2 })
            .Differences);
    }

    private static CentroidOptions OptionsOf(string method, Points rows) => method switch
    {
        "kmeans" => new KMeansOptions(K) { Refinement = Refinement.None, Restarts = 2 },
        "hierarchical" => new HierarchicalOptions([K, 2]) { Refinement = Refinement.None, Seed = 1 },
        "balanced" => new BalancedOptions(K) { FinalIterations = 3 },
        "soft" => new SoftOptions(K) { MaxIterations = 4 },
        "sizes" => new SizeConstrainedOptions(K) { MinSize = 15, MaxSize = 24 },
        _ => new CapacitatedOptions(K, rows.Count * 0.28) { InitialCentroids = rows.Take([0, 1, 2, 3]) },
    };

    private static KMeansResult Fit(Points rows, ClusteringOptions options) =>
        (KMeansResult)Pipeline.Fit(rows, new PipelineOptions(options)).Clustering;

    private static void Refused(string words, Func<object> action) =>
        Assert.Contains(words, Assert.Throws<ClusteringException>(action).Message);

    private static void AssertSame(KMeansResult expected, KMeansResult actual)
    {
        Assert.Equal(expected.Labels.ToArray(), actual.Labels);
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal((expected.Iterations, expected.Inertia), (actual.Iterations, actual.Inertia));
        Assert.Equal((expected as SoftResult)?.Memberships.ToValues(), (actual as SoftResult)?.Memberships.ToValues());
    }

    private static void AssertSame(NeighborResult expected, NeighborResult actual)
    {
        Assert.Equal(expected.AllIndices.ToArray(), actual.AllIndices);
        Assert.Equal(expected.AllDistances.ToArray(), actual.AllDistances);
    }

    private void AssertNeighbors(Points rows, Points? queries, NeighborOptions options)
    {
        var before = device.Kernels.Pairs;
        AssertSame(Find(options), Find(options with { Device = device }));
        Assert.Equal((long)rows.Count * (queries ?? rows).Count, Since(before).Scored);

        NeighborResult Find(NeighborOptions own) =>
            queries is null ? NearestNeighbors.Find(rows, own) : NearestNeighbors.Find(rows, queries, own);
    }

    private (long Scored, long Tabulated) Since((long Scored, long Tabulated) before) =>
        (device.Kernels.Pairs.Scored - before.Scored, device.Kernels.Pairs.Tabulated - before.Tabulated);
}
