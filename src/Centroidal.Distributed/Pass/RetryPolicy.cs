namespace Centroidal.Distributed;

/// <summary>Repeats a call while Orleans notices a dead worker and starts its grains elsewhere.</summary>
/// <remarks>
/// A call that was on its way to a worker when it died never returns. But neither does a large one on a slow link for a
/// long while, and repeating that would only choke the link. So silence is followed by pings, which queue behind the
/// call, and the call is repeated only if it fails or a ping overtakes it.
/// </remarks>
/// <param name="timeout">How long to go on without any answer.</param>
internal sealed class RetryPolicy(TimeSpan timeout)
{
    /// <summary>What a slow network carries in a second. Large messages get that much longer.</summary>
    private const double BytesPerSecond = 10e6;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    public TimeSpan PingPeriod { get; init; } = TimeSpan.FromSeconds(2);

    /// <param name="call">The call, which may be made several times.</param>
    /// <param name="ping">A small call to the same grain.</param>
    /// <param name="bytes">Roughly how much will be on the network meanwhile.</param>
    /// <param name="cancellation">Stops waiting.</param>
    /// <exception cref="ClusterUnavailableException">No attempt succeeded in time.</exception>
    public async Task<T> Call<T>(Func<Task<T>> call, Func<Task> ping, long bytes, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(timeout + TimeSpan.FromSeconds(bytes / BytesPerSecond));
        Exception? failure = null;
        while (!limit.IsCancellationRequested)
        {
            try
            {
                var attempt = call();
                for (Task any = attempt; !await Ends(any, PingPeriod, limit.Token).ConfigureAwait(false);)
                    any = Task.WhenAny(any, ping());
                // An answer and the ping behind it may be handed over in either order.
                return await attempt.WaitAsync(Pause, cancellation).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                // Shards put their own errors in replies, so whatever is thrown is about reaching them.
                failure = error;
                await Task.Delay(Pause, cancellation).ConfigureAwait(false);
            }
        }
        cancellation.ThrowIfCancellationRequested();
        throw GaveUp(failure);
    }

    /// <summary>Whether the task ends within the time, in any way.</summary>
    private static async Task<bool> Ends(Task task, TimeSpan time, CancellationToken cancellation)
    {
        await task.WaitAsync(time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!task.IsCompleted)
            cancellation.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }

    private ClusterUnavailableException GaveUp(Exception? cause) => new(
        $"The workers have not answered for {timeout.TotalSeconds:0.###} seconds. " +
        $"Either all are gone, or whatever keeps their list is: Redis, or on localhost the first worker. Start them " +
        $"and run again.", cause);
}
