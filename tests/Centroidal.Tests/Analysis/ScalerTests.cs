namespace Centroidal.Tests;

public class ScalerTests
{
    private static readonly Points Small = Sample.Rows([1, 7, 0], [3, 7, 0], [8, 7, 6]);

    [Fact]
    public void Each_scaling_gives_the_values_worked_out_by_hand()
    {
        double s = Math.Sqrt(26.0 / 3), t = Math.Sqrt(8);
        Near.Equal([-3 / s, 0, -2 / t, -1 / s, 0, -2 / t, 4 / s, 0, 4 / t], Scaled(Small, Scaling.Standard));
        Near.Equal([0, 0, 0, 2.0 / 7, 0, 0, 1, 0, 1], Scaled(Small, Scaling.MinMax));
        Near.Equal([-3, 0, -2, -1, 0, -2, 4, 0, 4], Scaled(Small, Scaling.Center));
        Near.Equal([0.6, -0.8, 0, 0], Scaled(Sample.Rows([3, -4], [0, 0]), Scaling.Unit));
    }

    [Theory]
    [InlineData(Scaling.Standard, false)]
    [InlineData(Scaling.MinMax, true)]
    [InlineData(Scaling.Center, true)]
    public void Weights_are_repeats_and_the_inverse_restores_the_rows(Scaling scaling, bool single)
    {
        var points = Sample.Blobs(90, 19, 3, single: single);
        var weighted = points.WithWeights(Repeated.Weights(90));
        var scaler = Scaler.Fit(weighted, scaling);
        var repeated = Scaler.Fit(points.Take(Repeated.Rows(90)), scaling);
        Near.Equal(repeated.Offsets, scaler.Offsets);
        Near.Equal(repeated.Divisors, scaler.Divisors);

        var scaled = scaler.Transform(weighted);
        var plain = Sample.Make(90, 19, single, (row, i) => (points[row, i] - scaler.Offsets[i]) / scaler.Divisors[i]);
        Assert.Equal(plain.ToValues(), scaled.ToValues());
        Assert.Equal(single, scaled is Points<float>);
        Assert.Equal(weighted.Weights, scaled.Weights);
        Near.Equal(points, scaler.InverseTransform(scaled), single ? 1e-6 : 1e-14);
    }

    [Theory]
    [InlineData(Scaling.Standard)]
    [InlineData(Scaling.MinMax)]
    public void Units_do_not_matter_and_rounding_is_not_magnified(Scaling scaling)
    {
        var points = Sample.Grid(5000, 2, 9);
        Near.Equal(Scaled(points, scaling), Scaled(points.Map(x => x * 1e-30), scaling));
        Near.Equal(Scaled(points, scaling), Scaled(points.Map(x => x + 1e13), scaling), 1e-3);
        Assert.Equal([1], Scaler.Fit(Sample.Column(0.3, 0.1 + 0.2, 0.3), scaling).Divisors);
    }

    [Theory]
    [InlineData(Scaling.Standard, double.NaN)]
    [InlineData(Scaling.Unit, double.PositiveInfinity)]
    public void A_bad_value_is_named_when_fitting_and_transforming(Scaling scaling, double value)
    {
        var bad = Sample.Make(4, 9, false, (row, column) => row == 2 && column == 4 ? value : row);
        var scaler = Scaler.Fit(Sample.Uniform(4, 9), scaling);
        Assert.Matches("Row 3 .* column 5", Assert.Throws<ClusteringException>(() => Scaler.Fit(bad, scaling)).Message);
        Assert.Matches("Row 3 .* column 5", Assert.Throws<ClusteringException>(() => scaler.Transform(bad)).Message);
        Assert.Throws<ClusteringException>(() => scaler.Transform(Small));
    }

    [Fact]
    public void A_float_that_overflows_is_refused()
    {
        var scaler = Scaler.Fit(Points.Wrap([0f, 1e-20f], 1), Scaling.MinMax);
        var error = Assert.Throws<ClusteringException>(() => scaler.Transform(Points.Wrap([1f, 1e30f], 1)));
        Assert.StartsWith("Row 2 becomes too large for a float", error.Message);
    }

    [Fact]
    public void Labels_are_numbered_in_sorted_order()
    {
        var encoder = LabelEncoder.Fit(["b", "a", "B", "b"]);
        Assert.Equal(["B", "a", "b"], encoder.Classes);
        Assert.Equal([2, 0], encoder.Encode(["b", "B"]));
        Assert.Equal(["a", "b"], encoder.Decode([1, 2]));
        Assert.Equal(["-1", "2", "10"], LabelEncoder.Fit(["10", "2", "-1"]).Classes);
        Assert.Equal(1, Assert.Throws<ClusteringException>(() => encoder.Encode(["a", "c"])).Row);
        Assert.Equal(0, Assert.Throws<ClusteringException>(() => encoder.Decode([3])).Row);
    }

    private static double[] Scaled(Points points, Scaling scaling) =>
        Scaler.Fit(points, scaling).Transform(points).ToValues();
}
