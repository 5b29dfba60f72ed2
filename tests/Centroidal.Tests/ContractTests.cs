using System.Reflection;

namespace Centroidal.Tests;

/// <summary>The rules that every method obeys, run over all of them.</summary>
public class ContractTests
{
    private const int Count = 240;

    // Each takes the data's unit, for the settings that are distances.
    internal static readonly Dictionary<string, Func<double, ClusteringOptions>> Methods = new()
    {
        ["kmeans"] = _ => new KMeansOptions(4),
        ["kmeans random"] = _ =>
            new KMeansOptions(4) { Initialization = Initialization.Random, Refinement = Refinement.None, Restarts = 3 },
        ["kmeans parallel"] = _ => new KMeansOptions(4) { Initialization = Initialization.Parallel },
        ["kmeans thorough"] = _ => new KMeansOptions(4) { Refinement = Refinement.Thorough },
        ["kmeans cosine"] = _ => new KMeansOptions(4) { Metric = Metric.Cosine },
        ["kmeans dot"] = _ => new KMeansOptions(4) { Metric = Metric.Dot },
        ["kmeans manhattan"] = _ => new KMeansOptions(4) { Metric = Metric.Manhattan },
        ["kmeans minkowski"] = _ => new KMeansOptions(4) { Metric = Metric.Minkowski(3) },
        ["minibatch"] = _ => new MiniBatchOptions(4) { BatchSize = 64 },
        ["bisecting"] = _ => new BisectingOptions(4),
        ["hierarchical"] = _ => new HierarchicalOptions([4, 2]),
        ["balanced"] = _ => new BalancedOptions(4),
        ["soft"] = _ => new SoftOptions(4),
        ["gmm"] = _ => new GaussianMixtureOptions(4),
        ["gmm diagonal"] = _ => new GaussianMixtureOptions(4) { Covariance = CovarianceKind.Diagonal },
        ["gmm tied"] = _ => new GaussianMixtureOptions(4) { Covariance = CovarianceKind.Tied, Restarts = 2 },
        ["gmm spherical"] = _ => new GaussianMixtureOptions(4) { Covariance = CovarianceKind.Spherical },
        ["sizes"] = _ => new SizeConstrainedOptions(4) { MinSize = 10 },
        ["capacity"] = _ => new CapacitatedOptions(4, 400),
        ["medoids"] = _ => new KMedoidsOptions(4),
        ["ward"] = _ => new AgglomerativeOptions(4),
        ["single"] = _ => new AgglomerativeOptions(4) { Linkage = Linkage.Single },
        ["complete"] = _ => new AgglomerativeOptions(4) { Linkage = Linkage.Complete },
        ["average"] = _ => new AgglomerativeOptions(4) { Linkage = Linkage.Average },
        ["ward neighbours"] = _ => new AgglomerativeOptions(4) { NeighborCount = 6 },
        ["average neighbours"] = _ => new AgglomerativeOptions(4) { Linkage = Linkage.Average, NeighborCount = 6 },
        ["dbscan"] = unit => new DbscanOptions { Eps = 1.3 * unit },
        ["dbscan automatic"] = _ => new DbscanOptions(),
        ["hdbscan"] = _ => new HdbscanOptions { MinSize = 10 },
        ["optics"] = unit => new OpticsOptions { Eps = 1.3 * unit },
    };

    public static TheoryData<string> Names => [.. Methods.Keys];

