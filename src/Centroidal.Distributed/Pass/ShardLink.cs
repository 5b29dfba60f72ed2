using Orleans.Runtime.Placement;

namespace Centroidal.Distributed;

/// <summary>A fit's side of one shard. It takes one request at a time.</summary>
/// <remarks>
/// Both sides remember the latest pass, so only changes travel. A shard that Orleans has started afresh remembers
/// nothing and says so; it is then sent all the centres, and answers with all its sums.
/// </remarks>
/// <param name="grain">The shard.</param>
/// <param name="home">The worker that should hold it for as long as that lives; then Orleans chooses.</param>
/// <param name="source">Its rows.</param>
/// <param name="retries">How long to keep trying.</param>
internal sealed class ShardLink(IShardGrain grain, SiloAddress home, ShardSource source, RetryPolicy retries)
{
    private long asked, latestPass;
    private Centres? centres;

    public IShardGrain Grain => grain;

    public int RowCount => source.Count;

    /// <summary>All its sums under the latest centres.</summary>
    public ShardSums? Sums { get; private set; }

    /// <summary>Has the rows labelled, and returns the sums that changed.</summary>
    /// <param name="whole">The centres.</param>
    /// <param name="changes">Those that differ from the pass before; null if there is none to build on.</param>
    /// <param name="bytes">Roughly how much will be on the network meanwhile, at most.</param>
    /// <param name="cancellation">Stops waiting.</param>
    public async Task<ShardSums> Assign(Centres whole, Centres? changes, long bytes, CancellationToken cancellation)
    {
        centres = whole;
        var update = changes is null ? null
            : await Send(new AskSums(changes) { Basis = latestPass }, bytes, cancellation).ConfigureAwait(false);
        var answer = (ShardSums)(update ?? await Send(new AskSums(whole), bytes, cancellation).ConfigureAwait(false))!;
        (Sums, latestPass) = (answer.Over(update is null ? null : Sums), asked);
        return answer;
    }

    /// <summary>Asks anything else. Once there has been a pass, the shard answers under its labels.</summary>
    public async Task<T> Ask<T>(ShardRequest request, long bytes, CancellationToken cancellation)
    {
        for (; ; )
        {
            var answer = await Send(request with { Basis = latestPass }, bytes, cancellation).ConfigureAwait(false);
            if (answer is not null)
                return (T)answer;
            await Assign(centres!, null, bytes, cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>The answer, or null if the shard has not made the pass that the request builds on.</summary>
    private async Task<object?> Send(ShardRequest request, long bytes, CancellationToken cancellation)
    {
        var number = ++asked;
        RequestContext.Set(IPlacementDirector.PlacementHintKey, home);
        for (var reply = new Reply(ReplyKind.Unknown); ;)
        {
            var isNew = reply.Kind == ReplyKind.Unknown;
            reply = await retries.Call(() => isNew ? grain.Ask(number, source, request) : grain.Wait(number),
                grain.Keep, bytes, cancellation).ConfigureAwait(false);

            if (reply.Kind is ReplyKind.Answered or ReplyKind.Behind)
                return reply.Value;
            if (reply.Kind == ReplyKind.Refused)
                throw new ClusteringException(((ShardError)reply.Value!).ToDiagnostic());
        }
    }
}
