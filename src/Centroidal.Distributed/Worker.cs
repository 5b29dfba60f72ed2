using System.Net;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Centroidal.Distributed;

/// <summary>An Orleans silo that holds shards and nothing else. Disposing of it leaves the cluster.</summary>
/// <remarks>Orleans ends the process of a silo that the others have declared dead.</remarks>
public sealed class Worker : IAsyncDisposable
{
    private readonly IHost host;
    private readonly PortPair ports;

    private Worker(IHost host, PortPair ports, IPAddress address) =>
        (this.host, this.ports, EndPoint) = (host, ports, new IPEndPoint(address, ports.ForClients));

    /// <summary>Where it listens for clients.</summary>
    public IPEndPoint EndPoint { get; }

    /// <summary>Starts a worker, and returns once it is a member of the cluster.</summary>
    /// <exception cref="ClusteringException">The options cannot be used.</exception>
    /// <exception cref="ClusterUnavailableException">It cannot listen, or cannot join.</exception>
    public static async Task<Worker> StartAsync(WorkerOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        var address = options.Check();
        var ports = Claim(options, address);
        try
        {
            var host = Network.NewHost().UseOrleans(silo => Configure(silo, options, address, ports)).Build();
            await Network.Start(host, options.Cluster,
                $"Could not join the cluster at {options.Cluster}. Check that its workers can be reached from here " +
                $"and trust the same authority, and that no other program has its port.",
                cancellationToken).ConfigureAwait(false);
            return new Worker(host, ports, options.Listen);
        }
        catch
        {
            ports.Dispose();
            throw;
        }
    }

    /// <inheritdoc/>
    public async ValueTask DisposeAsync()
    {
        await Network.Stop(host, TimeSpan.FromSeconds(4)).ConfigureAwait(false);
        ports.Dispose();
    }

    /// <summary>On localhost, whoever gets the cluster's own ports is its first worker.</summary>
    private static PortPair Claim(WorkerOptions options, ClusterAddress address) =>
        address.Redis is null
            ? PortPair.TryClaim(options.Listen, address.LocalPort) ?? PortPair.ClaimAny(options.Listen)
        : options.Port is not { } port ? PortPair.ClaimAny(options.Listen)
        : PortPair.TryClaim(options.Listen, port) ?? throw new ClusterUnavailableException(
            $"Port {port} or {port + 1} is in use on {options.Listen}. Choose another, or leave the choice open.");

    private static void Configure(ISiloBuilder silo, WorkerOptions options, ClusterAddress address, PortPair ports)
    {
        silo.AddCentroidal(options.DataRoot, options.Threads);
        silo.ConfigureEndpoints(options.Listen, ports.ForWorkers, ports.ForClients, listenOnAnyHostAddress: false);
        if (address.Redis is null)
            silo.UseDevelopmentClustering(new IPEndPoint(IPAddress.Loopback, address.LocalPort + 1));
        else
            silo.UseRedisClustering(redis => redis.ConfigurationOptions = address.Redis);
        if (options.Cluster.Certificates is { } certificates)
            silo.UseTls(certificates.Configure);

        // Every pass waits for every shard, so a dead worker must be noticed sooner than Orleans usually does. And
        // a cluster that was killed outright must not keep new workers waiting for its former members.
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            membership.ProbeTimeout = TimeSpan.FromSeconds(2);
            membership.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
            membership.TableRefreshTimeout = TimeSpan.FromSeconds(5);
        });
    }
}
