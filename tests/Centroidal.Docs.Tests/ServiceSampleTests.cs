using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace Centroidal.Docs.Tests;

/// <summary>Runs samples/Service as a process of its own, on loopback.</summary>
public sealed class ServiceSampleTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task It_labels_concurrent_requests_and_fits_with_its_configuration()
    {
        using var folder = new ScratchFolder();
        var rows = (Points<float>)Sample.Blobs(400, 24, 40, single: true);
        var fit = Pipeline.Fit(rows, new(new KMeansOptions(40)) { Steps = [new ScalerOptions(Scaling.Standard)] });
        fit.Model.Save(folder["model.json"]);
        using var service = Start("--Model", folder["model.json"], "--Clustering:ClusterCount", "3");
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false, MaxConnectionsPerServer = 32 })
        {
            BaseAddress = new Uri((await service.Ready()).Split(' ')[^1]),
        };

        var clustering = Post(client, "cluster", rows, HttpStatusCode.OK);
        var replies = await Task.WhenAll(rows.ToArray().Select(row => Post(client, "label", row, HttpStatusCode.OK)));
        Assert.Equal(fit.Labels, replies.Select(reply => reply.GetProperty("cluster").GetInt32()));
        var expected = KMeans.Fit(rows, new KMeansOptions(3) { Metric = Metric.Cosine });
        Assert.Equal(expected.Labels, (await clustering).GetProperty("labels").Deserialize<int[]>());
        Assert.Equal("cosine", (await clustering).GetProperty("model").GetProperty("metric").GetString());

        var refusal = await Post(client, "label", new float[5], HttpStatusCode.BadRequest);
        Assert.Contains("5 dimensions", refusal.GetProperty("detail").GetString());
    }

    [Fact]
    public async Task A_misspelt_metric_stops_the_start()
    {
        using var service = Start("--Clustering:Metric", "cosinus");
        var (code, _, error) = await service.Finished();
        Assert.NotEqual(0, code);
        Assert.Contains("'cosinus' is not a metric", error);
    }

    private static Child Start(params string[] settings)
    {
        var output = Path.GetRelativePath(Page.PathOf("tests/Centroidal.Docs.Tests"), AppContext.BaseDirectory);
        var program = Path.Combine(Page.PathOf("samples/Service"), output, "Service.dll");
        return new Child(Child.Dotnet, [program, "--urls", "http://127.0.0.1:0", .. settings]);
    }

    private static async Task<JsonElement> Post<T>(HttpClient client, string path, T body, HttpStatusCode expected)
    {
        using var response = await client.PostAsJsonAsync(path, body, Token);
        Assert.Equal(expected, response.StatusCode);
        return await response.Content.ReadFromJsonAsync<JsonElement>(Token);
    }
}
