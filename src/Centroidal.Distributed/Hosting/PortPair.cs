using System.Net;
using System.Net.Sockets;

namespace Centroidal.Distributed;

/// <summary>A worker's claim to two consecutive ports: for clients, and for other workers.</summary>
/// <remarks>
/// Workers that start together must not both find a port free. So each binds the UDP ports of the same numbers, which
/// only one can do and which the system releases when it dies. Nothing is ever read from them.
/// </remarks>
internal sealed class PortPair : IDisposable
{
    private readonly List<Socket> claims = [];

    private PortPair(int first) => ForClients = first;

    public int ForClients { get; }

    public int ForWorkers => ForClients + 1;

    /// <summary>Null if either port is taken.</summary>
    public static PortPair? TryClaim(IPAddress address, int first)
    {
        var pair = new PortPair(first);
        try
        {
            foreach (var port in (int[])[pair.ForClients, pair.ForWorkers])
            {
                pair.claims.Add(new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp));
                pair.claims[^1].Bind(new IPEndPoint(address, port));
                Probe(address, port);
            }
            return pair;
        }
        catch (SocketException error)
        {
            pair.Dispose();
            return error.SocketErrorCode == SocketError.AddressAlreadyInUse ? null : throw Unusable(address, error);
        }
    }

    public static PortPair ClaimAny(IPAddress address)
    {
        try
        {
            for (var attempt = 0; attempt < 100; attempt++)
            {
                if (Probe(address, 0) is <= ClusterAddress.LastPort and var port && TryClaim(address, port) is { } pair)
                    return pair;
            }
            throw new SocketException((int)SocketError.AddressAlreadyInUse);
        }
        catch (SocketException error)
        {
            throw Unusable(address, error);
        }
    }

    public void Dispose() => claims.ForEach(claim => claim.Dispose());

    private static int Probe(IPAddress address, int port)
    {
        using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(address, port));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    private static ClusterUnavailableException Unusable(IPAddress address, SocketException error) =>
        new($"Cannot listen on {address}: {error.Message}. Give one of this host's addresses, and a free port.", error);
}
