using System.Diagnostics;
using System.Net;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Centroidal.Distributed;

/// <summary>An Orleans silo that holds shards and nothing else. Disposing of it leaves the cluster.</summary>
/// <remarks>A worker that is declared dead, or that the list of members forgets, joins again by itself.</remarks>
public sealed class Worker : IAsyncDisposable
{
    private static readonly TimeSpan LeavingTime = TimeSpan.FromSeconds(4), RetryPause = TimeSpan.FromSeconds(1);

    private readonly WorkerOptions options;
    private readonly ClusterAddress address;
    private readonly PortPair ports;
    private readonly ILogger log;
    private readonly CancellationTokenSource leaving = new();

    private Worker(WorkerOptions options)
    {
        (this.options, address) = (options, options.Check());
        log = (options.Cluster.LoggerFactory ?? NullLoggerFactory.Instance).CreateLogger(Log.Category);
        ports = Claim(options, address);
        EndPoint = new IPEndPoint(options.Listen, ports.ForClients);
    }

    /// <summary>Where it listens for clients.</summary>
    public IPEndPoint EndPoint { get; }

    /// <summary>
    /// Ends when the worker has stopped: normally once it is disposed of, or with a
    /// <see cref="ClusterUnavailableException"/> if it lost its place and could not join again within the timeout.
    /// </summary>
    public Task Completion { get; private set; } = Task.CompletedTask;

    /// <summary>Starts a worker, and returns once it is a member of the cluster.</summary>
    /// <exception cref="ClusteringException">The options cannot be used.</exception>
    /// <exception cref="ClusterUnavailableException">It cannot listen, or cannot join.</exception>
    public static async Task<Worker> StartAsync(WorkerOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        var worker = new Worker(options);
        try
        {
            worker.Completion = worker.Serve(await worker.Join(cancellationToken).ConfigureAwait(false));
            return worker;
        }
        catch
        {
            worker.ports.Dispose();
            throw;
        }
    }

    /// <inheritdoc/>
    public async ValueTask DisposeAsync()
    {
        await leaving.CancelAsync().ConfigureAwait(false);
        await Completion.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>On localhost, whoever gets the cluster's own ports is its first worker.</summary>
    private static PortPair Claim(WorkerOptions options, ClusterAddress address) =>
        address.Redis is null
            ? PortPair.TryClaim(options.Listen, address.LocalPort) ?? PortPair.ClaimAny(options.Listen)
        : options.Port is not { } port ? PortPair.ClaimAny(options.Listen)
        : PortPair.TryClaim(options.Listen, port) ?? throw new ClusterUnavailableException(
            $"Port {port} or {port + 1} is in use on {options.Listen}. Choose another, or leave the choice open.");

    private Task<Membership> Join(CancellationToken cancellation) =>
        Membership.Join(options, address, ports, log, cancellation);

    private async Task Serve(Membership membership)
    {
        try
        {
            for (; ; membership = await Rejoin().ConfigureAwait(false))
            {
                try
                {
                    log.Expelled(await membership.Watch(leaving.Token).ConfigureAwait(false));
                }
                finally
                {
                    await membership.Leave(LeavingTime).ConfigureAwait(false);
                }
            }
        }
        catch (OperationCanceledException) when (leaving.IsCancellationRequested)
        {
            // It was disposed of.
        }
        catch (Exception error)
        {
            log.GaveUp(error, options.Cluster);
            throw;
        }
        finally
        {
            ports.Dispose();
        }
    }

    /// <summary>An attempt fails at once while Redis is down, or while the former silo still has the ports.</summary>
    private async Task<Membership> Rejoin()
    {
        for (var began = Stopwatch.GetTimestamp(); ;)
        {
            leaving.Token.ThrowIfCancellationRequested();
            try
            {
                return await Join(leaving.Token).ConfigureAwait(false);
            }
            catch (ClusterUnavailableException) when (Stopwatch.GetElapsedTime(began) < options.Cluster.Timeout)
            {
                await Task.Delay(RetryPause, leaving.Token).ConfigureAwait(false);
            }
        }
    }
}
