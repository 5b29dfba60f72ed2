using Centroidal;
using Microsoft.Extensions.Options;

// appsettings.json lies beside the program, and a relative path to the model starts from the current folder.
var builder = WebApplication.CreateBuilder(
    new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory });
builder.Services.Configure<KMeansOptions>(
    builder.Configuration.GetSection("Clustering"), binder => binder.ErrorOnUnknownConfiguration = true);
var app = builder.Build();

// Both are read before the first request, so that a wrong path or setting stops the start.
var options = app.Services.GetRequiredService<IOptions<KMeansOptions>>().Value;
var model = await ModelFile.LoadAsync<ClusteringModel>(app.Configuration["Model"]!);

// A row that cannot be used is the client's fault, and the message says what is wrong with it.
app.Use(async (context, next) =>
{
    try
    {
        await next(context);
    }
    catch (ClusteringException error)
    {
        await Results.Problem(error.Message, statusCode: 400, title: error.Code.ToString()).ExecuteAsync(context);
    }
});

// One model serves all requests at once, without a lock.
app.MapPost("/label", (float[] vector) =>
{
    var cluster = model.PredictOne(vector, out var distance);
    return new { cluster, distance };
});

// Fits take turns, so that they leave processors free for the labels.
using var turn = new SemaphoreSlim(1);
app.MapPost("/cluster", async (List<float[]> vectors, CancellationToken aborted) =>
{
    await turn.WaitAsync(aborted);
    try
    {
        return await KMeans.FitAsync(Points.From(vectors), options, aborted);
    }
    finally
    {
        turn.Release();
    }
});

await app.StartAsync();
Console.WriteLine($"Ready at {app.Urls.First()}");
await app.WaitForShutdownAsync();
