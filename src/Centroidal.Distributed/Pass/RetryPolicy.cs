using System.Diagnostics;

namespace Centroidal.Distributed;

/// <summary>Repeats a call while Orleans notices a dead worker and starts its grains elsewhere.</summary>
/// <param name="timeout">How long to go on without any answer.</param>
internal sealed class RetryPolicy(TimeSpan timeout)
{
    /// <summary>What a slow network carries in a second. Large messages get that much longer.</summary>
    private const double BytesPerSecond = 10e6;

    /// <summary>A call that was on its way to a worker when it died never returns, so it is made again.</summary>
    private static readonly TimeSpan PerCall = TimeSpan.FromSeconds(4);

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <exception cref="ClusterUnavailableException">No attempt succeeded in time.</exception>
    public async Task<T> Call<T>(Func<Task<T>> call, long bytes, CancellationToken cancellation)
    {
        var (transfer, began) = (TimeSpan.FromSeconds(bytes / BytesPerSecond), Stopwatch.GetTimestamp());
        for (var left = timeout + transfer; ;)
        {
            try
            {
                var limit = left < PerCall + transfer ? left : PerCall + transfer;
                return await call().WaitAsync(limit, cancellation).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                // Shards put their own errors in replies, so whatever is thrown is about reaching them.
                await Task.Delay(Pause, cancellation).ConfigureAwait(false);
                left = timeout + transfer - Stopwatch.GetElapsedTime(began);
                if (left <= TimeSpan.Zero)
                    throw GaveUp(error);
            }
        }
    }

    private ClusterUnavailableException GaveUp(Exception cause) => new(
        $"The workers have not answered for {timeout.TotalSeconds:0.###} seconds. " +
        $"Either all are gone, or whatever keeps their list is: Redis, or on localhost the first worker. Start them " +
        $"and run again.", cause);
}
