namespace Centroidal.Tests;

public class GrowingSearchTests
{
    /// <summary>The smallest of shapes that the default fit grows its centres for, in overlapping blobs.</summary>
    private static readonly Points Large = Sample.Blobs(8000, 128, 700, single: true, side: 2);

    private static readonly KMeansOptions Options = new(500);

    private static readonly Lazy<KMeansResult> Fitted = new(() => KMeans.Fit(Large, Options));

    [Fact]
    public void A_large_fit_is_grown_announced_exact_and_better_than_textbook_k_means()
    {
        var fit = Fitted.Value;
        Assert.Equal(DiagnosticCode.Sampled, Assert.Single(fit.Diagnostics).Code);
        Assert.Equal(Plain.Labels(Large.Slice(0, 500), fit.Centroids), fit.Labels.Take(500));
        Assert.Equal(fit.Model.Predict(Large), fit.Labels);
        Assert.Equal(Plain.TotalCost(Large, fit.Centroids, fit.Labels), fit.Inertia, fit.Inertia * 1e-9);
        Assert.Equal(fit.Sizes.OrderDescending(), fit.Sizes);
        Assert.True(fit.Converged && fit.Sizes[^1] > 0);

        var textbook = KMeans.Fit(Large, Options with { Refinement = Refinement.None });
        var seeded = KMeans.Fit(Large, Options with { Initialization = Initialization.KMeansPlusPlus });
        Assert.Empty(textbook.Warnings.Concat(seeded.Warnings));
        Assert.Equal(textbook.Iterations, seeded.Iterations);
        Assert.All([fit, seeded], refined => Assert.True(refined.Inertia < 0.98 * textbook.Inertia));
    }

    [Fact]
    public void Threads_the_budget_and_the_unit_change_nothing()
    {
        var other = KMeans.Fit(Large, Options with { Threads = 3, MemoryBudget = 0 });
        Assert.Equal(Fitted.Value.Centroids.ToValues(), other.Centroids.ToValues());
        Assert.Equal(Fitted.Value.Labels, KMeans.Fit(Large.Map(value => value / 1024), Options).Labels);
    }

    [Fact]
    public void Weights_are_repeats()
    {
        var weights = Enumerable.Range(0, 12_000).Select(row => (double)(row % 3)).ToArray();
        var rows = Sample.Blobs(12_000, 128, 700, single: true, side: 2);
        var repeated = rows.Take([.. weights.SelectMany((weight, row) => Enumerable.Repeat(row, (int)weight))]);
        var fit = KMeans.Fit(rows.WithWeights(weights), Options);
        Assert.Equal(DiagnosticCode.Sampled, Assert.Single(fit.Diagnostics).Code);
        Assert.Equal(KMeans.Fit(repeated, Options).Centroids.ToValues(), fit.Centroids.ToValues());
    }

    [Fact]
    public void Progress_rises_through_the_whole_fit_and_ends_at_its_inertia()
    {
        var reports = new Reports();
        var fit = KMeans.Fit(Large, Options with { Restarts = 2 }, reports);
        Assert.Equal(
            reports.Select(report => report.Fraction.Value).Order(), reports.Select(report => report.Fraction.Value));
        Assert.Equal(1, reports[^1].Fraction.Value, 1e-9);
        Assert.Contains(reports, report => Math.Abs((report.Inertia.Value / fit.Inertia) - 1) < 1e-3);
        Assert.True(fit.Inertia <= Fitted.Value.Inertia);
    }

    // The sum is the same at every vector width and on every processor. A change to the search changes it.
    [Theory, Trait("Area", "Kernel")]
    [InlineData("euclidean", 1562936523753)]
    [InlineData("cosine", 1542506104236)]
    public void The_search_takes_the_same_steps_on_any_processor(string metric, long checksum)
    {
        var centres = Search(Sample.Uniform(3000, 37, single: true), 40, Metric.Parse(metric)).Run();
        Assert.Equal(checksum, centres.ToValues().Sum(value => (long)BitConverter.SingleToInt32Bits((float)value)));
    }

