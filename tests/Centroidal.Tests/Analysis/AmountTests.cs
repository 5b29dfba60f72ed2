namespace Centroidal.Tests;

/// <summary>Skewed amounts, outliers, and columns in other units than the rest or than the fit's.</summary>
public class AmountTests
{
    [Fact]
    public void Robust_scaling_takes_the_median_and_the_interquartile_range()
    {
        var rows = Sample.Rows([1, 0, 5], [2, 0, 5], [4, 0, 5], [8, 0, 5], [16, 0, 5], [1e9, 12, 5]);
        var scaler = Scaler.Fit(rows, Scaling.Robust);
        // The first column's quartiles are 2.5 and 14. The second's are equal, so its mean distance from 0 stands in.
        Assert.Equal([6, 0, 5], scaler.Offsets);
        Assert.Equal([11.5, 2, 1], scaler.Divisors);
    }

    [Fact]
    public void A_weight_acts_as_repeats_in_both_steps()
    {
        var rows = Sample.Uniform(40, 2).Map(value => Math.Exp(8 * value));
        var repeats = rows.Take(Repeated.Rows(40));
        rows = rows.WithWeights(Repeated.Weights(40));
        Near.Equal(Scaler.Fit(repeats, Scaling.Robust).Divisors, Scaler.Fit(rows, Scaling.Robust).Divisors, 1e-12);
        var scales = LogScaler.Fit(rows, new LogOptions()).Scales;
        Assert.All(scales, scale => Assert.True(scale > 0));
        Near.Equal(LogScaler.Fit(repeats, new LogOptions()).Scales, scales, 1e-12);
    }

    [Fact]
    public void Logarithms_are_taken_of_skewed_amounts_and_not_of_even_signed_or_two_valued_columns()
    {
        var even = Sample.Uniform(500, 1);
        var rows = Sample.Make(500, 5, false, (row, column) => (column, Math.Exp(9 * even[row, 0])) switch
        {
            (0, var amount) => row % 10 == 0 ? 0 : amount,
            (1, _) => even[row, 0],
            (2, var amount) => amount - 50,
            (3, _) => row % 50 == 0 ? 1 : 0,
            _ => 3,
        });
        var log = LogScaler.Fit(rows, new LogOptions());
        Assert.Equal([true, false, false, false, false], log.Scales.Select(scale => scale > 0));
        Assert.Equal(rows.GetRow(7)[1..], log.Transform(rows).GetRow(7)[1..]);
    }

    [Fact]
    public void The_logarithm_keeps_zeros_and_signs_ignores_the_unit_and_can_be_undone()
    {
        var (rows, options) = (Sample.Column(0, 2, 2, -2, 6, -198), new LogOptions { Columns = [0] });
        var log = LogScaler.Fit(rows, options);
        double[] expected = [0, Math.Log(2), Math.Log(2), -Math.Log(2), Math.Log(4), -Math.Log(100)];
        Near.Equal(expected, log.Transform(rows).ToValues(), 1e-12);
        var cents = rows.Map(value => 100 * value);
        Near.Equal(expected, LogScaler.Fit(cents, options).Transform(cents).ToValues(), 1e-12);
        Near.Equal(rows, log.InverseTransform(log.Transform(rows)), 1e-12);
        Assert.Throws<ClusteringException>(() => LogScaler.Fit(rows, new LogOptions { Columns = [1] }));
    }

    [Theory]
    [InlineData(new[] { 1000, 1, 1, 1100.0 }, "Columns '3' and '0' hold over 99%")]
    [InlineData(new[] { 500, 400, 1, 1, 1, 300.0 }, "Columns '0', '1' and '5' hold over 99%")]
    [InlineData(new[] { 6, 5, 1, 1.0 }, "")]
    [InlineData(new[] { 1, 1, 1, 1, 0.0 }, "")]
    public void A_few_columns_that_together_hold_the_variance_are_named(double[] spreads, string note)
    {
        var even = Sample.Uniform(2000, spreads.Length);
        var rows = Sample.Make(2000, spreads.Length, false, (row, column) => even[row, column] * spreads[column]);
        var options = new PipelineOptions(new KMeansOptions(2)) { ColumnNames = [.. spreads.Select((_, i) => $"{i}")] };
        Assert.Equal(note, string.Concat(Pipeline.Fit(rows, options).Warnings).Split(" of the variance")[0]);
    }

    [Theory]
    [InlineData(20_000, 1, false)]
    [InlineData(20_000, 1.05, false)]
    [InlineData(20_000, 0.001, true)]
    [InlineData(20_000, 12, true)]
    [InlineData(0, 0.001, true)]
    [InlineData(0, 100, true)]
    public void A_saved_model_notices_a_column_in_another_unit(double least, double factor, bool isNoticed)
    {
        var options = new PipelineOptions(new KMeansOptions(3)) { ColumnNames = ["age", "income"] };
        var stream = StreamedPipeline.Prepare(BatchSource.Of(People(1, 1), 64), options);
        var fit = Pipeline.Fit(People(1, 1), options);
        foreach (var fitted in new[] { fit.Model, stream.ModelWithRangesOf((KMeansModel)fit.Model.Method) })
        {
            using var file = new MemoryStream();
            fitted.Save(file);
            file.Position = 0;
            var notes = ModelFile.Load<PipelineModel>(file).Diagnose(People(2, factor));
            Assert.Equal(isNoticed ? 1 : 0, notes.Count);
            Assert.All(notes, note => Assert.StartsWith("Column 'income' lies far", note.Message));
        }

        Points People(int seed, double unit) => Sample.Uniform(300, 2, seed) is var even
            ? Sample.Make(300, 2, false, (row, column) =>
                column == 0 ? 20 + (50 * even[row, 0]) : unit * (least + (60_000 * even[row, 1])))
            : null;
    }

    [Fact]
    public void A_few_odd_rows_one_usual_row_and_rows_whose_length_is_ignored_get_no_note()
    {
        var rows = Sample.Uniform(200, 2);
        var model = Pipeline.Fit(rows, new(new KMeansOptions(3))).Model;
        Assert.Empty(model.Diagnose(Sample.Make(200, 2, false, (row, column) => row < 20 ? 1e6 : rows[row, column])));
        Assert.Empty(model.Diagnose(Sample.Rows([0.01, 1.2])));
        var longer = rows.Map(value => 1000 * value);
        Assert.Equal(2, model.Diagnose(longer).Count);
        Assert.Empty(Pipeline.Fit(rows, new(new KMeansOptions(3) { Metric = Metric.Cosine })).Model.Diagnose(longer));
    }
}
