using Centroidal.Tests;

namespace Centroidal.Distributed.Tests;

/// <summary>Two workers in this process, which start at the same moment, and their client.</summary>
public sealed class TwoWorkers : IAsyncLifetime
{
    private Worker[] workers = [];

    public WorkerCluster Cluster { get; private set; }

    internal ScratchFolder Root { get; } = new();

    internal MemoryLog Log { get; } = new();

    internal WorkerClusterOptions Settings { get; } = Loopback.NewCluster();

    public async ValueTask InitializeAsync()
    {
        var options = new WorkerOptions(Root.Root) { Cluster = Settings with { LoggerFactory = Log } };
        workers = await Task.WhenAll(
            Task.Run(() => Worker.StartAsync(options with { Threads = 1 })),
            Task.Run(() => Worker.StartAsync(options with { Threads = 2 })));
        Cluster = await WorkerCluster.ConnectAsync(Settings);
    }

    public async ValueTask DisposeAsync()
    {
        await Cluster.DisposeAsync();
        await Task.WhenAll(workers.Select(worker => worker.DisposeAsync().AsTask()));
        Root.Dispose();
    }
}
