using Orleans.Runtime.Placement;

namespace Centroidal.Distributed;

/// <summary>A fit's side of one shard. It takes one request at a time.</summary>
/// <param name="grain">The shard.</param>
/// <param name="home">The worker that should hold it for as long as that lives; then Orleans chooses.</param>
/// <param name="source">Its rows.</param>
/// <param name="retries">How long to keep trying.</param>
internal sealed class ShardLink(IShardGrain grain, SiloAddress home, ShardSource source, RetryPolicy retries)
{
    private long asked;

    public IShardGrain Grain => grain;

    public int RowCount => source.Count;

    /// <param name="request">The request.</param>
    /// <param name="bytes">Roughly how much will be on the network meanwhile.</param>
    /// <param name="cancellation">Stops waiting.</param>
    public async Task<T> Ask<T>(ShardRequest request, long bytes, CancellationToken cancellation)
    {
        var number = ++asked;
        for (var reply = new Reply(ReplyKind.Unknown); ;)
        {
            var isNew = reply.Kind == ReplyKind.Unknown;
            reply = await retries.Call(() =>
            {
                RequestContext.Set(IPlacementDirector.PlacementHintKey, home);
                return isNew ? grain.Ask(number, source, request) : grain.Wait(number);
            }, bytes, cancellation).ConfigureAwait(false);

            if (reply.Kind == ReplyKind.Answered)
                return (T)reply.Value!;
            if (reply.Kind == ReplyKind.Refused)
                throw new ClusteringException(((ShardError)reply.Value!).ToDiagnostic());
        }
    }
}
