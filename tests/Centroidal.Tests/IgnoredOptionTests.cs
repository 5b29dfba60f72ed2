namespace Centroidal.Tests;

/// <summary>A setting that would have no effect is an error that names it, and without it the same fit works.</summary>
public class IgnoredOptionTests
{
    private static readonly Points Rows = Sample.Blobs(60, 2, blobs: 3), Start = Rows.Take([0, 1, 2]);

    private static readonly CentroidOptions[] FromCentres =
    [
        new KMeansOptions(3), new MiniBatchOptions(3), new BalancedOptions(3), new SoftOptions(3),
        new SizeConstrainedOptions(3) { MaxSize = 30 }, new CapacitatedOptions(3, 30), new HierarchicalOptions([3, 2]),
        new GaussianMixtureOptions(3),
    ];

    [Fact]
    public void No_method_takes_an_initialization_beside_starting_centres() => Assert.All(FromCentres, method =>
    {
        var started = method with { InitialCentroids = Start };
        var usual = method is BalancedOptions ? Initialization.Random : Initialization.KMeansPlusPlus;
        Refused(started with { Initialization = usual },
            Enum.GetValues<Initialization>().Except([usual, Initialization.Auto])
            .Select(value => started with { Initialization = value }), "Initialization");
    });

    [Fact]
    public void K_means_refuses_what_its_start_or_metric_leaves_idle()
    {
        var (plain, medians) = (new KMeansOptions(3), new KMeansOptions(3) { Metric = Metric.Manhattan });
        var parallel = plain with { Initialization = Initialization.Parallel, Oversampling = 3 };
        Refused(parallel, [plain with { Oversampling = 3 }], "Oversampling");
        Refused(medians with { MemoryBudget = 0 }, [medians with { MemoryBudget = 1 }], "MemoryBudget");
    }

    [Fact]
    public void A_stream_refuses_the_same_and_a_budget()
    {
        Refused("Oversampling", () => Stream(new(3) { Initialization = Initialization.Random, Oversampling = 3 }));
        Refused("Initialization", () =>
            Stream(new(3) { Initialization = Initialization.Parallel, InitialCentroids = Start }));
        Refused("MemoryBudget", () => Stream(new(3) { MemoryBudget = 1 << 20 }));

        static KMeansSummary Stream(KMeansOptions options) => StreamedKMeans.Fit(BatchSource.Of(Rows), options);
    }

    [Fact]
    public void Final_passes_need_the_two_levels()
    {
        var options = new BalancedOptions(3) { FinalIterations = 2 };
        Refused(options, [options with { InitialCentroids = Start }], "FinalIterations");
    }

    [Fact]
    public void Size_limits_need_a_limit() =>
        Refused(new SizeConstrainedOptions(3) { MinSize = 0 }, [new SizeConstrainedOptions(3)],
            "MinSize or SizeConstrainedOptions.MaxSize");

    [Fact]
    public void Levels_refuse_details_of_what_they_do_not_do()
    {
        var options = new HierarchicalOptions([3, 2]) { WeightBySize = true };
        var resampled = options with { ResampleSizes = [4, 0], ResampleRounds = 2, ResampleAtRandom = true };
        Refused(resampled, [options with { ResampleRounds = 2 }], "ResampleRounds");
        Refused(resampled, [options with { ResampleAtRandom = true }], "ResampleAtRandom");
        Refused(options, [new HierarchicalOptions([3]) { WeightBySize = true }], "WeightBySize");
    }

    [Fact]
    public void Only_linkages_that_keep_pairs_take_a_budget()
    {
        var ward = new AgglomerativeOptions(3) { MemoryBudget = 1 << 20 };
        var single = ward with { Linkage = Linkage.Single };
        Refused(ward with { Linkage = Linkage.Average }, [ward, single], "MemoryBudget");
    }

    [Fact]
    public void An_incremental_fit_refuses_what_only_a_whole_one_uses()
    {
        var (open, started) = (new MiniBatchOptions(3), new MiniBatchOptions(3) { InitialCentroids = Start });
        Assert.Equal(3, MiniBatchKMeans.Start(Rows, open with { MaxIterations = 5, Tolerance = 0 }).ClusterCount);
        Refused("BatchSize", () => MiniBatchKMeans.Start(Rows, open with { BatchSize = 8 }));
        Refused("Patience", () => MiniBatchKMeans.Start(Rows, open with { Patience = 0 }));
        Refused("MaxIterations", () => MiniBatchKMeans.Start(Rows, started with { MaxIterations = 5 }));
        Refused("Tolerance", () => MiniBatchKMeans.Start(Rows, started with { Tolerance = 0 }));
    }

    [Fact]
    public void A_sweep_refuses_a_range_of_k()
    {
        var pipeline = new PipelineOptions(new KMeansOptions(3));
        Refused("MinClusters", () => Sweep.Run(Rows, [1], _ => pipeline, new ChooseKOptions { MinClusters = 3 }));
        Refused("MaxClusters", () => Sweep.OverComponents(Rows, [1], pipeline, new ChooseKOptions { MaxClusters = 3 }));
    }

    private static void Refused(ClusteringOptions sound, IEnumerable<ClusteringOptions> idle, string setting)
    {
        Assert.Equal(3, Pipeline.Fit(Rows, new PipelineOptions(sound)).Clustering.ClusterCount);
        Assert.All(idle, options => Refused(setting, () => Pipeline.Fit(Rows, new PipelineOptions(options))));
    }

    private static void Refused(string setting, Func<object> call) =>
        Assert.Contains(setting, Assert.Throws<ClusteringException>(call).Message);
}
