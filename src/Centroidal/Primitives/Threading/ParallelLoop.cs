using System.Runtime.ExceptionServices;

namespace Centroidal;

/// <summary>One run of <see cref="FitContext.For"/> on several threads.</summary>
/// <remarks>
/// Each worker has its own run of the pieces, the same from loop to loop, so that its rows stay in its cache. Then it
/// helps with the other runs. The caller is worker 0 and waits only for pieces under way, so a busy
/// <see cref="WorkerPool"/> slows a loop but cannot block it.
/// </remarks>
internal sealed class ParallelLoop(int count, int workers, Action<int, int> body, CancellationToken cancellation)
{
    /// <summary>Keeps each run's counter on a cache line of its own.</summary>
    private const int Spacing = 32;

    private readonly int[] taken = new int[(workers + 1) * Spacing], seats = new int[workers];
    private int done;
    private volatile int failedIndex = int.MaxValue;
    private Exception? failure;

    public void Run()
    {
        Action<int> help = Help;
        WorkerPool.Ask(help, workers - 1);
        TakePieces(0);
        WorkerPool.Withdraw(help);
        if (!WorkerPool.Linger(IsDone))
        {
            lock (seats)
            {
                while (!IsDone())
                    Monitor.Wait(seats);
            }
        }
        if (failure is not null)
            ExceptionDispatchInfo.Throw(failure);
    }

    private bool IsDone() => Volatile.Read(ref done) == count;

    // A pool thread claims a worker number, or seat. No more threads come than were asked for, so one is free.
    private void Help(int member)
    {
        while (Interlocked.Exchange(ref seats[member % (workers - 1)], 1) != 0)
            member++;
        TakePieces(1 + (member % (workers - 1)));
    }

    private void TakePieces(int worker)
    {
        var finished = 0;
        for (var turn = 0; turn < workers; turn++)
        {
            var run = (worker + turn) % workers;
            int first = (int)((long)count * run / workers), length = (int)(count * (run + 1L) / workers) - first;
            ref var next = ref taken[(run + 1) * Spacing];
            for (; Volatile.Read(ref next) < length; finished++)
            {
                var piece = Interlocked.Increment(ref next) - 1;
                if (piece >= length)
                    break;
                if (first + piece < failedIndex)
                    RunPiece(first + piece, worker);
            }
        }
        if (finished > 0 && Interlocked.Add(ref done, finished) == count && worker > 0)
        {
            lock (seats)
                Monitor.Pulse(seats);
        }
    }

    private void RunPiece(int index, int worker)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            body(index, worker);
        }
        catch (Exception exception)
        {
            // Nothing is allocated here: memory may have run out, and a second exception would end the process.
            lock (seats)
            {
                if (index < failedIndex)
                    (failedIndex, failure) = (index, exception);
            }
        }
    }
}
