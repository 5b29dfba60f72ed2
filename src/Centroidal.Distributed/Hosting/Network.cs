using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;
using Orleans.Configuration;
using StackExchange.Redis;

namespace Centroidal.Distributed;

/// <summary>What the hosts of workers and of clients have in common.</summary>
internal static class Network
{
    public const string Name = "centroidal";

    /// <summary>The largest message. Centres and sums must fit in one.</summary>
    public const int MessageBytes = 1 << 30;

    /// <summary>A host that takes no settings from files or the environment, and ignores signals.</summary>
    public static IHostBuilder NewHost(WorkerClusterOptions settings) => new HostBuilder().ConfigureServices(all => all
        .AddSingleton(settings.LoggerFactory ?? NullLoggerFactory.Instance)
        .AddSingleton<IHostLifetime, CallerLifetime>()
        .Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = Name)
        .Configure<SiloMessagingOptions>(messaging => messaging.MaxMessageBodySize = MessageBytes)
        .Configure<ClientMessagingOptions>(messaging => messaging.MaxMessageBodySize = MessageBytes));

    /// <summary>Starts a host within the settings' timeout, or disposes of it.</summary>
    /// <param name="host">The host.</param>
    /// <param name="settings">The cluster.</param>
    /// <param name="failure">The message, unless Redis is at fault.</param>
    /// <param name="cancellation">Gives up.</param>
    public static async Task Start(
        IHost host, WorkerClusterOptions settings, Sentence failure, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(settings.Timeout);
        try
        {
            await host.StartAsync(limit.Token).WaitAsync(limit.Token).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            await Stop(host, TimeSpan.FromSeconds(1)).ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            if (IsFromRedis(error))
                failure = $"Cannot use the Redis server at {settings}. Check that it is running, and its password.";
            throw new ClusterUnavailableException(failure, error);
        }
    }

    /// <summary>Leaves the cluster in good order if there is time, and disposes of the host anyway.</summary>
    public static async Task Stop(IHost host, TimeSpan timeout)
    {
        using var limit = new CancellationTokenSource(timeout);
        await host.StopAsync(limit.Token).WaitAsync(2 * timeout)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Run(host.Dispose).WaitAsync(timeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public static bool IsFromRedis(Exception? error) =>
        error is not null && (error is RedisException or RedisTimeoutException || IsFromRedis(error.InnerException));

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
