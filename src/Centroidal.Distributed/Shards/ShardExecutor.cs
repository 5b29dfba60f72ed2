using Microsoft.Extensions.Logging;

namespace Centroidal.Distributed;

/// <summary>A silo's data root, processors and memory, which its shards use in turn.</summary>
internal sealed class ShardExecutor(DataRoot root, int threads, ILogger log) : IDisposable
{
    private const int IdleMilliseconds = 10_000;

    private readonly Queue<Task> jobs = [];
    private readonly CancellationTokenSource stopping = new();
    private bool hasThread;

    // Only jobs touch these: the shards in memory, and the heap's size when it was last collected without any.
    private int held;
    private long settled;

    public DataRoot Root { get; } = root;

    public int Threads { get; } = threads;

    public ILogger Log { get; } = log;

    /// <summary>Cancelled when the silo is disposed of.</summary>
    public CancellationToken Stopping => stopping.Token;

    /// <summary>
    /// Runs a job after all those before it, on a thread of the executor's own, so that Orleans goes on answering
    /// probes and calls.
    /// </summary>
    public Task<T> Run<T>(Func<T> job)
    {
        var task = new Task<T>(job, TaskCreationOptions.RunContinuationsAsynchronously);
        lock (jobs)
        {
            if (!hasThread)
                new Thread(Serve) { IsBackground = true, Name = "Centroidal shards" }.UnsafeStart();
            hasThread = true;
            jobs.Enqueue(task);
            Monitor.Pulse(jobs);
        }
        return task;
    }

    /// <summary>Counts a shard that a job has loaded.</summary>
    public void Hold() => held++;

    /// <summary>Reclaims the memory of a shard that a job has let go of.</summary>
    /// <remarks>
    /// Left to itself, the collector lets several fits' rows pile up. A full collection pauses the whole process, which
    /// may be an application's, so it waits until the heap has grown by an eighth. Only when no shard is left does it
    /// also compact and hand the pages back to the system, since that could copy their rows.
    /// </remarks>
    public void Release()
    {
        held--;
        if (GC.GetTotalMemory(false) < settled + (settled / 8))
            return;
        if (held > 0)
        {
            GC.Collect();
            return;
        }
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        settled = GC.GetTotalMemory(false);
    }

    // The source has no timer to free, and a shard may yet ask for its token.
    public void Dispose() => stopping.Cancel();

    private void Serve()
    {
        while (TryRunNext())
            continue;
    }

    // A method of its own, so that the idle thread holds no job, and with it no rows.
    private bool TryRunNext()
    {
        Task? job;
        lock (jobs)
        {
            if (jobs.Count == 0)
                Monitor.Wait(jobs, IdleMilliseconds);
            hasThread = jobs.TryDequeue(out job);
        }
        job?.RunSynchronously(TaskScheduler.Default);
        return job is not null;
    }
}
