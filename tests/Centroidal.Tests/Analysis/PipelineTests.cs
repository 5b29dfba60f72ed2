using System.Text;
using System.Text.Json;

namespace Centroidal.Tests;

public class PipelineTests
{
    private static readonly StepOptions Standard = new ScalerOptions(Scaling.Standard);

    [Theory]
    [InlineData(Scaling.Standard, true)]
    [InlineData(Scaling.MinMax, false)]
    [InlineData(Scaling.Unit, true)]
    public void A_pipeline_is_its_stages_and_survives_saving(Scaling scaling, bool single)
    {
        var points = Sample.Blobs(300, 11, 4, single: single).WithWeights(Repeated.Weights(300));
        var fit = Pipeline.Fit(points, new(new KMeansOptions(4))
        {
            Steps = [new ScalerOptions(scaling), new PcaOptions(3)],
            ColumnNames = [.. Enumerable.Range(0, 11).Select(i => $"<{i}>")],
        });
        var scaled = Scaler.Fit(points, scaling).Transform(points);
        var pca = Pca.Fit(scaled, new PcaOptions(3));
        Near.Equal(pca.Transform(scaled), fit.Transformed, single ? 1e-6 : 1e-12);
        Near.Equal(pca.ExplainedVarianceRatio, ((Pca)fit.Steps[1]).ExplainedVarianceRatio, single ? 1e-6 : 1e-12);
        Assert.Equal<int>(KMeans.Fit(fit.Transformed, new KMeansOptions(4)).Labels, fit.Labels);

        var loaded = Read(Write(fit.Model!));
        Assert.Equal(Write(fit.Model!), Write(loaded));
        Assert.Equal(fit.Transformed.ToValues(), loaded.Transform(points).ToValues());
        Assert.Equal(fit.Labels, loaded.Predict(points));
        Assert.Equal((11, 4, "<10>"), (loaded.Dimensions, loaded.ClusterCount, loaded.ColumnNames![10]));
        Assert.Equal([0, 1, 2, 3], loaded.Predict(fit.Centroids));
        Near.Equal(Dispersion.Of(points, fit.Labels).Centroids, fit.Centroids, 0.02);
    }

    [Fact]
    public void A_pca_after_a_scaler_needs_no_scaled_copy()
    {
        var start = new MemoryRows(Sample.Blobs(300, 11, 4), new FitContext());
        var scaled = start.Transform(start.Fit(Standard));
        var pca = scaled.Fit(new PcaOptions(3));
        var projected = scaled.Transform(pca).Points;
        Assert.True(scaled.IsDeferred);
        Assert.Equal(pca.Transform(scaled.Points).ToValues(), projected.ToValues());
        Assert.False(scaled.IsDeferred);
    }

    [Fact]
    public void Notes_keep_their_codes_through_pipelines_and_searches()
    {
        var even = Sample.Uniform(60, 2);
        var points = Sample.Make(60, 2, false, (row, column) => even[row, column] * (column == 1 ? 1000 : 1));
        var noise = new PipelineOptions(new DbscanOptions { Eps = 1e-9 });
        var fit = Pipeline.Fit(points, noise);
        Assert.Equal([DiagnosticCode.Doubtful, DiagnosticCode.Unassigned], fit.Diagnostics.Select(note => note.Code));
        Assert.Equal(fit.Warnings, fit.Diagnostics.Select(note => note.Message));
        Assert.Contains("DbscanOptions.MinSamples", fit.Warnings[1]);

        var sweep = Sweep.Run(points, [1e-9, 1e9], eps => new(new DbscanOptions { Eps = eps }));
        var ofOneFit = sweep.Diagnostics.Single(note => note.Message.Contains("Every row"));
        Assert.Equal((DiagnosticCode.Unassigned, "At 1E-09"), (ofOneFit.Code, ofOneFit.Message[..8]));

        var choice = ChooseK.Run(points, new(new SizeConstrainedOptions(1) { MaxSize = 25 }), new() { MaxClusters = 5 });
        var skipped = choice.Diagnostics.Single(note => note.Code == DiagnosticCode.Skipped);
        Assert.Contains(new Setting("SizeConstrainedOptions.MaxSize"), skipped.Parts);
    }

    [Fact]
    public void Without_steps_nothing_is_copied()
    {
        var points = Sample.Blobs(100, 3, 2);
        var fit = Pipeline.Fit(points, new(new KMeansOptions(2)) { FillValues = [0, 0, 0] });
        Assert.Same(points, fit.Transformed);
        Assert.Same(points, fit.Model!.Transform(points));
        Assert.Same(((KMeansResult)fit.Clustering).Centroids, fit.Centroids);
    }

    [Fact]
    public void Starting_and_final_centres_are_in_the_datas_own_units()
    {
        var points = Sample.Rows([1000, 1], [1010, 1], [2000, 5], [2010, 5]);
        var start =
            new KMeansOptions(2) { InitialCentroids = Sample.Rows([2100, 5], [900, 1]), CentroidNames = ["b", "a"] };
        var fit = Pipeline.Fit(points, new(start) { Steps = [Standard] });
        Near.Equal([2005, 5, 1005, 1], fit.Centroids.ToValues());
        Assert.Equal(["b", "a"], ((KMeansModel)fit.Model!.Method).Names);

        var directions = Pipeline.Fit(points, new(start with { Metric = Metric.Cosine }) { Steps = [Standard] });
        Near.Equal([2005, 5, 1005, 1], directions.Centroids.ToValues());

        var narrow =
            new PipelineOptions(start with { InitialCentroids = Sample.Column(1, 2) }) { Steps = [new PcaOptions(1)] };
        Assert.Contains(
            "starting centres have 1", Assert.Throws<ClusteringException>(() => Pipeline.Fit(points, narrow)).Message);
    }

