using System.Net;
using Centroidal.Data;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Centroidal.Distributed;

/// <summary>Euclidean or cosine k-means on rows that a cluster's workers share. Several fits may run at once.</summary>
/// <remarks>
/// From the same starting centres it gives the centres and labels of <see cref="KMeans"/>. Otherwise it gives those
/// of <see cref="StreamedKMeans"/>, whatever the number of workers.
/// </remarks>
public sealed class WorkerCluster : IAsyncDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(500);

    private readonly IGrainFactory grains;
    private readonly TimeSpan timeout;
    private IHost? host;

    /// <summary>Uses an application's own client or silo, which stays the application's to stop.</summary>
    /// <param name="grains">Of a cluster whose silos called <see cref="SiloBuilderExtensions.AddCentroidal"/>.</param>
    /// <param name="timeout">See <see cref="WorkerClusterOptions.Timeout"/>.</param>
    public WorkerCluster(IGrainFactory grains, TimeSpan? timeout = null)
    {
        ArgumentNullException.ThrowIfNull(grains);
        (this.grains, this.timeout) = (grains, timeout ?? new WorkerClusterOptions().Timeout);
        WorkerClusterOptions.RequireTimeout(this.timeout);
    }

    /// <summary>Connects to running workers, by default on this machine.</summary>
    /// <exception cref="ClusteringException">The settings cannot be used.</exception>
    /// <exception cref="ClusterUnavailableException">No worker accepted a connection within the timeout.</exception>
    public static async Task<WorkerCluster> ConnectAsync(
        WorkerClusterOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new WorkerClusterOptions();
        var address = options.Check();
        options.Certificates?.RequireUsable(asServer: false);
        var host = Network.NewHost(options).UseOrleansClient(client => Configure(client, options, address)).Build();
        Sentence advice =
            $"that it uses TLS, and that it and this client each trust the authority of the other's certificate";
        if (options.Certificates is null)
            advice = $"supply a certificate ({WorkerClusterOptions.CertificatesSetting}) if the workers use TLS";
        await Network.Start(host, options,
            $"No worker at {options} accepted a connection. Check that one is running, and {advice}.",
            cancellationToken).ConfigureAwait(false);
        return new WorkerCluster(host.Services.GetRequiredService<IGrainFactory>(), options.Timeout) { host = host };
    }

    /// <summary>Clusters the rows on the workers that are alive now, and carries on if some of them die.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="options">The settings. Threads are the client's; the memory budget is each shard's.</param>
    /// <param name="checkpoint">
    /// The client's file that is rewritten after every pass, and left in place. If it exists, the fit resumes from it.
    /// </param>
    /// <param name="progress">Told of each round of seeding and each pass.</param>
    /// <param name="cancellationToken">Stops the work, on the workers too.</param>
    /// <exception cref="ClusteringException">The rows or options cannot be used, or the files changed.</exception>
    /// <exception cref="ClusterUnavailableException">The workers stopped answering.</exception>
    public Task<ClusterFit> FitAsync(
        SharedData data, KMeansOptions options, string? checkpoint = null,
        IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        OutOfCoreFit.RequireSupported(options);
        if (data.WeightsPath is not null && data.Options.NumberColumns.Count > 0)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "There is both a column and a file of weights. Leave out one.");
        }
        var context = new FitContext(options.Threads, progress, cancellationToken);
        // The driver blocks between passes, which neither a grain nor the thread pool can afford.
        return Task.Factory.StartNew(() => Fit(data, options, checkpoint, context), cancellationToken,
            TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Closes the connection that <see cref="ConnectAsync"/> made. The workers go on running.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref host, null) is { } own)
            await Network.Stop(own, TimeSpan.FromSeconds(1)).ConfigureAwait(false);
    }

    private static void Configure(IClientBuilder client, WorkerClusterOptions options, ClusterAddress address)
    {
        if (address.Redis is null)
            client.UseStaticClustering(new IPEndPoint(IPAddress.Loopback, address.LocalPort));
        else
            client.UseRedisClustering(redis => redis.ConfigurationOptions = address.Redis);
        if (options.Certificates is { } certificates)
            client.UseTls(certificates.Configure);
        // A client listens nowhere. This only names it, and spares a look-up of the host's own name.
        client.Configure<ClientMessagingOptions>(messaging => messaging.LocalAddress = IPAddress.Loopback);
        client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2));
        // Workers may still be starting.
        client.UseConnectionRetryFilter(async (error, cancellation) =>
        {
            await Task.Delay(RetryPause, cancellation).ConfigureAwait(false);
            return !Network.IsFromRedis(error);
        });
    }

    private ClusterFit Fit(SharedData data, KMeansOptions options, string? checkpoint, FitContext context)
    {
        // The stamp comes first, so that a change while the rows are being counted is noticed.
        var source = ShardSource.Of(data, options);
        var files = StreamedFile.Open(source.Path, data.Options, cancellationToken: context.Cancellation);
        if (source.Weights is not null)
            files = files.WithWeights(source.Weights, context.Cancellation);
        var dimensions = data.Steps.Count > 0 ? data.Steps[^1].OutputDimensions : files.ColumnNames.Count;
        options.RequireValid(dimensions);
        var pass = new DistributedPass(grains, source, files.RowCount, dimensions, timeout, context.Cancellation);
        try
        {
            return new ClusterFit(OutOfCoreFit.Run(pass, options, context, checkpoint), pass, files);
        }
        catch
        {
            pass.Dispose();
            throw;
        }
    }
}
