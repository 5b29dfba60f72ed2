using System.Text.Json;
using Microsoft.Extensions.Configuration;

namespace Centroidal.Docs.Tests;

public sealed class ServiceExamples : Example
{
    [Fact]
    public void One_row()
    {
        ClusteringModel model = KMeansModel.FromCentroids(Sample.Column(0, 10, 20, 30));
        float[] vector = [12];
        #region docs/services.md
        int cluster = model.PredictOne(vector, out double distance);

        Span<int> nearest = stackalloc int[3];
        Span<double> distances = stackalloc double[3];
        int found = model.Nearest(vector, nearest, distances);   // the three nearest centres, in order
        #endregion
        Assert.Equal((1, 2, 3), (cluster, distance, found));
        Assert.Equal([1, 2, 0], nearest.ToArray());
        Assert.Equal([2, 8, 12], distances.ToArray());
    }

    [Fact]
    public void Options()
    {
        var configuration = Settings("ClusterCount=8", "Metric=cosine", "Initialization=Random");
        #region docs/services.md
        // "Clustering": { "ClusterCount": 8, "Metric": "cosine", "Initialization": "Random" }
        KMeansOptions options = configuration.GetSection("Clustering").Get<KMeansOptions>();

        PipelineOptions pipeline = JsonSerializer.Deserialize<PipelineOptions>("""
            {
              "method": { "kind": "kmeans", "clusterCount": 8, "metric": "cosine" },
              "steps": [{ "kind": "pca", "varianceFraction": 0.9 }]
            }
            """, JsonSerializerOptions.Web);
        #endregion
        Assert.Equal(new KMeansOptions(8) { Metric = Metric.Cosine, Initialization = Initialization.Random }, options);
        Assert.Equal(new KMeansOptions(8) { Metric = Metric.Cosine }, pipeline.Method);
        Assert.Equal([PcaOptions.Explaining(0.9)], pipeline.Steps);
    }

    [Fact]
    public async Task Fitting()
    {
        var (points, token) = (Sample.Blobs(200, 4, 8), TestContext.Current.CancellationToken);
        #region docs/services.md
        var options = new KMeansOptions(8) { Threads = Math.Max(1, Environment.ProcessorCount / 2) };
        KMeansResult result = await KMeans.FitAsync(points, options, token);
        await result.Model.SaveAsync("model.json", token);
        ClusteringModel model = await ModelFile.LoadAsync<ClusteringModel>("model.json", token);
        #endregion
        Assert.Equal(result.Labels, model.Predict(points));
    }

    [Fact]
    public void Every_methods_options_bind_with_their_metric()
    {
        var methods = typeof(ClusteringOptions).Assembly.GetExportedTypes()
            .Where(type => type.IsSubclassOf(typeof(ClusteringOptions)) && !type.IsAbstract);
        var section = Settings("ClusterCount=6", "Levels:0=6", "Levels:1=2", "Capacity=9", "Metric=minkowski:3")
            .GetSection("Clustering");
        Assert.All(methods, type => Assert.Equal(Metric.Minkowski(3), ((ClusteringOptions)section.Get(type)).Metric));
        Assert.Equal([6, 2], section.Get<HierarchicalOptions>().Levels);
        Assert.Equal(new BisectingOptions(6) { Metric = Metric.Minkowski(3) }, section.Get<BisectingOptions>());
    }

    private static IConfiguration Settings(params string[] settings) =>
        new ConfigurationBuilder().AddCommandLine([.. settings.Select(setting => "Clustering:" + setting)]).Build();
}
