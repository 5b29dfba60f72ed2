using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Centroidal.Distributed;

/// <summary>Everything that a worker logs, each in one line. Orleans's own messages have other categories.</summary>
internal static partial class Log
{
    public const string Category = "Centroidal.Distributed";

    public static ILogger From(IServiceProvider services) =>
        services.GetRequiredService<ILoggerFactory>().CreateLogger(Category);

    [LoggerMessage(1, LogLevel.Information, "Joined the cluster {Cluster} as {Worker}. Workers now: {Count}.")]
    public static partial void Joined(this ILogger log, WorkerClusterOptions cluster, IPEndPoint worker, int count);

    [LoggerMessage(2, LogLevel.Information, "Worker {Worker} joined. Workers now: {Count}.")]
    public static partial void OtherJoined(this ILogger log, IPEndPoint worker, int count);

    [LoggerMessage(3, LogLevel.Information, "Worker {Worker} left. Workers now: {Count}.")]
    public static partial void OtherLeft(this ILogger log, IPEndPoint worker, int count);

    [LoggerMessage(4, LogLevel.Warning, "Worker {Worker} was lost. Workers now: {Count}.")]
    public static partial void OtherLost(this ILogger log, IPEndPoint worker, int count);

    [LoggerMessage(5, LogLevel.Warning, "{Reason} It drops its rows and joins again.")]
    public static partial void Expelled(this ILogger log, string reason);

    [LoggerMessage(6, LogLevel.Warning, "Cannot read the list of members at {Cluster}. Still trying.")]
    public static partial void ListUnreachable(this ILogger log, Exception cause, WorkerClusterOptions cluster);

    [LoggerMessage(7, LogLevel.Information, "The list of members at {Cluster} can be read again.")]
    public static partial void ListReachable(this ILogger log, WorkerClusterOptions cluster);

    [LoggerMessage(8, LogLevel.Error, "Could not join the cluster {Cluster} again, so this worker has stopped.")]
    public static partial void GaveUp(this ILogger log, Exception cause, WorkerClusterOptions cluster);

    [LoggerMessage(9, LogLevel.Warning, "Refused a connection from {Address}: {Reason}.")]
    public static partial void RefusedConnection(this ILogger log, IPAddress address, string reason);

    [LoggerMessage(10, LogLevel.Information,
        "Fit {Fit}: loaded rows {First} to {Last} of {Path}, {Megabytes:0.#} MB, in {Seconds:0.0} s.")]
    public static partial void Loaded(
        this ILogger log, string fit, long first, long last, string path, double megabytes, double seconds);

    [LoggerMessage(11, LogLevel.Information,
        "Fit {Fit}: dropped its rows, since {Reason}. Passes: {Passes}, in {Seconds:0.0} s.")]
    public static partial void Dropped(this ILogger log, string fit, int passes, double seconds, string reason);

    [LoggerMessage(12, LogLevel.Warning, "Fit {Fit}: refused. {Reason}")]
    public static partial void RefusedFit(this ILogger log, Exception? cause, string fit, string reason);
}
