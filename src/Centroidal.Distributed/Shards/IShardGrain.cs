namespace Centroidal.Distributed;

/// <summary>One shard of one fit. It stores nothing, so Orleans may start it afresh on any worker.</summary>
/// <remarks>
/// Every call returns within about a second, however long the work takes, so that silence always means trouble. The
/// caller keeps the time, which is why Orleans's own limits are so long.
/// </remarks>
[Alias("centroidal-shard-2")]
internal interface IShardGrain : IGrainWithGuidKey
{
    /// <summary>Starts on a request, unless the one of this number has been started.</summary>
    [Alias("ask"), ResponseTimeout("00:30:00")]
    Task<Reply> Ask(long number, ShardSource source, ShardRequest request);

    /// <summary>Waits a little longer for an answer.</summary>
    [Alias("wait"), ResponseTimeout("00:30:00")]
    Task<Reply> Wait(long number);

    /// <summary>Says that the fit is still alive. Without any call, a shard is dropped after a few minutes.</summary>
    [Alias("keep")]
    Task Keep();

    /// <summary>Stops any work and drops the rows.</summary>
    [Alias("close")]
    Task Close();
}

internal enum ReplyKind
{
    /// <summary>This activation has not seen the request.</summary>
    Unknown,
    Working,
    Answered,

    /// <summary>This activation has not made the pass that the request builds on.</summary>
    Behind,

    /// <summary>The value is a <see cref="ShardError"/>. Asking again would not help.</summary>
    Refused,
}

[GenerateSerializer, Immutable, Alias("centroidal-reply")]
internal sealed record Reply(ReplyKind Kind, object? Value = null)
{
    public static Reply Refusal(Diagnostic error) => new(ReplyKind.Refused, ShardError.From(error));
}
