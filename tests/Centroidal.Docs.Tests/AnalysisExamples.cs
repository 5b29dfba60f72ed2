using Centroidal.Data;
using Centroidal.Plots;

namespace Centroidal.Docs.Tests;

/// <summary>From a file, through steps and scores, to pictures.</summary>
public sealed class AnalysisExamples : Example
{
    [Fact]
    public void A_table_is_read_and_written_with_its_clusters()
    {
        File.Copy(Page.PathOf("samples/customers.csv"), "customers.csv");

        #region docs/input.md
        Dataset data = DataFile.Read("customers.csv", new ReadOptions { Missing = MissingCells.Drop });
        var result = KMeans.Fit(data.Points, new KMeansOptions(5));
        DataWriter.WriteTable("clustered.csv", data, result.Labels.AsMemory());
        #endregion

        Assert.Equal(
            result.Labels.Select(label => $"{label}").Prepend("cluster"),
            File.ReadLines("clustered.csv").Select(line => line.Split(',')[^1]));
    }

    [Fact]
    public void A_pipeline_is_fitted_scored_and_swept()
    {
        #region docs/analysis.md
        LabeledPoints data = Generate.Blobs(count: 500, dimensions: 6, clusterCount: 4);
        var pipeline = new PipelineOptions(new KMeansOptions(4))
        {
            Steps = [new ScalerOptions(Scaling.Standard), PcaOptions.Explaining(0.9)],
        };
        PipelineResult fit = Pipeline.Fit(data.Points, pipeline);

        double silhouette = Silhouette.Of(fit.Transformed, fit.Labels).Mean;
        double agreement = Contingency.Of(data.Labels, fit.Labels).AdjustedRandIndex;
        Console.WriteLine(ChooseK.Run(data.Points, pipeline).Reason);
        #endregion

        File.Copy(Page.PathOf("samples/customers.csv"), "customers.csv");

        #region docs/analysis.md
        Dataset table = DataFile.Read("customers.csv", new ReadOptions { CategoryColumns = ["region"] });
        Categories categories = Categories.Fit(table.Categories);
        var mixed = new PipelineOptions(new KMeansOptions(4))
        {
            Steps = [new LogOptions(), new ScalerOptions(Scaling.Standard), new OneHotOptions(categories)],
        };
        PipelineResult segments = Pipeline.Fit(categories.Append(table.Points, table.Categories), mixed);
        Console.WriteLine(segments.SharesOf(cluster: 0, column: 0).MaxBy(share => share.Share));
        #endregion

        #region docs/analysis.md
        foreach (ClusterDescription one in ClusterDescriptions.Of(segments, table.ReadText(["segment"])))
            Console.WriteLine($"{one.Cluster}: {one.Name}");
        #endregion

        #region docs/analysis.md
        PipelineModel model = fit.Model!;
        double inertia = ((KMeansModel)model.Method).Assign(model.Transform(data.Points)).Inertia;
        #endregion

        #region docs/analysis.md
        var scoring = new SweepOptions { Truth = data.Labels };
        SweepResult byComponents = Sweep.OverComponents(data.Points, [2, 3, 4], pipeline, scoring);
        SweepResult bySeed = Sweep.Run(
            data.Points, [1, 2, 3], seed => new(new KMeansOptions(4) { Seed = (int)seed }), scoring);
        #endregion

        Assert.True(silhouette > 0.5 && agreement > 0.9);
        Assert.All(["Column = region", ": segment: retired\n"], expected => Assert.Contains(expected, Printed));
        Assert.Contains("has the highest silhouette", Printed);
        Assert.Equal(((KMeansResult)fit.Clustering).Inertia, inertia, 1e-9);
        Assert.Equal([2, 3, 4], byComponents.Trials.Select(trial => trial.Value));
        Assert.All(bySeed.Trials, trial => Assert.True(trial.AdjustedRandIndex > 0.9));
    }

    [Fact]
    public void A_picture_and_a_report_are_saved()
    {
        #region docs/pictures.md
        var points = Generate.Blobs(900, clusterCount: 5, deviation: 0.9, seed: 2).Points;
        var pipeline = new PipelineOptions(new KMeansOptions(5)) { ColumnNames = ["x", "y"] };
        var fit = Pipeline.Fit(points, pipeline);

        Picture.Clusters(fit).WithSize(640, 400).Save("clusters.png");
        Report.Of(points, pipeline, fit).Save("report.html");
        #endregion

        Assert.Equal("PNG"u8, File.ReadAllBytes("clusters.png").AsSpan(1, 3));
        Assert.Contains("5 clusters", File.ReadAllText("report.html"));
    }

    [Fact]
    public void Passes_and_centres_are_drawn()
    {
        var points = Sample.Blobs(60, 16, blobs: 12);

        #region docs/pictures.md
        var recorder = new FitRecorder();
        var fit = Pipeline.Fit(points, new PipelineOptions(recorder.Attach(new KMeansOptions(12))));

        recorder.SaveFrames("steps", fit);                              // steps/step1.png onwards
        CentroidImages.Save("images", fit, recorder.InitialModel(fit));  // images/init/ and images/final/
        #endregion

        Assert.Equal(((KMeansResult)fit.Clustering).Iterations, Directory.GetFiles("steps").Length);
        Assert.Equal((12, 12), (Directory.GetFiles("images/init").Length, Directory.GetFiles("images/final").Length));
    }
}
