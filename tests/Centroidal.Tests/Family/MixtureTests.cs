using System.Text;

namespace Centroidal.Tests;

[Trait("Area", "Kernel")]
public class MixtureTests
{
    public static TheoryData<CovarianceKind> Kinds => [.. Enum.GetValues<CovarianceKind>()];

    // The widths end within, at and beyond a group of rows and a panel of the kernel. At 6 the rows make two parts.
    public static MatrixTheoryData<CovarianceKind, int> Shapes => new(Enum.GetValues<CovarianceKind>(), [1, 6, 9, 35]);

    [Theory, MemberData(nameof(Shapes))]
    public void Steps_match_plain_EM(CovarianceKind kind, int d)
    {
        var points = Naive.Weigh(Skewed(d == 6 ? 1300 : 250, d, single: d == 9), 5).Weighted;
        var (means, layout) = (points.Take([0, 1, 2]).Reweighted(null), new CovarianceLayout(kind, 3, d));
        var start = Sample.Make(layout.RowCount, (int)layout.RowLength, false, (_, place) =>
            !layout.HasMatrices || place % (d + 1) == 0 ? 30 : 1);
        var result = GaussianMixture.Fit(points, new GaussianMixtureOptions(3)
        {
            Covariance = kind,
            InitialCentroids = means,
            InitialCovariances = start,
            InitialWeights = [0.2, 0.5, 0.3],
            MaxIterations = 3,
            Tolerance = 0,
        });

        var plain = new PlainMixture(layout, [0.2, 0.5, 0.3], means.ToRows(), start.ToRows());
        for (var step = 0; step < 3; step++)
            plain = plain.Step(points);
        Near.Equal(plain.Weights, result.Model.Weights, 1e-9);
        Near.Equal(Points.From(plain.Means), result.Model.Means, 1e-9);
        Near.Equal(Points.From(plain.Covariances), result.Model.Covariances, 1e-9);
        var densities = plain.Densities(points);
        Near.Equal(densities.SelectMany(Shares), result.Model.Memberships(points).ToValues(), 1e-7);
        Near.Equal(densities.Select(row => Math.Log(row.Sum())), result.Model.LogDensities(points), 1e-9);
        Assert.Equal(densities.Select(row => Array.IndexOf(row, row.Max())), result.Labels);

        var n = points.Weights.ToArray().Sum();
        var total = densities.Select((row, i) => points.Weight(i) * Math.Log(row.Sum())).Sum();
        var free = (3 * d) + 2 + new[] { 3 * d * (d + 1) / 2, 3 * d, d * (d + 1) / 2, 3 }[(int)kind];
        Near.Equal([total / n], [result.LogLikelihood]);
        Near.Equal([(free * Math.Log(n)) - (2 * total), (2 * free) - (2 * total)], [result.Bic, result.Aic]);
        Assert.Equal(result.LogLikelihood, result.Model.LogLikelihood(points));
        Assert.Equal((3, false), (result.Iterations, result.Converged));
    }

