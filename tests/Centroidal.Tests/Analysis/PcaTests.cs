namespace Centroidal.Tests;

[Trait("Area", "Kernel")]
public class PcaTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(101, 33, 7)]
    [InlineData(7, 1100, 530)]
    public void Products_match_a_plain_loop(int leftItems, int rightItems, int depth)
    {
        Points left = Sample.Uniform(leftItems, depth, 1, single: true), right = Sample.Uniform(depth, rightItems, 2);
        var expected = Sample.Make(leftItems, rightItems, false, (i, j) =>
            Enumerable.Range(0, depth).Sum(t => left[i, t] * right[t, j]));
        Near.Equal(expected, MatrixProduct.Of(new(left), new GemmOperand(right).Transposed(), new FitContext(3)),
            1e-13);

        var columns = new GemmOperand(right).Transposed();
        Assert.Equal(
            MatrixProduct.Of(columns, columns with { }, new FitContext(1)).ToValues(),
            MatrixProduct.Of(columns, columns, new FitContext(3)).ToValues());
    }

    [Theory, InlineData(64, false), InlineData(65, true)]
    public void Both_eigen_solvers_agree(int size, bool isTridiagonal)
    {
        var (rows, context) = (new GemmOperand(Sample.Uniform(size, 200)), new FitContext());
        var chosen = new SymmetricEigen(MatrixProduct.Of(rows, rows, context), context);
        var other = new SymmetricEigen(MatrixProduct.Of(rows, rows, context), context, isTridiagonal ? size : 0);
        Assert.Equal((isTridiagonal, !isTridiagonal), (chosen.IsTridiagonal, other.IsTridiagonal));
        Near.Equal(other.Values, chosen.Values);
        Near.Equal(other.Vectors(5).ToValues().Select(Math.Abs), chosen.Vectors(5).ToValues().Select(Math.Abs), 1e-8);
    }

    [Fact]
    public void A_line_has_one_component()
    {
        var pca = Pca.Fit(Sample.Rows([3, -4], [0, 0], [-3, 4]), new PcaOptions(2));
        Near.Equal([-0.6, 0.8, 0.8, 0.6], pca.Components.ToValues());
        Near.Equal([25, 0], pca.ExplainedVariance);
        Near.Equal([1, 0], pca.ExplainedVarianceRatio);
        Near.Equal([-10, 0], pca.Transform(Sample.Rows([6, -8])).ToValues());
    }

    [Theory]
    [InlineData("blobs", 300, 5)]
    [InlineData("blobs", 300, 90)]
    [InlineData("blobs", 20, 300)]
    [InlineData("blobs", 80, 300)]
    [InlineData("blobs", 70, 70)]
    [InlineData("ties", 100, 66)]
    [InlineData("outlier", 150, 70)]
    [InlineData("tiny", 100, 70)]
    [InlineData("huge", 70, 100)]
    [InlineData("mixed scales", 70, 100)]
    [InlineData("constant", 100, 70)]
    [InlineData("constant", 5, 9)]
    [InlineData("constant", 1, 3)]
    [InlineData("one-hot", 210, 70)]
    [InlineData("one-hot", 30, 10)]
    [InlineData("one-hot", 70, 90)]
    [InlineData("rank 2", 200, 100)]
    [InlineData("rank 2", 40, 12)]
    [InlineData("graded", 200, 80)]
    public void Components_are_orthonormal_eigenvectors_of_the_covariance(string kind, int count, int dimensions)
    {
        var noise = Sample.Uniform(count, dimensions);
        var points = kind switch
        {
            "constant" => noise.Map(_ => 0.1),
            "one-hot" => Sample.Make(count, dimensions, false, (row, i) => row % dimensions == i ? 1 : 0),
            "rank 2" => Sample.Make(count, dimensions, false, (row, i) => noise[row, i % 2]),
            "graded" => Sample.Make(count, dimensions, false, (row, i) => noise[row, i] * Math.Pow(0.5, i * 7 % 80)),
            _ => Awkward.Rows(kind, count, dimensions, single: false),
        };
        var pca = Pca.Fit(points, new PcaOptions(Math.Min(count, dimensions)));
        var (covariance, components) = (Covariance(points), pca.Components.ToRows());
        Near.Equal(
            components.SelectMany(x => components.Select(y => x == y ? 1.0 : 0)),
            components.SelectMany(x => components.Select(y => Dot(x, y))));
        Near.Equal(
            components.SelectMany((x, i) => x.Select(value => value * pca.ExplainedVariance[i])),
            components.SelectMany(x => covariance.Select(row => Dot(row, x))), 1e-7);
        Near.Equal([covariance.Select((row, i) => row[i]).Sum()], [pca.ExplainedVariance.Sum()]);
        Assert.Equal(pca.ExplainedVariance.OrderDescending(), pca.ExplainedVariance);
        Assert.All(components, x => Assert.True(x.Max() >= -x.Min() * (1 - 1e-8)));
        Near.Equal(points, pca.InverseTransform(pca.Transform(points)), 1e-7);
    }

    [Theory]
    [InlineData(120, 9)]
    [InlineData(30, 80)]
    public void Weights_are_repeats(int count, int dimensions)
    {
        var points = Sample.Blobs(count, dimensions, 5);
        var weighted = Pca.Fit(points.WithWeights(Repeated.Weights(count)), new PcaOptions(4));
        var repeated = Pca.Fit(points.Take(Repeated.Rows(count)), new PcaOptions(4));
        Near.Equal(repeated.ExplainedVariance, weighted.ExplainedVariance);
        Near.Equal(repeated.Transform(points), weighted.Transform(points));

        var shares = points.WithWeights([.. Enumerable.Repeat(1.0 / count, count)]);
        Near.Equal(Pca.Fit(points, new(4)).ExplainedVariance, Pca.Fit(shares, new(4)).ExplainedVariance);
    }

    [Fact]
    public void A_fraction_keeps_the_fewest_components_that_exceed_it()
    {
        var points = Sample.Blobs(200, 12, 6);
        var three = Pca.Fit(points, new PcaOptions(3)).ExplainedVarianceRatio.Sum();
        Assert.Equal(3, Pca.Fit(points, PcaOptions.Explaining(three - 1e-9)).OutputDimensions);
        Assert.Equal(4, Pca.Fit(points, PcaOptions.Explaining(three + 1e-9)).OutputDimensions);
    }

    [Fact]
    public void Iteration_agrees_with_the_exact_solution_and_is_announced()
    {
        var points = Sample.Blobs(700, 680, 6);
        foreach (var options in new[] { new PcaOptions(5), PcaOptions.Explaining(0.8) })
        {
            Pca exact =
                Pca.Fit(points, options), iterated = PcaFit.Run(points, options, new FitContext(), exactLimit: 100);
            Assert.True(exact.IsExact && !iterated.IsExact);
            Near.Equal(exact.ExplainedVarianceRatio, iterated.ExplainedVarianceRatio, 1e-8);
            Near.Equal(exact.Components, iterated.Components, 1e-4);
        }
        Assert.True(PcaFit.Run(points, PcaOptions.Explaining(0.999), new FitContext(), exactLimit: 100).IsExact);
    }

    [Fact]
    public void No_bit_depends_on_threads_or_on_the_other_rows_and_floats_stay_floats()
    {
        var points = Sample.Blobs(1500, 300, 7, single: true);
        var pca = Pca.Fit(points, new PcaOptions(9), threads: 1);
        Assert.Equal(pca.Components.ToValues(), Pca.Fit(points, new PcaOptions(9), threads: 3).Components.ToValues());
        var projected = Assert.IsType<Points<float>>(pca.Transform(points, threads: 3));
        Assert.Equal(projected.GetRow(777), pca.Transform(points.Take([777]), threads: 1).GetRow(0));
        Assert.IsType<Points<float>>(pca.InverseTransform(projected));
        Assert.Equal(0, pca.Transform(points.Take([])).Count);
    }

    [Fact]
    public void Impossible_requests_are_refused()
    {
        var points = Sample.Uniform(4, 6);
        Assert.Contains("at most 4", Assert.Throws<ClusteringException>(() => Pca.Fit(points, new(5))).Message);
        Assert.Throws<ClusteringException>(() => Pca.Fit(points, new(0)));
        foreach (var fraction in new[] { 0, 1, double.NaN })
            Assert.Throws<ClusteringException>(() => Pca.Fit(points, PcaOptions.Explaining(fraction)));
        var bad = Sample.Make(3, 6, false, (row, _) => row == 1 ? double.NaN : 0);
        Assert.Equal(1, Assert.Throws<ClusteringException>(() => Pca.Fit(points, new(2)).Transform(bad)).Row);
    }

    private static double Dot(double[] x, double[] y) => x.Zip(y, (a, b) => a * b).Sum();

    private static double[][] Covariance(Points points)
    {
        var columns = Enumerable.Range(0, points.Dimensions)
            .Select(column => Enumerable.Range(0, points.Count).Select(row => points[row, column] - points[0, column]))
            .Select(values => (Values: values, Mean: values.Average()))
            .Select(column => column.Values.Select(value => value - column.Mean).ToArray()).ToArray();
        return [.. columns.Select(x => columns.Select(y => Dot(x, y) / Math.Max(points.Count - 1, 1)).ToArray())];
    }
}
