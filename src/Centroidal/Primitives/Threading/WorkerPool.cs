namespace Centroidal;

/// <summary>The threads that help with parallel loops, shared by all callers. They end when left idle.</summary>
/// <remarks>
/// A pass can take less than a millisecond, which is less than the thread pool needs to start or to wake a thread. So
/// these stay awake for a moment after each job, and give way meanwhile to any other thread that can run.
/// Measured on two cores, as medians of nine fresh processes: with the thread pool in its place, 25 passes took 57 ms
/// instead of 48 on 60,000 x 50 rows, 74 instead of 68 on 500,000 x 16, and 88 instead of 77 on 1,000,000 x 2.
/// </remarks>
internal static class WorkerPool
{
    /// <summary>Fewer multiplications than this end before a sleeping thread could wake and help.</summary>
    public const long MinSharedWork = 1 << 22;

    private const int YieldsBeforeSleep = 1000, IdleMilliseconds = 10_000;

    private static readonly List<Action<int>> Jobs = [];
    private static volatile int queued;
    private static int members, free, asleep;

    /// <summary>How often the current thread has asked for help. Tests hold small calls to none.</summary>
    [field: ThreadStatic]
    public static int OwnRequests { get; private set; }

    /// <summary>
    /// Asks for a job to be run by so many threads, which may come late or never. It gets each one's number, and
    /// must not throw.
    /// </summary>
    public static void Ask(Action<int> job, int threads)
    {
        OwnRequests++;
        lock (Jobs)
        {
            for (var i = 0; i < threads; i++)
                Jobs.Add(job);
            queued = Jobs.Count;
            for (var i = 0; i < Math.Min(threads, asleep); i++)
                Monitor.Pulse(Jobs);
            var most = Math.Max(threads, Environment.ProcessorCount - 1);
            while (free < Jobs.Count && members < most && TryStart(members))
                (members, free) = (members + 1, free + 1);
        }
    }

    /// <summary>Withdraws the requests for a job that no thread has taken up.</summary>
    public static void Withdraw(Action<int> job)
    {
        if (queued == 0)
            return;
        lock (Jobs)
        {
            for (var i = Jobs.Count - 1; i >= 0; i--)
            {
                if (ReferenceEquals(Jobs[i], job))
                    Jobs.RemoveAt(i);
            }
            queued = Jobs.Count;
        }
    }

    /// <summary>
    /// Spins for a moment, yielding to other threads, and returns whether the condition came to hold.
    /// </summary>
    public static bool Linger(Func<bool> condition)
    {
        for (var i = 0; i < YieldsBeforeSleep && !condition(); i++)
            Thread.Sleep(0);
        return condition();
    }

    // The system can refuse a thread, as under a container's limit on processes. Callers then do the work themselves.
    private static bool TryStart(int member)
    {
        try
        {
            new Thread(Serve) { IsBackground = true }.UnsafeStart(member);
            return true;
        }
        catch (Exception exception) when (exception is OutOfMemoryException or ThreadStartException)
        {
            return false;
        }
    }

    private static void Serve(object? member)
    {
        while (TryRunNext((int)member!))
        {
            lock (Jobs)
                free++;
        }
    }

    // A method of its own, so that a sleeping thread holds no job, and with it no rows.
    private static bool TryRunNext(int member)
    {
        Linger(() => queued > 0);
        Action<int> job;
        lock (Jobs)
        {
            asleep++;
            while (Jobs.Count == 0 && Monitor.Wait(Jobs, IdleMilliseconds))
                continue;
            (asleep, free) = (asleep - 1, free - 1);
            if (Jobs.Count == 0)
            {
                members--;
                return false;
            }
            job = Jobs[0];
            Jobs.RemoveAt(0);
            queued = Jobs.Count;
        }
        job(member);
        return true;
    }
}
