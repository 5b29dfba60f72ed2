using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Centroidal.Data;

/// <summary>Fills one buffer on a thread of its own while the caller works on the other.</summary>
internal static class ReadAhead
{
    /// <param name="buffers">The buffers, which are used in turn.</param>
    /// <param name="fill">Returns the rows that it put in a buffer, or null at the end.</param>
    public static IEnumerable<Points> Through(Points[] buffers, Func<Points, Points?> fill)
    {
        using var free = new SemaphoreSlim(buffers.Length);
        using var ready = new BlockingCollection<Points>();
        using var stop = new CancellationTokenSource();
        ExceptionDispatchInfo? failure = null;
        var reader = new Thread(Read) { IsBackground = true, Name = "Centroidal reader" };
        reader.Start();
        try
        {
            foreach (var batch in ready.GetConsumingEnumerable())
            {
                yield return batch;
                free.Release();
            }
            failure?.Throw();
        }
        finally
        {
            stop.Cancel();
            reader.Join();
        }

        void Read()
        {
            try
            {
                for (var turn = 0; ; turn = (turn + 1) % buffers.Length)
                {
                    free.Wait(stop.Token);
                    if (fill(buffers[turn]) is not { } batch)
                        break;
                    ready.Add(batch);
                }
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }
            ready.CompleteAdding();
        }
    }
}
