using Centroidal.Tests;
using StackExchange.Redis;

namespace Centroidal.Distributed.Tests;

/// <summary>Whatever keeps the list of members restarts, and has forgotten them.</summary>
public sealed class RejoinTests : IDisposable
{
    private static readonly Points Rows = Sample.Uniform(2000, 4);
    private static readonly KMeansOptions Options = Fits.From(Rows, 9);

    private readonly ScratchFolder root = new();
    private readonly MemoryLog log = new();
    private readonly int port = Loopback.FreePort();
    private Child redis;

    public void Dispose()
    {
        redis?.Dispose();
        log.Dispose();
        root.Dispose();
    }

    [Fact]
    public async Task A_fit_outlives_redis_restarting_empty_and_the_next_runs_after_an_old_snapshot()
    {
        await RestartRedis();
        var settings = new WorkerClusterOptions { Address = $"redis://127.0.0.1:{port}" };
        await using var worker = await Worker.StartAsync(Logged(settings));
        await using var cluster = await WorkerCluster.ConnectAsync(settings);
        var (data, expected) = (root.Save("rows.npy", Rows), KMeans.Fit(Rows, Options));

        using (var fit = await cluster.FitAsync(data, Options.After(3, () => AwaitJoin(2).Wait())))
            Fits.AssertSame(expected, fit);
        await log.Has("loaded rows 1 to 2000", times: 2);

        // This snapshot has the worker, but it is older than the list that the worker has seen since.
        await using (var connection = await ConnectionMultiplexer.ConnectAsync($"127.0.0.1:{port},allowAdmin=true"))
            await connection.GetDatabase().ExecuteAsync("SAVE");
        await (await Worker.StartAsync(new WorkerOptions(root.Root) { Cluster = settings })).DisposeAsync();
        await log.Has("Workers now: 2");
        await AwaitJoin(3);
        using (var fit = await cluster.FitAsync(data, Options))
            Fits.AssertSame(expected, fit);
        Assert.False(worker.Completion.IsCompleted);

        async Task AwaitJoin(int times)
        {
            await RestartRedis();
            await log.Has("Warning: This worker is gone from the list", times - 1);
            await log.Has($"Joined the cluster {settings} as {worker.EndPoint}", times);
        }
    }

    [Fact]
    public async Task On_localhost_the_others_follow_a_new_first_worker()
    {
        var settings = new WorkerClusterOptions { Address = $"localhost:{port}" };
        using var first = Child.Worker(root.Root, settings.Address);
        await first.Ready();
        await using var second = await Worker.StartAsync(Logged(settings));
        first.Kill();
        await using var newFirst = await Worker.StartAsync(new WorkerOptions(root.Root) { Cluster = settings });
        await log.Has("Joined the cluster", times: 2);

        await using var cluster = await WorkerCluster.ConnectAsync(settings);
        using var fit = await cluster.FitAsync(root.Save("rows.npy", Rows), Options);
        Assert.Equal(2, fit.WorkerCount);
        Fits.AssertSame(KMeans.Fit(Rows, Options), fit);
    }

    [Fact]
    public async Task A_worker_that_cannot_join_again_exits_with_a_sentence()
    {
        await RestartRedis();
        var data = Directory.CreateDirectory(root["data"]);
        using var worker = Child.Worker(data.FullName, $"redis://127.0.0.1:{port}");
        await worker.Ready();
        data.Delete();
        await RestartRedis();

        var (code, _, error) = await worker.Finished();
        Assert.Equal(1, code);
        Assert.Contains("error: Could not join the cluster", error);
        Assert.StartsWith("centroidal: The data root", error.TrimEnd().Split('\n')[^1]);
    }

    private WorkerOptions Logged(WorkerClusterOptions settings) =>
        new(root.Root) { Cluster = settings with { LoggerFactory = log }, FailureTimeout = TimeSpan.FromSeconds(6) };

    private async Task RestartRedis()
    {
        redis?.Dispose();
        redis = new Child(Child.Installed("redis-server"),
            "--bind", "127.0.0.1", "--port", $"{port}", "--save", "", "--dir", root.Root);
        await redis.Ready();
    }
}