    [Theory, Trait("Area", "Kernel")]
    [InlineData(3, false)]
    [InlineData(3000, true)]
    public void Shortlists_hold_the_nearest_means_even_where_the_grid_is_coarse(double side, bool isCoarse)
    {
        var (points, context) = (Sample.Blobs(1200, 40, 3, side: side), new FitContext());
        var partition = new Partition(new SearchRows(MetricView.Of(points, default, context), context), 100, context);
        var items = partition.Enlarge(points.Count, 0);
        foreach (var item in items)
            partition.Labels[item] = item % 99;
        partition.Join(items);
        var centres = partition.Means.Centres();
        var lists = new Shortlists(partition, context);
        for (var round = 0; round < 12; round++)
        {
            lists.Refresh();
            new HartiganSweeps(partition, context).SweepAll();
        }
        Assert.Equal(isCoarse, lists.Remeasured > 0);

        // If an item were nearer to a mean that its list lacks, the plain labels would cost less.
        var settled = partition.Means.Centres();
        var cost = Plain.TotalCost(points, settled, Plain.Labels(points, settled));
        var scale = partition.Rows.Scaling.Scale;
        Assert.Equal(cost, partition.Means.TotalCost() / scale / scale, cost * 1e-4);
        Assert.True(cost < Plain.TotalCost(points, centres, Plain.Labels(points, centres)));
    }

    [Fact]
    public void Under_cosine_the_cost_that_is_lowered_is_that_of_unit_centres()
    {
        var (points, reports) = (Sample.Uniform(2000, 24).Map(value => value - 0.4), new Reports());
        var centres = Search(points, 60, Metric.Cosine, reports).Run();
        var cost = Plain.TotalCost(points, centres, Plain.Labels(points, centres, Metric.Cosine), Metric.Cosine);
        Assert.Equal(cost, reports[^1].Inertia.Value, cost * 1e-3);
    }

    [Theory]
    [InlineData(16, 300, 40.0)]
    [InlineData(200, 150, 4.0)]
    [InlineData(64, 60, 1e5)]
    public void Every_blob_is_found(int dimensions, int blobs, double side)
    {
        var points = Sample.Blobs(40 * blobs, dimensions, blobs, side: side);
        var labels = KMeansModel.FromCentroids(Search(points, blobs, default).Run()).Predict(points);
        Assert.Equal(blobs, labels.Take(blobs).Distinct().Count());
        Assert.All(Enumerable.Range(0, points.Count), row => Assert.Equal(labels[row % blobs], labels[row]));
    }

    [Fact]
    public void Small_far_groups_outside_the_sample_get_centres()
    {
        var noise = Sample.Uniform(100_000, 16);
        var points = Sample.Make(
            100_000, 16, true, (row, column) => noise[row, column] + (row < 8 && column == row / 2 ? 300 : 0));
        var labels = KMeansModel.FromCentroids(Search(points, 6, default).Run()).Predict(points);
        Assert.All(labels.Take(8), label => Assert.Equal(2, labels.Count(label)));
    }

