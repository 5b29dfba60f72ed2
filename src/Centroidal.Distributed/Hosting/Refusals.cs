using System.Buffers;
using System.Collections.Concurrent;
using System.IO.Pipelines;
using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Connections.Security;

namespace Centroidal.Distributed;

/// <summary>Logs the connections that fail for want of trust, or because only one side uses TLS.</summary>
/// <remarks>A refused client keeps trying, so each address and reason is logged at most once a minute.</remarks>
internal sealed class Refusals(ILogger log, bool usesTls)
{
    private const int QuietMilliseconds = 60_000, GreetingMilliseconds = 10_000, MaxRemembered = 1000;

    private readonly ConcurrentDictionary<(IPAddress, string), long> quietUntil = [];

    /// <summary>The first bytes of any TLS connection: a handshake record, of version 3.</summary>
    private static ReadOnlySpan<byte> TlsGreeting => [0x16, 0x03];

    /// <summary>To be called before TLS is added, so that this sees the bytes as they arrive.</summary>
    public void Watch(SiloConnectionOptions connections)
    {
        connections.ConfigureSiloInboundConnection(Add);
        connections.ConfigureGatewayInboundConnection(Add);

        void Add(IConnectionBuilder builder) => builder.Use(next => connection => Serve(connection, next));
    }

    /// <summary>Peeks at the first bytes. Null if none come, as from a check that the port is open.</summary>
    private static async Task<bool?> AsksForTls(PipeReader input)
    {
        using var limit = new CancellationTokenSource(GreetingMilliseconds);
        try
        {
            var first = (await input.ReadAtLeastAsync(TlsGreeting.Length, limit.Token).ConfigureAwait(false)).Buffer;
            bool? asks = first.IsEmpty ? null : new SequenceReader<byte>(first).IsNext(TlsGreeting);
            input.AdvanceTo(first.Start);
            return asks;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private async Task Serve(ConnectionContext connection, ConnectionDelegate next)
    {
        var address = (connection.RemoteEndPoint as IPEndPoint)?.Address ?? IPAddress.None;
        if (await AsksForTls(connection.Transport.Input).ConfigureAwait(false) is not { } asksForTls)
            return;
        if (asksForTls != usesTls)
        {
            Report(address, usesTls ? "it does not use TLS" : "it uses TLS, and this worker has no certificate");
            return;
        }
        await next(connection).ConfigureAwait(false);
        if (usesTls && connection.Features.Get<ITlsConnectionFeature>()?.RemoteCertificate is null)
            Report(address, "the TLS handshake failed, as it does unless each side trusts the other's certificate");
    }

    private void Report(IPAddress address, string reason)
    {
        var now = Environment.TickCount64;
        if (quietUntil.TryGetValue((address, reason), out var until) && now < until)
            return;
        if (quietUntil.Count >= MaxRemembered)
            quietUntil.Clear();
        quietUntil[(address, reason)] = now + QuietMilliseconds;
        log.RefusedConnection(address, reason);
    }
}
