namespace Centroidal.Cli;

/// <summary>
/// The flags that say how to reach a cluster of workers. Every fit loads this class, so it must not refer to
/// Centroidal.Distributed, which would then load too.
/// </summary>
internal static class ClusterFlags
{
    public static readonly Flag Address = new("--cluster", "ADDRESS",
        "The workers: localhost or localhost:PORT on this machine, or redis://HOST:PORT across hosts.");

    public static readonly Flag Certificate = new("--certificate", "FILE",
        "Use mutual TLS, with this PEM certificate. Needs --trust.")
    { Reads = Reads.File };

    public static readonly Flag Key = new("--key", "FILE",
        "The certificate's unencrypted PEM key, unless it is in the same file.")
    { Reads = Reads.File };

    public static readonly Flag Trust = new("--trust", "FILE",
        "The PEM certificates of the authorities whose members are trusted.")
    { Reads = Reads.File };

    public static readonly Flag Timeout = new("--cluster-timeout", "SECONDS",
        "How long to go on trying to reach the cluster, or a worker that has stopped answering. Default: 60.");

    /// <summary>The flags that apply only together with --cluster.</summary>
    public static Flag[] Details { get; } = [Certificate, Key, Trust, Timeout];

    public static FlagGroup Group { get; } = new("Cluster of workers", [Address, .. Details]);
}