    [Fact]
    public void Rows_beyond_the_range_of_floats_or_too_few_distinct_ones_are_left_to_the_plain_search()
    {
        Assert.NotNull(RowsFor(Large));
        Assert.Null(RowsFor(Sample.Make(8000, 128, false, (row, column) => row == 77 ? 1e60 : Large[row, column])));
        Assert.Null(RowsFor(Large.Take([.. Enumerable.Range(0, 8000).Select(row => row % 600)])));

        static SearchRows RowsFor(Points points)
        {
            var (context, view) = (new FitContext(), MetricView.Of(points, default, new FitContext()));
            return GrowingSearch.RowsFor(view, 500, ColumnStatistics.Of(view, context), context);
        }
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    public void Weights_over_twelve_decades_still_beat_textbook_k_means(string metric)
    {
        int[] counts = [3, 40, 150];
        for (var seed = 1; seed <= 12; seed++)
        {
            var random = new Random(seed);
            var points = Sample.Blobs(400, 16 + (seed * 7 % 30), 20, seed, single: seed % 2 == 0, side: 3)
                .WithWeights([.. Enumerable.Range(0, 400).Select(_ => Math.Pow(10, 12 * random.NextDouble()))]);
            var options = new KMeansOptions(counts[seed % 3])
            {
                Metric = Metric.Parse(metric),
                Refinement = Refinement.None,
            };
            var start = Search(points, options.ClusterCount, options.Metric).Run();
            Assert.NotNull(start);
            var grown = KMeans.Fit(points, options with { InitialCentroids = start });
            Assert.True(grown.Inertia < KMeans.Fit(points, options).Inertia, $"Seed {seed}");
        }
    }

    [Fact]
    public void More_supplied_centres_than_distinct_rows_are_left_to_the_plain_search()
    {
        var (points, far) = (Sample.Uniform(700, 1024, single: true), Sample.Uniform(1, 1024).Map(value => value + 9));
        var options = new KMeansOptions(720)
        {
            InitialCentroids = Sample.Make(720, 1024, true, (row, column) => row < 719 ? far[0, column] : 0.5),
            EmptyClusters = EmptyClusters.Keep,
            Refinement = Refinement.Standard,
        };
        Assert.True(GrowingSearch.Suits(points.Count, points.Dimensions, options.ClusterCount));
        var fit = KMeans.Fit(points, options);
        Assert.Equal(fit.Model.Predict(points), fit.Labels);
        Assert.True(fit.Inertia < KMeans.Fit(points, options with { Refinement = Refinement.None }).Inertia);
    }

    [Fact]
    public void Mini_batch_with_many_clusters_is_as_good_as_the_default_fit()
    {
        var fit = MiniBatchKMeans.Fit(Large, new MiniBatchOptions(500));
        Assert.Equal(Fitted.Value.Inertia, fit.Inertia);
        Assert.Equal(fit.Sizes.Select(size => (double)size), fit.Model.Weights);
        Assert.Equal(DiagnosticCode.Guessed, Assert.Single(fit.Diagnostics).Code);
    }

    [Fact, Trait("Area", "Kernel")]
    public void Quantized_marks_miss_no_row_that_a_candidate_would_bring_nearer()
    {
        Assert.SkipUnless(ByteLanes.IsAccelerated, "The quantized kernels need AVX2 or ARM's dot products.");
        var (points, context) = (Sample.Uniform(2001, 150, single: true), new FitContext());
        var (rows, candidates) = (points.ToRows(), Numbering.Identity(130));
        var costs = Array.ConvertAll(rows, row => Plain.Cost(row, rows[^1]) * 0.9);
        var marks = new CandidateMarks(MetricView.Of(points, default, context), 192, context);
        marks.Mark(candidates, costs);
        Assert.True(marks.AreQuantized);
        var pairs = candidates.SelectMany(candidate => rows.Select((row, i) => (
            Ratio: Plain.Cost(row, rows[candidate]) / costs[i],
            IsMarked: (marks.Of(candidate)[i / 64] >> i & 1) == 1)));
        Assert.DoesNotContain(pairs, pair => pair.IsMarked ? pair.Ratio is > 1.1 and < 1e9 : pair.Ratio < 1);
    }

    private static GrowingSearch Search(Points points, int k, Metric metric, Reports reports = null)
    {
        var context = new FitContext(progress: reports);
        return new GrowingSearch(new SearchRows(MetricView.Of(points, metric, context), context), k, new(1), context);
    }

    private sealed class Reports : List<FitProgress>, IProgress<FitProgress>
    {
        public void Report(FitProgress value) => Add(value);
    }
}