    [Fact]
    public void Every_method_is_under_contract()
    {
        var all = typeof(ClusteringOptions).Assembly.GetExportedTypes().Where(type =>
            type.IsSubclassOf(typeof(ClusteringOptions)) && !type.IsAbstract);
        Assert.Empty(all.Except(Methods.Values.Select(options => options(1).GetType())));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Labels_and_inertia_belong_to_the_returned_centres(string name)
    {
        var points = Data(single: true);
        var (options, result) = (Methods[name](1), Fit(name, points));
        Assert.Equal(Count, result.Sizes.Sum() + result.NoiseCount);
        Assert.All(Enumerable.Range(0, result.ClusterCount), cluster =>
            Assert.Equal(result.Sizes[cluster], result.RowsOf(cluster).Length));
        if (result.Model is { } model)
            Assert.Equal(result.Labels, model.Predict(points));
        if (result is not KMeansResult fit)
            return;
        Assert.Equal(Plain.Labels(points, fit.Centroids, options.Metric), fit.Labels);
        if (options.Metric == Metric.Euclidean || options.Metric == Metric.Cosine)
            Assert.Equal(1, fit.Inertia / Plain.TotalCost(points, fit.Centroids, fit.Labels, options.Metric), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Threads_do_not_change_a_bit(string name)
    {
        var points = Sample.Blobs(name is "kmeans thorough" or "capacity" ? 700 : 2100, 9, 7, side: 4);
        var options = name == "capacity" ? new CapacitatedOptions(4, 180) : Methods[name](2);
        ClusteringResult alone = options.Fit(points, new FitContext(1)), shared = options.Fit(points, new FitContext(5));
        Assert.Equal(alone.Labels.AsEnumerable(), shared.Labels);
        Assert.Equal(Saved(alone.Model), Saved(shared.Model));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_unit_and_the_origin_do_not_matter(string name)
    {
        var points = Data();
        var expected = Fit(name, points).Labels.AsEnumerable();
        foreach (var unit in new[] { 1e-9, 3e7 })
            Assert.Equal(expected, Fit(name, points.Map(x => x * unit), unit).Labels);
        if (name is not ("kmeans cosine" or "kmeans dot"))
            Assert.Equal(expected, Fit(name, points.Map(x => x + 1e6)).Labels);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Weights_act_as_repeated_rows_and_zero_as_none(string name)
    {
        var random = new Random(4);
        var weights = Enumerable.Range(0, Count).Select(row => row == 0 ? 0.0 : random.Next(4)).ToArray();
        var data = Data();
        var points = Sample.Make(Count, 3, false, (row, column) => row == 0 ? 1e7 : data[row, column]);
        int[] repeats = [.. Enumerable.Range(0, Count).SelectMany(row => Enumerable.Repeat(row, (int)weights[row]))];

        // Two methods sample rows, so their draws agree only in expectation: one gets its start, and one some leeway.
        var options = name == "balanced"
            ? new BalancedOptions(4) { InitialCentroids = data.Slice(0, 4) }
            : Methods[name](1);
        var leeway = name == "minibatch" ? 5e-3 : 1e-6;

        ClusteringResult weighted = options.Fit(points.WithWeights(weights), new FitContext());
        ClusteringResult repeated = options.Fit(points.Take(repeats), new FitContext());

        Assert.Equal(repeated.Labels, repeats.Select(row => weighted.Labels[row]));
        if (weighted is KMeansResult fit)
        {
            Assert.DoesNotContain(-1, fit.Labels);
            Assert.Equal(1, fit.Inertia / ((KMeansResult)repeated).Inertia, leeway);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_row_of_weight_zero_does_not_settle_the_order_of_equal_clusters(string name)
    {
        // Ten rows of each blob, after one without weight that lies in each blob in turn.
        var data = Data();
        int[] rows = [.. Enumerable.Range(0, 40).Select(i => (i / 4 * 10) + (i % 4))];
        double[] weights = [0, .. Enumerable.Repeat(1.0, rows.Length)];
        var labels = Enumerable.Range(0, 4)
            .Select(blob => Fit(name, data.Take([blob, .. rows]).WithWeights(weights), 2).Labels.Skip(1)).ToArray();
        Assert.All(labels, each => Assert.Equal(labels[0], each));
    }

    [Fact]
    public void Soft_k_means_takes_rows_that_are_all_alike_whatever_their_weights()
    {
        var (points, random) = (Sample.Make(14, 1, false, (_, _) => 1), new Random(1));
        for (var trial = 0; trial < 100; trial++)
        {
            var weighted = points.WithWeights([.. Enumerable.Range(0, 14).Select(_ => random.NextDouble())]);
            Assert.Equal(1, SoftKMeans.Fit(weighted, new SoftOptions(1)).Centroids[0, 0], 1e-15);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_input_is_untouched_and_the_largest_cluster_comes_first(string name)
    {
        var points = Data();
        var before = points.ToValues();
        var result = Fit(name, points);
        Assert.Equal(before, points.ToValues());
        Assert.Equal(result.Sizes.OrderDescending(), result.Sizes);
        Assert.InRange(result.ClusterCount, 4, 6);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_pipeline_saves_and_loads_whole(string name)
    {
        var result = Pipeline.Fit(
            Data(), new PipelineOptions(Methods[name](0.1)) { Steps = [new ScalerOptions(Scaling.Standard)] });
        if (result.Model is null)
        {
            Assert.True(Methods[name](1) is AgglomerativeOptions or OpticsOptions);
            return;
        }
        var loaded = ModelFile.Load<PipelineModel>(new MemoryStream(Saved(result.Model)));
        var others = Data().Map(x => x + 0.3);
        Assert.Equal(result.Model.Method.GetType(), loaded.Method.GetType());
        Assert.Equal(result.Model.Predict(others), loaded.Predict(others));
        Assert.Equal(Saved(result.Model), Saved(loaded));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Bad_rows_are_named_and_cancelling_is_obeyed(string name)
    {
        var data = Data();
        var points = Sample.Make(Count, 3, false, (row, column) =>
            (row, column) == (76, 2) ? double.NaN : data[row, column]);
        Assert.Equal(76, Assert.Throws<ClusteringException>(() => Fit(name, points)).Row);
        Assert.Throws<ClusteringException>(() => Fit(name, Points.Wrap(Array.Empty<double>(), 3)));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Methods[name](1).Fit(data, new FitContext(0, null, new CancellationToken(true))));
    }

    [Theory]
    [InlineData("minibatch")]
    [InlineData("kmeans")]
    public void A_few_rows_that_hold_most_of_the_weight_are_not_missed(string name)
    {
        var points = Sample.Uniform(20_000, 2);
        var weighted = points.WithWeights([.. Enumerable.Range(0, 20_000).Select(row => row < 4 ? 1e6 : 1)]);
        var heavy = points.Slice(0, 4);
        var onHeavyRows = KMeansModel.FromCentroids(heavy).Assign(weighted).Inertia;
        Assert.InRange(((KMeansResult)Fit(name, weighted)).Inertia, 0, 1.1 * onHeavyRows);
    }

    [Fact]
    public void Every_method_has_the_same_public_shape()
    {
        var entries = typeof(KMeans).Assembly.GetExportedTypes()
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .Where(method => method.Name == "Fit")
            .Select(method => method.GetParameters().Select(parameter => parameter.ParameterType).ToArray());
        Assert.All(Methods.Values, options => Assert.Contains(
            [typeof(Points), options(1).GetType(), typeof(IProgress<FitProgress>), typeof(CancellationToken)],
            entries));
    }

    /// <summary>Four blobs of 96, 72, 48 and 24 rows, apart in place and in direction.</summary>
    private static Points Data(bool single = false)
    {
        double[][] centres = [[20, 0, 2], [0, 22, 1], [-19, 3, 0], [1, -2, 24]];
        int[] blobs = [3, 2, 1, 0, 2, 1, 0, 1, 0, 0];
        var noise = Sample.Blobs(Count, 3, 1, side: 0);
        return Sample.Make(Count, 3, single, (row, column) =>
            centres[blobs[row % 10]][column] + (0.7 * noise[row, column]));
    }

    private static ClusteringResult Fit(string name, Points points, double unit = 1) =>
        Methods[name](unit).Fit(points, new FitContext());

    private static byte[] Saved(ClusteringModel model)
    {
        using var stream = new MemoryStream();
        model?.Save(stream);
        return stream.ToArray();
    }
}
