namespace Centroidal.Tests;

public class ChooseKTests
{
    private static readonly PipelineOptions KMeansOnly = new(
        new KMeansOptions(1) { Restarts = 3, Refinement = Refinement.None });

    [Theory]
    [InlineData(400, 1)]
    [InlineData(60, 2)]
    [InlineData(1500, 2)]
    [InlineData(300, 3)]
    [InlineData(200, 50)]
    public void Noise_has_no_clear_k(int count, int dimensions)
    {
        foreach (var points in new[] { Sample.Uniform(count, dimensions), Sample.Blobs(count, dimensions, 1) })
        {
            var choice = ChooseK.Run(points, KMeansOnly, new() { MaxClusters = 10 });
            Assert.Equal((null, null), (choice.Best, choice.Elbow));
            Assert.StartsWith("There is no clear k", choice.Reason);
            Assert.EndsWith($"is suggested as a useful division of {count:N0} rows.", choice.Reason);
            Assert.InRange(choice.Suggested, (int)Math.Pow(count, 0.25), 2 * Math.Pow(count, 0.25));
        }
    }

    [Theory]
    [InlineData(2, "euclidean")]
    [InlineData(40, "euclidean")]
    [InlineData(6, "cosine")]
    [InlineData(6, "manhattan")]
    public void Twelve_far_apart_blobs_are_found(int dimensions, string metric)
    {
        var points = Sample.Blobs(360, dimensions, 12, side: 1000).Map(x => x - 500);
        var pipeline = new PipelineOptions(KMeansOnly.Method with { Metric = Metric.Parse(metric) });
        int[] truth = [.. Enumerable.Range(0, 360).Select(row => row % 12)];
        var choice = ChooseK.Run(points, pipeline, new() { MaxClusters = 20, Truth = truth });
        Assert.Equal(12, choice.Best);
        Assert.Equal(Enumerable.Range(2, 19), choice.Trials.Select(trial => trial.ClusterCount));
        Assert.Equal(1, choice.Trials[10].AdjustedRandIndex);
        Assert.Equal<int>(
            Pipeline.Fit(points, new(pipeline.Method.WithClusterCount(12)!)).Labels, choice.SuggestedFit.Labels);
    }

    [Fact]
    public void The_default_range_grows_and_a_given_one_warns_when_the_best_k_is_at_its_end()
    {
        var points = Sample.Blobs(96, 30, 16, side: 100);
        Assert.Equal(16, ChooseK.Run(points, KMeansOnly).Best);
        var narrow = ChooseK.Run(points, KMeansOnly, new() { MinClusters = 1, MaxClusters = 14 });
        Assert.Null(narrow.Trials[0].Silhouette);
        Assert.Contains("wider range", Assert.Single(narrow.Warnings));
    }

    [Fact]
    public void Few_rows_shorten_the_range()
    {
        var pairs = ChooseK.Run(
            Sample.Column(0, 0.1, 0.2, 50, 50.1, 50.2), KMeansOnly, new() { MaxClusters = int.MaxValue });
        Assert.Equal((2, 5), (pairs.Best, pairs.Trials[^1].ClusterCount));
        Assert.Contains("ends at k = 5", Assert.Single(pairs.Warnings));
        foreach (var points in new[] { Sample.Column(1), Sample.Column(1, 2), Sample.Column(3, 3, 3, 3) })
        {
            var choice = ChooseK.Run(points, KMeansOnly);
            Assert.Equal((null, 1), (choice.Best, choice.Suggested));
        }
        Assert.Throws<ClusteringException>(
            () => ChooseK.Run(Sample.Column(1, 2, 3), KMeansOnly, new() { MinClusters = 5 }));
    }

    [Fact]
    public void A_range_at_the_largest_integer_ends() => Assert.Throws<ClusteringException>(
        () => ChooseK.Run(Sample.Column(1, 2, 3), KMeansOnly, new() { MinClusters = int.MaxValue }));

    [Fact]
    public void Sampling_is_announced_and_a_fixed_k_is_refused()
    {
        var points = Sample.Blobs(900, 4, 3, side: 60);
        var choice = ChooseK.Run(points, KMeansOnly, new() { MaxClusters = 8, SampleSize = 200 });
        Assert.Equal((3, 3), (choice.Best, choice.Elbow));
        Assert.Contains(choice.Warnings, warning => warning.Contains("about 200 of the 900 rows"));
        Assert.Throws<ClusteringException>(() => ChooseK.Run(points, new(new ThresholdOptions(1))));
        Assert.Throws<ClusteringException>(
            () => ChooseK.Run(points, KMeansOnly, new() { MinClusters = 4, MaxClusters = 3 }));
    }

