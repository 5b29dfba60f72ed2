namespace Centroidal.Tests;

public class SoftTests
{
    [Fact]
    public void Two_rows_settle_where_the_centre_equals_its_hyperbolic_tangent()
    {
        // Rows at -1 and 1 have variance 1, and centres at -c and c move to tanh(2 x sharpness x c).
        var c = 0.9575040240772688;
        var result = SoftKMeans.Fit(
            Sample.Column(-1, 1), new(2) { Sharpness = 1, Tolerance = 1e-26, InitialCentroids = Sample.Column(-3, 3) });
        Family.Close([-c, c], result.Centroids.ToValues());
        Family.Close([(1 + c) / 2, (1 - c) / 2, (1 - c) / 2, (1 + c) / 2], result.Memberships.ToValues());
        Family.Close([2 * (1 - c) * (1 - c)], [result.Inertia]);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    [InlineData("dot")]
    public void A_fit_is_its_last_step_whatever_the_unit_and_threads(string name)
    {
        var (rows, options) = (Sample.Blobs(3000, 9, 5).Map(value => value - 10),
            new SoftOptions(5) { Metric = Metric.Parse(name), Restarts = 2 });
        var result = SoftKMeans.Fit(rows, options);
        Family.LabelsAreNearest(rows, result);
        Assert.Empty(result.Warnings);
        Assert.Equal(result.Labels, result.Memberships.ToRows().Select(row => Array.IndexOf(row, row.Max())));
        double[] memberships = new double[3000 * 5], centres = new double[5 * 9];
        result.Step.Forward<double>(rows.ToValues(), memberships, centres);
        Family.Close(memberships, result.Memberships.ToValues());
        Family.Close(centres, result.Centroids.ToValues());
        Family.Same(result, SoftKMeans.Fit(rows, options with { Threads = 1 }));
        Assert.Equal(
            result.Memberships.ToValues(), Family.Reload(result.Model, SoftModel.Read).Memberships(rows).ToValues());
        options = options with { Sharpness = 3 };
        Family.Close(SoftKMeans.Fit(rows, options).Memberships.ToValues(),
            SoftKMeans.Fit(rows.Map(x => x * 1e-7), options).Memberships.ToValues());
    }

    [Fact]
    public void Sharpness_runs_from_merged_centres_to_plain_k_means()
    {
        var rows = Sample.Column(0, 1, 10, 11, 12);
        var blurred = SoftKMeans.Fit(rows, new(2) { Sharpness = 0.1 });
        Assert.Contains(blurred.Warnings, warning => warning.Contains("merged", StringComparison.Ordinal));
        Family.Close([6.8, 6.8], blurred.Centroids.ToValues(), 0.01);
        var sharp = SoftKMeans.Fit(rows, new(2) { Sharpness = 1e9 });
        Family.Close([11, 0.5], sharp.Centroids.ToValues());
        Assert.Equal([0, 1], sharp.Memberships.GetRow(0));
        Assert.Equal(0, SoftKMeans.Fit(rows, new(5)).Inertia);
    }

    [Fact]
    public void Weights_act_as_repeated_rows()
    {
        var options = new SoftOptions(2) { Sharpness = 2, InitialCentroids = Sample.Column(0, 5) };
        Family.Close(
            SoftKMeans.Fit(Sample.Column(0, 0, 0, 2, 5, 5), options).Centroids.ToValues(),
            SoftKMeans.Fit(Sample.Column(0, 2, 5, 1e9).WithWeights([3, 1, 2, 0]), options).Centroids.ToValues());
    }

    [Theory]
    [InlineData("euclidean", 3, 2, false)]
    [InlineData("euclidean", 6, 9, true)]
    [InlineData("cosine", 5, 3, false)]
    [InlineData("cosine", 2, 10, true)]
    [InlineData("dot", 4, 4, true)]
    [InlineData("euclidean", 1, 1, false)]
    public void The_step_follows_its_formula_and_its_gradient_finite_differences(
        string name, int k, int dimensions, bool weighted)
    {
        const int Count = 14;
        var (metric, anchors) = (Metric.Parse(name), Noise(k * dimensions, 2).Chunk(dimensions).ToArray());
        double[] rows = Noise(Count * dimensions, 1), byMemberships = Noise(Count * k, 3),
            byCentres = Noise(k * dimensions, 4);
        double[] weights = [.. Enumerable.Range(0, Count).Select(row => weighted ? row % 3 * 0.7 : 1)];
        var step = new SoftStep(Sample.Rows(anchors), sharpness: 3, metric, scale: 2);

        double[] memberships = new double[Count * k], centres = new double[k * dimensions],
            gradient = new double[rows.Length];
        step.Forward<double>(rows, memberships, centres, weights);
        Family.Close(PlainStep(rows), [.. memberships, .. centres]);
        step.Backward<double>(rows, byMemberships, byCentres, gradient, weights);
        Family.Close(Differences([.. byMemberships, .. byCentres]), gradient, 1e-7);
        step.Backward<double>(rows, byMemberships, [], gradient, weights);
        Family.Close(Differences([.. byMemberships, .. new double[centres.Length]]), gradient, 1e-7);
        var single = new float[rows.Length];
        step.Backward<float>(
            [.. rows.Select(x => (float)x)], [], [.. byCentres.Select(x => (float)x)], single, weights);
        Family.Close(
            Differences([.. new double[memberships.Length], .. byCentres]), single.Select(x => (double)x), 1e-5);

        IEnumerable<double> Differences(double[] byOutputs) => rows.Select((_, place) =>
            Nudged(place, 1e-5).Zip(Nudged(place, -1e-5), byOutputs).Sum(x => (x.First - x.Second) * x.Third) / 2e-5);

        double[] Nudged(int place, double by) => PlainStep([.. rows.Select((x, i) => i == place ? x + by : x)]);

        double[] PlainStep(double[] values)
        {
            var seen = values.Chunk(dimensions).Select(row => metric == Metric.Cosine ? Plain.Unit(row) : row)
                .ToArray();
            var first = seen.Select(row => Softmax(row, anchors)).ToArray();
            var means = anchors.Select((anchor, j) => Placed([.. anchor.Select((_, column) =>
                seen.Select((row, i) => weights[i] * first[i][j] * row[column])
                    .Sum() / first.Select((p, i) => weights[i] * p[j]).Sum())]))
                .ToArray();
            return [.. seen.SelectMany(row => Softmax(row, means)), .. means.SelectMany(mean => mean)];
        }

        double[] Placed(double[] centre) => metric == Metric.Euclidean ? centre : Plain.Unit(centre);

        double[] Softmax(double[] row, double[][] targets)
        {
            double[] powers = [.. targets.Select(target =>
                Math.Exp(-1.5 * Plain.Cost(row, Placed(target), metric == Metric.Euclidean ? metric : Metric.Dot)))];
            return [.. powers.Select(power => power / powers.Sum())];
        }
    }

    [Fact]
    public void A_centre_without_members_stays_and_passes_no_gradient()
    {
        var step = new SoftStep(Sample.Column(0, 1e6), sharpness: 1);
        double[] rows = [1, 3], centres = new double[2], gradient = new double[2];
        step.Forward<double>(rows, new double[4], centres);
        step.Backward<double>(rows, [1, 2, 3, 4], [1, 1], gradient);
        Assert.Equal([2, 1e6], centres);
        Assert.Equal([0.5, 0.5], gradient);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        var rows = Sample.Column(0, 1, 10);
        Family.Refused(() => SoftKMeans.Fit(rows, new(2) { Sharpness = 0 }), "sharpness");
        Family.Refused(() => SoftKMeans.Fit(rows, new(2) { Metric = Metric.Manhattan }), "manhattan");
        var result = SoftKMeans.Fit(rows, new(2));
        Family.Refused(() => result.Model.Memberships(Sample.Column(1, double.NaN)), "Row 2");
        Family.Refused(() => Family.Reload(result.Model, SoftModel.Read, json => json["scale"] = 0), "scale");
        var error =
            Assert.Throws<ClusteringException>(() => result.Step.Backward<double>([1, 2, 3], [1], [], new double[3]));
        Assert.Contains("3 x 2", error.Message, StringComparison.Ordinal);
    }

    private static double[] Noise(int count, int seed) =>
        Sample.Uniform(count, 1, seed).Map(value => (2 * value) - 1).ToValues();
}
