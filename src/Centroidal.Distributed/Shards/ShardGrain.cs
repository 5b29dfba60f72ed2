using Microsoft.Extensions.DependencyInjection;
using Orleans.Placement;

namespace Centroidal.Distributed;

/// <inheritdoc cref="IShardGrain"/>
[GrainType("centroidal-shard"), Immovable, CollectionAgeLimit(Minutes = 2)]
internal sealed class ShardGrain : Grain, IShardGrain
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1);

    private (long Number, Task<Reply> Reply)? latest;
    private ShardSession? session;

    public Task<Reply> Ask(long number, ShardSource source, ShardRequest request)
    {
        if (ServiceProvider.GetService<ShardExecutor>() is not { } executor)
        {
            return Task.FromResult(Reply.Refusal(new Diagnostic(DiagnosticCode.Unavailable,
                "A silo of this cluster has no data root. Call AddCentroidal on every silo that has this package.")));
        }
        // A retried request must not run twice, nor a delayed one after a later one: either miscounts changed labels.
        if (!(latest?.Number >= number))
            latest = (number, (session ??= new ShardSession(source, executor)).Answer(number, request));
        return Wait(number);
    }

    public async Task<Reply> Wait(long number)
    {
        if (latest is not var (started, reply) || started != number)
            return new Reply(ReplyKind.Unknown);
        await Task.WhenAny(reply, Task.Delay(Poll));
        return reply.IsCompleted ? await reply : new Reply(ReplyKind.Working);
    }

    public Task Keep() => Task.CompletedTask;

    public Task Close()
    {
        // The rows go now, so that they are gone before the client's next fit asks for room.
        End("the fit is over");
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        End(reason.ReasonCode == DeactivationReasonCode.ActivationIdle ? "its client fell silent" : "they must move");
        return Task.CompletedTask;
    }

    private void End(string reason)
    {
        session?.End(reason);
        (session, latest) = (null, null);
    }
}