    [Fact]
    public void Groups_in_two_far_families_are_suggested_though_two_has_the_best_silhouette()
    {
        var random = new Random(1);
        var points = Points.From(Enumerable.Range(0, 360).Select(row => new[]
        {
            (row % 2 * 110) + (row % 3 * 7) + (2 * random.NextDouble()),
            (row % 3 == 1 ? 12 : 0) + (2 * random.NextDouble()),
        }.Select(value => value + (3 * random.NextDouble())).ToArray()));
        var choice = ChooseK.Run(points, new(new KMeansOptions(1)));
        Assert.Equal((2, 6, 6), (choice.Best, choice.Suggested, choice.SuggestedFit.Clustering.ClusterCount));
        Assert.Contains("k = 6 is suggested, as it stands out", choice.Reason);
    }

    [Fact]
    public void Repeated_answers_do_not_get_a_cluster_each()
    {
        var random = new Random(4);
        var points = Points.From(Enumerable.Range(0, 900).Select(row => Enumerable.Range(0, 3)
            .Select(_ => random.Next(5) == 0 ? random.Next(3) : row % 3)
            .SelectMany(answer => Enumerable.Range(0, 3).Select(value => value == answer ? 1.0 : 0)).ToArray()));
        var choice = ChooseK.Run(points, new(new KMeansOptions(1)));
        Assert.True(choice.Best > 15);
        Assert.Equal(choice.Elbow, choice.Suggested);
        Assert.InRange(choice.Suggested, 3, 4);
    }

    [Theory]
    [InlineData(90, 1)]
    [InlineData(600, 3)]
    [InlineData(30_000, 2)]
    public void Far_rows_are_named_and_do_not_hide_the_groups(int count, int far)
    {
        var random = new Random(2);
        var points = Points.From(Enumerable.Range(0, count + far).Select(row => row < count
            ? new[] { (row % 3 * 5) + random.NextDouble(), (row % 3 % 2 * 9) + random.NextDouble() }
            : [50.0 * count, (row - count) * 40.0 * count]));
        var choice = ChooseK.Run(points, new(new KMeansOptions(1)), new() { MaxClusters = 8 });
        Assert.Equal<int>(
            [count / 3, count / 3, count / 3, .. Enumerable.Repeat(1, far)], choice.SuggestedFit.Clustering.Sizes);
        Assert.Contains(choice.Diagnostics, note => note.Row == count && note.Code == DiagnosticCode.Doubtful);
    }

    [Fact]
    public void Many_long_rows_are_searched_on_a_sample_and_then_fitted_whole()
    {
        var points = Sample.Blobs(16_000, 112, 7, side: 6);
        int[] truth = [.. Enumerable.Range(0, points.Count).Select(row => row % 7)];
        var (method, options) = (new KMeansOptions(1), new ChooseKOptions { MaxClusters = 9, Truth = truth });
        var fits = new TrialFits(points, method, options, new FitContext());
        Assert.True(fits is { Grows: true, SharesDistances: true, Drawn.Length: < 14_000 });

        var choice = ChooseK.Run(points, new(method), options);
        var whole = KMeans.Fit(points, new KMeansOptions(7));
        Assert.Equal((7, 7, 1), (choice.Best, choice.Suggested, choice.Trials[5].AdjustedRandIndex));
        Assert.Equal<int>(whole.Labels, choice.SuggestedFit.Labels);
        Assert.InRange(choice.Trials[5].Inertia / whole.Inertia, 0.97, 1.03);
        Assert.Contains(choice.Diagnostics, note => note.Code == DiagnosticCode.Sampled);
    }

    [Theory]
    [InlineData("euclidean", false)]
    [InlineData("cosine", true)]
    [InlineData("manhattan", true)]
    public void Shared_silhouettes_equal_separate_ones(string name, bool isWeighted)
    {
        var (random, metric) = (new Random(3), Metric.Parse(name));
        var points = Sample.Blobs(203, 5, 4);
        if (isWeighted)
            points = points.WithWeights([.. Enumerable.Range(0, 203).Select(_ => random.Next(6) / 2.0)]);
        // The third labelling has a cluster of one row, and numbers that no row has.
        int[][] labels =
        [
            .. new Func<int, int>[] { row => row % 4, _ => random.Next(9), row => row == 7 ? 5 : row % 2, _ => 0 }
                .Select(labelOf => Enumerable.Range(0, 203).Select(labelOf).ToArray()),
        ];
        var shared = SharedSilhouettes.Of(MetricView.Of(points, metric, new FitContext()), labels, new FitContext());
        Near.Equal(
            labels[..3].Select(each => Silhouette.Of(points, each, new() { Metric = metric }).Mean),
            shared[..3].Select(mean => mean!.Value));
        Assert.Null(shared[3]);
    }

