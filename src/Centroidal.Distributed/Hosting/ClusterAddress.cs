using System.Globalization;
using System.Net;
using StackExchange.Redis;

namespace Centroidal.Distributed;

/// <summary>Where the list of members is: with the first worker on this machine, or in Redis.</summary>
/// <param name="LocalPort">Without Redis, the first worker's port for clients. Other workers use the next.</param>
/// <param name="Redis">The server, or null.</param>
internal sealed record ClusterAddress(int LocalPort, ConfigurationOptions? Redis)
{
    public const int DefaultPort = 30000, LastPort = IPEndPoint.MaxPort - 1;

    /// <summary>Keeps a password off the command line, which every user of a machine can see.</summary>
    public const string PasswordVariable = "CENTROIDAL_REDIS_PASSWORD";

    public static ClusterAddress Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return OnThisMachine(text) ?? InRedis(text) ?? throw new ClusteringException(DiagnosticCode.InvalidOption,
            $"'{WithoutPassword(text)}' is not a cluster's address. Use localhost or localhost:PORT for workers on " +
            "this machine, or redis://HOST:PORT for workers anywhere.");
    }

    public static string WithoutPassword(string text) => text.LastIndexOf('@') is >= 0 and var at
        ? text[..(text.AsSpan(0, at).IndexOf("://") is >= 0 and var scheme ? scheme + 3 : 0)] + text[(at + 1)..]
        : text;

    private static ClusterAddress? OnThisMachine(string text) => text.ToLowerInvariant().Split(':') switch
    {
        ["localhost" or "127.0.0.1"] => new(DefaultPort, null),
        ["localhost" or "127.0.0.1", var digits] when Whole(digits) is >= 1 and <= LastPort and int port =>
            new(port, null),
        _ => null,
    };

    private static ClusterAddress? InRedis(string text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var uri)
            || uri is not { Scheme: "redis" or "rediss", Host.Length: > 0, Port: not 0, Query: "", Fragment: "" }
            || (uri.AbsolutePath.Length > 1 ? Whole(uri.AbsolutePath[1..]) : 0) is not { } database)
        {
            return null;
        }
        var login = Array.ConvertAll(uri.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        var redis = new ConfigurationOptions
        {
            Ssl = uri.Scheme == "rediss",
            DefaultDatabase = database,
            // By default the pause between attempts grows, and a server that is back would wait for its cluster.
            ReconnectRetryPolicy = new LinearRetry(1000),
            User = login[0].Length > 0 ? login[0] : null,
            Password = login.Length > 1 ? login[1] : Environment.GetEnvironmentVariable(PasswordVariable),
        };
        redis.EndPoints.Add(uri.IdnHost, uri.Port < 0 ? 6379 : uri.Port);
        return new ClusterAddress(0, redis);
    }

    private static int? Whole(string digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var value) ? value : null;
}
