using Microsoft.Extensions.Logging;

namespace Centroidal.Distributed;

/// <summary>How workers and their clients find and trust each other. The defaults mean this machine alone.</summary>
public sealed record WorkerClusterOptions
{
    /// <summary>
    /// <c>localhost</c> or <c>localhost:PORT</c>, where the first worker keeps the list of members; or
    /// <c>redis://[USER:PASSWORD@]HOST[:PORT][/DATABASE]</c>, with <c>rediss</c> for TLS, where that server does.
    /// </summary>
    public string Address { get; init; } = "localhost";

    /// <summary>Turns on mutual TLS. Every worker and client of a cluster has it, or none does.</summary>
    public ClusterCertificates? Certificates { get; init; }

    /// <summary>
    /// How long to go on trying to reach the cluster, or a shard that has stopped answering. It does not limit how
    /// long a pass may take. The default is 60 seconds.
    /// </summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>
    /// Where to log; by default nowhere. A worker logs joins, losses, refused connections and each fit in the category
    /// <c>Centroidal.Distributed</c>, and Orleans logs in its own. The factory stays the caller's to dispose of.
    /// </summary>
    public ILoggerFactory? LoggerFactory { get; init; }

    internal static Setting CertificatesSetting => new("WorkerClusterOptions.Certificates");

    /// <summary>The address, without any password.</summary>
    public override string ToString() => ClusterAddress.WithoutPassword(Address);

    /// <summary>Checks the settings, without listening or connecting.</summary>
    /// <exception cref="ClusteringException">They cannot be used.</exception>
    internal ClusterAddress Check()
    {
        RequireTimeout(Timeout);
        var address = ClusterAddress.Parse(Address);
        // Redis gets 5 seconds to accept a connection, or longer in proportion if the timeout is above its default.
        if (address.Redis is { } redis)
            redis.ConnectTimeout = Math.Max(redis.ConnectTimeout, (int)(Timeout.TotalMilliseconds / 12));
        return address;
    }

    internal static void RequireTimeout(TimeSpan timeout)
    {
        if (timeout <= TimeSpan.Zero || timeout > TimeSpan.FromDays(1))
        {
            throw new ClusteringException(DiagnosticCode.InvalidOption,
                "The cluster's timeout must be above 0 and at most a day.");
        }
    }
}
