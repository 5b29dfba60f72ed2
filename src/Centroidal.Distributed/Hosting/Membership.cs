using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Clustering.Redis;
using Orleans.Configuration;

namespace Centroidal.Distributed;

/// <summary>
/// One spell of a worker as a member of its cluster. Orleans never takes back a silo that it has given up, so a worker
/// joins again as a new silo on the same ports.
/// </summary>
internal sealed class Membership : IFatalErrorHandler
{
    private const string DeclaredDead = "This worker was declared dead, after a pause or a network fault.",
        Forgotten = "This worker is gone from the list of members, whose keeper must have restarted without it.";

    private readonly WorkerOptions options;
    private readonly IHost host;
    private readonly ILogger log;
    private readonly TaskCompletionSource<string> expelled = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private Membership(WorkerOptions options, ClusterAddress address, PortPair ports, ILogger log)
    {
        (this.options, this.log) = (options, log);
        host = Network.NewHost(options.Cluster).UseOrleans(silo => Configure(silo, address, ports)).Build();
    }

    private TimeSpan ProbePeriod => options.FailureTimeout / 10;

    /// <exception cref="ClusterUnavailableException">It cannot join within the cluster's timeout.</exception>
    public static async Task<Membership> Join(
        WorkerOptions options, ClusterAddress address, PortPair ports, ILogger log, CancellationToken cancellation)
    {
        var membership = new Membership(options, address, ports, log);
        await Network.Start(membership.host, options.Cluster,
            $"Could not join the cluster at {options.Cluster}. Check that its workers can be reached from here " +
            $"and trust the same authority, and that no other program has its port.",
            cancellation).ConfigureAwait(false);
        return membership;
    }

    /// <summary>Logs who comes and goes until this silo is no longer a member, and then says why.</summary>
    public async Task<string> Watch(CancellationToken cancellation)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var members = host.Services.GetRequiredService<IClusterMembershipService>();
        var self = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        var watching = Task.WhenAll(LogChanges(members, self, ending.Token), CheckList(members, self, ending.Token));
        try
        {
            return await expelled.Task.WaitAsync(cancellation).ConfigureAwait(false);
        }
        finally
        {
            await ending.CancelAsync().ConfigureAwait(false);
            await watching.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <inheritdoc cref="Network.Stop"/>
    public Task Leave(TimeSpan timeout) => Network.Stop(host, timeout);

    bool IFatalErrorHandler.IsUnexpected(Exception exception) => true;

    // Orleans's own handler prints stack traces and ends the process. A declaration of death has no exception.
    void IFatalErrorHandler.OnFatalException(object? sender, string? context, Exception? exception) =>
        expelled.TrySetResult(exception is null ? DeclaredDead : $"This worker's silo failed: {exception.Message}");

    /// <summary>A worker goes by its port for clients, which is the one below its port for other workers.</summary>
    private static IPEndPoint NameOf(SiloAddress silo) => new(silo.Endpoint.Address, silo.Endpoint.Port - 1);

    private static HashSet<SiloAddress> Active(ClusterMembershipSnapshot snapshot) =>
        [.. snapshot.Members.Keys.Where(silo => snapshot.Members[silo].Status == SiloStatus.Active)];

    private async Task LogChanges(IClusterMembershipService members, SiloAddress self, CancellationToken cancellation)
    {
        HashSet<SiloAddress>? before = null;
        await foreach (var snapshot in members.MembershipUpdates.WithCancellation(cancellation).ConfigureAwait(false))
        {
            var now = Active(snapshot);
            if (!now.Contains(self))
                continue;
            if (before is null)
            {
                var name = NameOf(self);
                log.Joined(options.Cluster, name, now.Count);
            }
            foreach (var name in now.Except(before ?? now).Select(NameOf))
                log.OtherJoined(name, now.Count);
            foreach (var silo in (before ?? now).Except(now))
            {
                var name = NameOf(silo);
                if (snapshot.GetSiloStatus(silo) is SiloStatus.ShuttingDown or SiloStatus.Stopping)
                    log.OtherLeft(name, now.Count);
                else
                    log.OtherLost(name, now.Count);
            }
            before = now;
        }
    }

    /// <summary>
    /// Looks for this silo in the list of members. Orleans ignores a list that is older than one it has seen, so it
    /// never notices when Redis comes back empty or from an old snapshot; and after an outage it is slow to look again.
    /// </summary>
    private async Task CheckList(IClusterMembershipService members, SiloAddress self, CancellationToken cancellation)
    {
        var list = host.Services.GetRequiredService<IMembershipTable>();
        for (var wasReachable = true; ;)
        {
            await Task.Delay(ProbePeriod, cancellation).ConfigureAwait(false);
            try
            {
                var seen = members.CurrentSnapshot.Version.Value;
                var table = await Read(list, self, cancellation).ConfigureAwait(false);
                if (table.TryGet(self) is not var (entry, _) || table.Version.Version < seen)
                    expelled.TrySetResult(Forgotten);
                else if (entry.Status == SiloStatus.Dead)
                    expelled.TrySetResult(DeclaredDead);
                else if (!wasReachable)
                    log.ListReachable(options.Cluster);
                wasReachable = true;
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                if (wasReachable)
                    log.ListUnreachable(error, options.Cluster);
                wasReachable = false;
            }
        }
    }

    private async Task<MembershipTableData> Read(
        IMembershipTable list, SiloAddress self, CancellationToken cancellation)
    {
        try
        {
            return await list.ReadRowAsync(self, cancellation).WaitAsync(options.FailureTimeout, cancellation)
                .ConfigureAwait(false);
        }
        catch (RedisClusteringException)
        {
            // Redis answers, but has no list at all. A silo cannot even leave until there is an empty one.
            await list.InitializeMembershipTableAsync(tryInitTableVersion: true, cancellation).ConfigureAwait(false);
            return await list.ReadRowAsync(self, cancellation).ConfigureAwait(false);
        }
    }

    private void Configure(ISiloBuilder silo, ClusterAddress address, PortPair ports)
    {
        silo.AddCentroidal(options.DataRoot, options.Threads);
        silo.Services.AddSingleton<IFatalErrorHandler>(this);
        silo.ConfigureEndpoints(options.Listen, ports.ForWorkers, ports.ForClients, listenOnAnyHostAddress: false);
        if (address.Redis is null)
            silo.UseDevelopmentClustering(new IPEndPoint(IPAddress.Loopback, address.LocalPort + 1));
        else
            silo.UseRedisClustering(redis => redis.ConfigurationOptions = address.Redis);
        silo.Configure<SiloConnectionOptions>(new Refusals(log, options.Cluster.Certificates is not null).Watch);
        if (options.Cluster.Certificates is { } certificates)
            silo.UseTls(certificates.Configure);

        // Every pass waits for every shard, so a dead worker must be noticed sooner than Orleans usually does. It is
        // suspected after three missed probes, unless an open connection has heard from it within three of the longest.
        // And a cluster that was killed outright must not keep new workers waiting for its former members.
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            membership.ProbeTimeout = ProbePeriod;
            membership.MaxProbeTimeout = options.FailureTimeout / membership.NumMissedProbesLimit;
            membership.IAmAliveTablePublishTimeout = membership.TableRefreshTimeout = options.FailureTimeout / 4;
        });
    }
}
