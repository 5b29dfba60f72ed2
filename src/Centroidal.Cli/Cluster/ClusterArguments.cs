using System.Runtime.CompilerServices;
using Centroidal.Distributed;

namespace Centroidal.Cli;

/// <summary>Turns <see cref="ClusterFlags"/> into the library's settings.</summary>
internal static class ClusterArguments
{
    private const int Day = 24 * 60 * 60;

    public static WorkerClusterOptions Settings(Arguments arguments)
    {
        var defaults = new WorkerClusterOptions();
        var seconds = arguments.Number(
            ClusterFlags.Timeout, $"a number above 0, up to {Day}", value => value is > 0 and <= Day);
        var settings = defaults with
        {
            Address = arguments.Text(ClusterFlags.Address) ?? defaults.Address,
            Timeout = seconds is { } given ? TimeSpan.FromSeconds(given) : defaults.Timeout,
        };
        AsUsage(() => settings.Check());
        return settings with { Certificates = Certificates(arguments) };
    }

    /// <summary>Runs a library's check on settings, and reports its failure as bad usage.</summary>
    public static void AsUsage(Action check)
    {
        try
        {
            check();
        }
        catch (ClusteringException error)
        {
            throw new UsageException(new CommandVocabulary().Message(error.Diagnostic));
        }
    }

    /// <summary>The facts of an error, if it is that the cluster is unavailable.</summary>
    /// <remarks>It is never inlined, so that other errors do not load Centroidal.Distributed.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Diagnostic? DiagnosticOf(Exception error) => (error as ClusterUnavailableException)?.Diagnostic;

    private static ClusterCertificates? Certificates(Arguments arguments)
    {
        if (arguments.Text(ClusterFlags.Certificate) is not { } certificate)
        {
            arguments.Refuse("applies only with --certificate.", ClusterFlags.Key, ClusterFlags.Trust);
            return null;
        }
        var trust = arguments.Text(ClusterFlags.Trust)
            ?? throw new UsageException("--certificate needs --trust FILE, with the authorities to trust.");
        return ClusterCertificates.FromPemFiles(certificate, arguments.Text(ClusterFlags.Key), trust);
    }
}
