using System.Net;

namespace Centroidal.Distributed;

/// <summary>The settings of a <see cref="Worker"/>.</summary>
/// <param name="DataRoot">The folder outside which it reads nothing.</param>
public sealed record WorkerOptions(string DataRoot)
{
    /// <summary>The cluster to start or join.</summary>
    public WorkerClusterOptions Cluster { get; init; } = new();

    /// <summary>
    /// The address to listen on, by which the others reach this worker. Any but loopback, the default, needs
    /// <see cref="WorkerClusterOptions.Certificates"/> and a cluster in Redis.
    /// </summary>
    public IPAddress Listen { get; init; } = IPAddress.Loopback;

    /// <summary>
    /// With a cluster in Redis, the port for clients; other workers use the next one up. By default, any free ports.
    /// </summary>
    public int? Port { get; init; }

    /// <summary>The most threads to compute on; 0, the default, means one per processor.</summary>
    public int Threads { get; init; }

    /// <summary>
    /// About how long a worker may be silent before the others declare it dead; one whose connections have closed gets
    /// half as long. The default is 20 seconds. Give every worker the same, and well under the clients'
    /// <see cref="WorkerClusterOptions.Timeout"/>.
    /// </summary>
    public TimeSpan FailureTimeout { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>Checks the settings, without listening or connecting.</summary>
    /// <exception cref="ClusteringException">They cannot be used.</exception>
    internal ClusterAddress Check()
    {
        var address = Cluster.Check();
        Require.AtLeast(Threads, 0, "The number of threads");
        if (FailureTimeout < TimeSpan.FromSeconds(1) || FailureTimeout > TimeSpan.FromHours(1))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "A worker's failure timeout must be from a second to an hour.");
        }
        if (!IPAddress.IsLoopback(Listen) && Cluster.Certificates is null)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Listening on {Listen} would let anyone on the network read the data, so it needs mutual TLS. " +
                $"Supply a certificate, its key and an authority to trust " +
                $"({WorkerClusterOptions.CertificatesSetting}), or stay on loopback.");
        }
        if (Listen.Equals(IPAddress.Any) || Listen.Equals(IPAddress.IPv6Any))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"Nobody can reach a worker at {Listen}. Give one of this host's addresses.");
        }
        if (address.Redis is null && (Port is not null || !Listen.Equals(IPAddress.Loopback)))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "On localhost, workers listen on 127.0.0.1 and choose their own ports. " +
                "Name another cluster as localhost:PORT, or use redis://HOST to choose an address and a port.");
        }
        if (Port is < 1 or > ClusterAddress.LastPort)
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                $"The port must be from 1 to {ClusterAddress.LastPort}, not {Port}.");
        }
        Cluster.Certificates?.RequireUsable(asServer: true);
        _ = new DataRoot(DataRoot);
        return address;
    }
}