    [Fact]
    public void It_finds_long_clusters_that_k_means_cuts_across()
    {
        var noise = Sample.Blobs(900, 2, 1, side: 0);
        var points = Sample.Make(900, 2, false, (row, column) =>
            (3 * noise[row, 0]) + (column == 0 ? 0 : (0.4 * noise[row, 1]) + (4 * (row % 3))));
        int[] truth = [.. Enumerable.Range(0, 900).Select(row => row % 3)];
        var result = GaussianMixture.Fit(points, new(3) { Tolerance = 1e-6, MaxIterations = 999 });
        Assert.InRange(Contingency.Of(truth, KMeans.Fit(points, 3).Labels).AdjustedRandIndex, -1, 0.5);
        Assert.Equal(1, Contingency.Of(truth, result.Labels).AdjustedRandIndex);
        Assert.True(result.Converged);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Repeated_rows_and_constant_or_dependent_columns_are_no_trouble_in_any_unit(CovarianceKind kind)
    {
        var (blobs, options) = (Sample.Blobs(120, 2, 3, side: 90), new GaussianMixtureOptions(3) { Covariance = kind });
        var points = Sample.Make(120, 5, false, (row, column) => column switch
        {
            < 2 => blobs[row % 3 == 0 ? 0 : row, column],
            2 => 1e15 + 0.125,
            3 => row % 3 * 0.1,
            _ => 3 * blobs[row % 3 == 0 ? 0 : row, 0],
        });
        var result = GaussianMixture.Fit(points, options);
        Assert.Equal(Enumerable.Range(0, 120).Select(row => row % 3), result.Labels);
        foreach (var unit in new[] { 1e-120, 1e120 })
        {
            var scaled = GaussianMixture.Fit(points.Map(x => x * unit), options);
            Assert.Equal(result.Labels, scaled.Labels);
            Assert.Equal(result.LogLikelihood - (5 * Math.Log(unit)), scaled.LogLikelihood, 1e-6);
        }
        Assert.Equal(result.Labels, GaussianMixture.Fit(points, options with { Regularization = 1e-40 }).Labels);
        Assert.Equal([1, 1, 1], GaussianMixture.Fit(points.Slice(0, 3), options).Sizes);
        Assert.True(double.IsFinite(GaussianMixture.Fit(points.Take([0, 0]), options with { ClusterCount = 1 }).Bic));
    }

    [Theory, InlineData(1e-6), InlineData(1e-30)]
    public void Fewer_rows_than_columns_give_a_model_that_loads_bit_for_bit(double regularization)
    {
        var points = Sample.Blobs(60, 90, 3);
        var fit = GaussianMixture.Fit(points, new GaussianMixtureOptions(3) { Regularization = regularization });
        Assert.Equal(Enumerable.Range(0, 60).Select(row => row % 3), fit.Labels);
        Assert.Equal(
            fit.Model.LogDensities(points), Naive.Reload(fit.Model, GaussianMixtureModel.Read).LogDensities(points));
    }

    [Fact]
    public void A_far_cluster_does_not_blur_the_others()
    {
        var near = Sample.Blobs(200, 2, 1);
        var options = new GaussianMixtureOptions(1);
        var points = Sample.Make(210, 2, false, (row, column) => row < 200 ? near[row, column] : 1e9);
        Near.Equal(
            GaussianMixture.Fit(near, options).Model.Covariances.GetRow(0),
            GaussianMixture.Fit(points, options with { ClusterCount = 2 }).Model.Covariances.GetRow(0), 1e-6);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Supplied_centres_keep_their_order_even_without_rows(CovarianceKind kind)
    {
        var result = GaussianMixture.Fit(Sample.Column(0, 1, 2, 20, 22), new GaussianMixtureOptions(3)
        {
            Covariance = kind,
            InitialCentroids = Sample.Column(19, 500, 3),
            CentroidNames = ["high", "far", "low"],
        });
        Assert.Equal([2, 2, 2, 0, 0], result.Labels);
        Near.Equal([21, 500, 1, 0.4, 0, 0.6], [.. result.Model.Means.ToValues(), .. result.Model.Weights]);
        Assert.Equal("No rows belong to far.", Assert.Single(result.Warnings));
    }

    [Fact]
    public void More_restarts_are_never_worse_and_small_weights_count_as_rows()
    {
        var (points, options) = (Sample.Uniform(300, 2), new GaussianMixtureOptions(7));
        var one = GaussianMixture.Fit(points, options);
        Assert.True(GaussianMixture.Fit(points, options with { Restarts = 6 }).LogLikelihood > one.LogLikelihood);
        var light = points.WithWeights([.. Enumerable.Repeat(1.0 / 1024, 300)]);
        Assert.Equal(one.Bic, GaussianMixture.Fit(light, options).Bic, 1e-6);
    }

    [Theory, MemberData(nameof(Shapes))]
    public void One_row_gets_the_label_of_a_batch_even_on_a_border(CovarianceKind kind, int d)
    {
        var model = GaussianMixture.Fit(Skewed(300, d), new GaussianMixtureOptions(2) { Covariance = kind }).Model;
        // Bisection between the means ends on rows whose labels rounding decides.
        var (low, high, rows) = (model.Means.GetRow(0), model.Means.GetRow(1), new List<double[]>());
        for (var i = 0; i < 70; i++)
        {
            rows.Add([.. low.Zip(high, (x, y) => (x + y) / 2)]);
            (low, high) = model.PredictOne(rows[i]) == 0 ? (rows[i], high) : (low, rows[i]);
        }
        Assert.Equal(0.5, model.Memberships(Points.From(rows))[69, 0], 1e-9);
        Assert.Equal(rows.Select(row => model.PredictOne(row)), model.Predict(Points.From(rows)));
        var before = GC.GetAllocatedBytesForCurrentThread();
        model.PredictOne(low);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory, InlineData(1), InlineData(3), InlineData(12)]
    public void BIC_finds_the_number_of_Gaussians(int count)
    {
        var points = Sample.Blobs(60 * count, 2, count, side: 300);
        var pipeline = new PipelineOptions(new GaussianMixtureOptions(2) { Covariance = CovarianceKind.Tied });
        var choice = ChooseK.Run(points, pipeline);
        Assert.Equal((count, count, count), (choice.Best, choice.Suggested, choice.SuggestedFit.Centroids.Count));
        Assert.Equal(Enumerable.Range(1, Math.Max(10, count + 3)), choice.Trials.Select(trial => (int)trial.Value));
        Assert.Equal(choice.Trials[count - 1].Bic, ((GaussianMixtureResult)choice.SuggestedFit.Clustering).Bic);
        var narrow = ChooseK.Run(points, pipeline, new() { MinClusters = 2, MaxClusters = 5 });
        Assert.Equal(Math.Clamp(count, 2, 5), narrow.Best);
        Assert.Equal(count > 5, narrow.Warnings.Any(warning => warning.Contains("wider range")));
        Assert.Equal(2, ChooseK.Run(points.Take([0, 1, 0]), pipeline).Trials.Count);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        var (points, options) = (Skewed(50, 2), new GaussianMixtureOptions(1));
        var started = options with { InitialCentroids = points.Take([0]) };
        started = started with { InitialCovariances = Sample.Rows([2, 1, 1, 2]) };
        var model = GaussianMixture.Fit(points, started).Model;
        Refused("cosine", options with { Metric = Metric.Cosine });
        Refused("regularization", options with { Regularization = 0 });
        Refused("without starting centres", started with { InitialCentroids = null });
        Refused("without starting covariances", options with { InitialWeights = [1] });
        Refused("add up to 1", started with { InitialWeights = [0.5] });
        Refused("are 1 x 2.", started with { Covariance = CovarianceKind.Diagonal });
        Refused("symmetric", started with { InitialCovariances = Sample.Rows([2, 1, 0, 2]) });
        Refused("positive definite", started with { InitialCovariances = Sample.Rows([1, 2, 2, 1]) });
        Naive.Refused("diagonal", () => GaussianMixture.Fit(Points.Wrap(new float[1_000_000], 1_000_000), options));
        Naive.Refused("steps", () => Pipeline.Fit(points, new(started) { Steps = [new PcaOptions(2)] }));
        Naive.Refused("Row 1 holds NaN", () => model.PredictOne([double.NaN, 0]));
        var tiny = GaussianMixture.Fit(points.Map(x => x * 1e-130), options).Model;
        Naive.Refused("Row 2 is too far", () => tiny.Predict(Sample.Rows([0, 0], [1e130, 0])));

        using var saved = new MemoryStream();
        model.Save(saved);
        var text = Encoding.UTF8.GetString(saved.ToArray());
        foreach (var (old, changed) in new[] { ("full", "diagonal"), ("full", "0"), ("ts\":[", "ts\":[0,") })
        {
            Assert.Throws<InvalidDataException>(() =>
                ModelFile.Load<ClusteringModel>(new MemoryStream(Encoding.UTF8.GetBytes(text.Replace(old, changed)))));
        }

        void Refused(string words, GaussianMixtureOptions bad) =>
            Naive.Refused(words, () => GaussianMixture.Fit(points, bad));
    }

    /// <summary>Three blobs that overlap, with correlated columns.</summary>
    private static Points Skewed(int count, int d, bool single = false)
    {
        var blobs = Sample.Blobs(count, d + 1, 3, side: 9 / Math.Sqrt(d));
        return Sample.Make(count, d, single, (row, column) => blobs[row, column] + (0.6 * blobs[row, column + 1]));
    }

    private static double[] Shares(double[] values) => [.. values.Select(value => value / values.Sum())];

    /// <summary>EM from the definitions, with every covariance spelt out as a matrix.</summary>
    private sealed record PlainMixture(
        CovarianceLayout Layout, double[] Weights, double[][] Means, double[][] Covariances)
    {
        private readonly int d = Layout.Dimensions;

        /// <summary>Weight x density, as rows x Gaussians.</summary>
        public double[][] Densities(Points points)
        {
            var inverses = Weights.Select((_, cluster) => Invert(Covariances[Layout.RowOf(cluster)])).ToArray();
            return [.. points.ToRows().Select(row => inverses.Select((inverse, cluster) =>
                Weights[cluster] / Math.Sqrt(Math.Pow(2 * Math.PI, d) * inverse.Determinant) *
                Math.Exp(-Outer(row, Means[cluster]).Select((x, i) => x * inverse.Rows[i / d][d + (i % d)]).Sum() / 2))
                .ToArray())];
        }

        public PlainMixture Step(Points points)
        {
            var (rows, shares) = (points.ToRows(), Densities(points).Select(Shares).ToArray());
            var masses = Weights.Select((_, c) => shares.Select((x, i) => x[c] * points.Weight(i)).ToArray()).ToArray();
            var means = Array.ConvertAll(masses, mass => Mean(rows, mass));
            var full = masses.Select((mass, c) => Mean([.. rows.Select(row => Outer(row, means[c]))], mass)).ToArray();
            var weights = Shares([.. masses.Select(mass => mass.Sum())]);
            var diagonals = Array.ConvertAll(full, matrix => matrix.Where((_, i) => i % (d + 1) == 0).ToArray());
            return new PlainMixture(Layout, weights, means, Layout.Kind switch
            {
                CovarianceKind.Full => full,
                CovarianceKind.Tied => [Mean(full, weights)],
                CovarianceKind.Diagonal => diagonals,
                _ => [.. diagonals.Select(variances => new[] { variances.Average() })],
            });
        }

        private static double[] Mean(double[][] rows, double[] weights) => weights.Sum() is var total
            ? [.. rows[0].Select((_, column) => rows.Select((row, i) => row[column] * weights[i]).Sum() / total)]
            : [];

        private double[] Outer(double[] row, double[] mean) =>
            [.. Enumerable.Range(0, d * d).Select(i => (row[i / d] - mean[i / d]) * (row[i % d] - mean[i % d]))];

        /// <summary>Gauss-Jordan elimination, which leaves the inverse in the right half of each row.</summary>
        private (double[][] Rows, double Determinant) Invert(double[] covariance)
        {
            var rows = Sample.Make(d, 2 * d, false, (i, j) => j >= d ? (j - d == i ? 1 : 0)
                : Layout.HasMatrices ? covariance[(i * d) + j]
                : i == j ? covariance[i % covariance.Length] : 0).ToRows();
            var determinant = 1.0;
            for (var i = 0; i < d; i++)
            {
                determinant *= rows[i][i];
                var pivot = Array.ConvertAll(rows[i], value => value / rows[i][i]);
                rows = [.. rows.Select((row, j) => j == i ? pivot : [.. row.Zip(pivot, (x, y) => x - (row[i] * y))])];
            }
            return (rows, determinant);
        }
    }
}