    [Fact]
    public void The_default_range_starts_at_the_fewest_clusters_that_can_hold_the_rows()
    {
        var points = Sample.Uniform(40, 2);
        Assert.Equal(14, ChooseK.Run(points, new(new SizeConstrainedOptions(1) { MaxSize = 3 })).Trials[0].Value);
        var loaded = new CapacitatedOptions(1, 6) { Demands = [.. Enumerable.Repeat(2.0, 40)], LocalSearch = false };
        Assert.Equal(14, ChooseK.Run(points, new(loaded)).Trials[0].Value);
    }

    [Fact]
    public void Under_limits_centres_may_coincide()
    {
        var points = Sample.Column(0, 0, 9, 0, 0, 9);
        var loaded = CapacitatedKMeans.Fit(points, new(3, 10) { Demands = [5, 5, 5, 5, 5, 5] });
        var sized = SizeConstrainedKMeans.Fit(points, new(3) { MaxSize = 2 });
        foreach (var fit in new[] { loaded, sized, SizeConstrainedKMeans.Fit(points, new(3) { MinSize = 2 }) })
        {
            Assert.Equal<int>([2, 2, 2], fit.Sizes);
            Assert.Equal(0, fit.Inertia);
        }
        Assert.Throws<ClusteringException>(() => SizeConstrainedKMeans.Fit(points, new(7) { MaxSize = 2 }));
    }

    [Fact]
    public void Other_methods_choose_too_and_a_k_that_one_refuses_is_skipped()
    {
        var points = Sample.Blobs(120, 4, 4, side: 60);
        Assert.Equal(4, ChooseK.Run(points, new(new AgglomerativeOptions())).Best);
        Assert.Equal(4, ChooseK.Run(points, new(new KMedoidsOptions(1) { Metric = Metric.Manhattan })).Best);

        var limited = new PipelineOptions(new SizeConstrainedOptions(1) { MaxSize = 35, Restarts = 3 });
        var choice = ChooseK.Run(points, limited, new() { MaxClusters = 7 });
        Assert.Equal((4, 4), (choice.Best, choice.Trials[0].ClusterCount));
        Assert.Contains(choice.Warnings, warning => warning.StartsWith("Skipped k = 2, 3.", StringComparison.Ordinal));
        Assert.Throws<ClusteringException>(() => ChooseK.Run(points, limited, new() { MaxClusters = 3 }));
    }

    [Fact]
    public void A_sweep_over_components_scores_as_separate_pipelines_do()
    {
        var points = Sample.Blobs(200, 10, 4, side: 5);
        StepOptions scaler = new ScalerOptions(Scaling.MinMax);
        var pipeline = new PipelineOptions(new KMeansOptions(4)) { Steps = [scaler, new PcaOptions(1)] };
        var options = new SweepOptions { Truth = [.. Enumerable.Range(0, 200).Select(row => row % 4)] };
        var shared = Sweep.OverComponents(points, [2, 5, 3], pipeline, options);
        var separate = Sweep.Run(
            points, [2, 5, 3], n => pipeline with { Steps = [scaler, new PcaOptions((int)n)] }, options);
        Near.Equal(separate.Trials.SelectMany(Scores), shared.Trials.SelectMany(Scores));

        var fit = Pipeline.Fit(points, pipeline with { Steps = [scaler, new PcaOptions(5)] });
        Assert.Equal(Silhouette.Of(fit.Transformed, fit.Labels).Mean, separate.Trials[1].Silhouette);

        static double[] Scores(Trial x) => [x.Value, x.Inertia, x.Silhouette!.Value, x.AdjustedRandIndex!.Value];
    }

    [Fact]
    public void A_sweep_says_how_it_treats_noise_and_leaves_undefined_scores_null()
    {
        var sweep = Sweep.Run(
            Sample.Column(-4, 1, 2, 8, 9), [5, 20], threshold => new(new ThresholdOptions(threshold)),
            new() { Noise = NoiseRule.Exclude });
        Assert.Equal(
            [(1, true), (50, false)], sweep.Trials.Select(trial => (trial.Inertia, trial.Silhouette.HasValue)));
        Assert.Equal(["The scores leave out the noise."], sweep.Warnings);
    }
}