    [Fact]
    public void A_method_without_centres_gets_means_and_no_model()
    {
        var points = Sample.Column(0, 10, 11, 15, 18).WithWeights([2, 1, 1, 1, 2]);
        var fit = Pipeline.Fit(points, new(new ThresholdOptions(0.5)) { Steps = [new ScalerOptions(Scaling.MinMax)] });
        Assert.Null(fit.Model);
        Near.Equal([0, 14.4], fit.Centroids.ToValues());
        Assert.Equal(
            [1.5, 8], Pipeline.Fit(Sample.Column(-5, 1, 2, 8), new(new ThresholdOptions(5))).Centroids.ToValues());
    }

    [Fact]
    public void Density_and_multi_level_methods_predict_through_the_steps()
    {
        var (moons, truth) = Generate.Moons(300, noise: 0.05);
        var points = Sample.Make(300, 2, false, (row, column) => moons[row, column] * (column == 0 ? 1000 : 1));
        var dense = Pipeline.Fit(points, new(new DbscanOptions { Eps = 0.3 }) { Steps = [Standard] });
        Assert.Equal(1, Contingency.Of(truth, dense.Labels).AdjustedRandIndex);
        Assert.Equal(dense.Labels, dense.Model!.Predict(points));
        Near.Equal(Dispersion.Of(points, dense.Labels).Centroids, dense.Centroids);

        var levels = Pipeline.Fit(points, new(new HierarchicalOptions([9, 3])) { Steps = [Standard] });
        Assert.Equal(levels.Labels, levels.Model!.Predict(points));
        Assert.Equal(levels.Clustering.ClusterCount, levels.Centroids.Count);
    }

    [Fact]
    public void Missing_values_are_filled_only_on_request()
    {
        var points = Sample.Rows([0, 0], [1, double.NaN], [9, 9], [double.NaN, 10]);
        var options = new PipelineOptions(new KMeansOptions(2)) { Steps = [Standard] };
        Assert.Equal(1, Assert.Throws<ClusteringException>(() => Pipeline.Fit(points, options)).Row);

        var fit = Pipeline.Fit(points, options with { FillValues = [8, 2] });
        Near.Equal([0.5, 1], fit.Centroids.GetRow(fit.Labels[0]));
        Assert.True(double.IsNaN(points[1, 1]));
        var model = Read(Write(fit.Model!));
        Assert.Equal(fit.Labels, model.Predict(points));
        Assert.Throws<ClusteringException>(() => model.Predict(Sample.Rows([double.PositiveInfinity, 0])));
        Assert.Throws<ClusteringException>(() => Pipeline.Fit(points, options with { FillValues = [8] }));
    }

    [Theory]
    [InlineData(50)]
    [InlineData(9000)]
    public void A_column_that_rules_unscaled_data_is_named(int count)
    {
        var even = Sample.Uniform(count, 3);
        var ruled = Sample.Make(count, 3, false, (row, column) => even[row, column] * (column == 1 ? 1000 : 1));
        var options = new PipelineOptions(new KMeansOptions(2)) { ColumnNames = ["age", "income", "score"] };
        Assert.StartsWith("Column 'income' holds over 99%", Assert.Single(Pipeline.Fit(ruled, options).Warnings));
        Assert.Single(Pipeline.Fit(ruled, options with { Steps = [new PcaOptions(2)] }).Warnings);
        Assert.Empty(Pipeline.Fit(ruled, options with { Steps = [Standard] }).Warnings);
        Assert.Empty(Pipeline.Fit(even, options).Warnings);
    }

    [Theory]
    [InlineData("\"kind\":\"pca\"", "\"kind\":\"other\"")]
    [InlineData("\"standard\"", "\"other\"")]
    [InlineData("\"minimum\":[", "\"minimum\":[1,")]
    [InlineData("\"divisors\":[", "\"divisors\":[-")]
    [InlineData("\"offsets\":[", "\"offsets\":[1,")]
    [InlineData("\"mean\":[", "\"mean\":[1,")]
    [InlineData("\"variances\":[", "\"variances\":[1,")]
    [InlineData("\"columns\":[", "\"columns\":[\"w\",")]
    [InlineData("\"steps\":[", """ "steps":[{"kind":"scaler","scaling":"unit","offsets":[0],"divisors":[1]},""")]
    public void A_damaged_model_is_refused(string good, string bad)
    {
        var options = new PipelineOptions(new KMeansOptions(2))
        {
            Steps = [Standard, new PcaOptions(2)],
            ColumnNames = ["x", "y", "z"],
        };
        var json = Write(Pipeline.Fit(Sample.Uniform(20, 3), options).Model!);
        Assert.Contains(good, json);
        Assert.True(
            Record.Exception(() => Read(json.Replace(good, bad))) is InvalidDataException or ClusteringException);
    }

    private static string Write(PipelineModel model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private static PipelineModel Read(string json)
    {
        using var document = JsonDocument.Parse(json);
        return PipelineModel.Read(new ModelReader(document.RootElement, "").Object("model"));
    }
}
