namespace Centroidal;

/// <summary>The threads, progress and cancellation of one call, and the loops that use them.</summary>
/// <remarks>
/// Results must not depend on the number of threads. So cut work into pieces by the data's shape alone, and combine
/// the pieces' results in order, as <see cref="Sum"/> does. The worker number is only for choosing scratch space.
/// </remarks>
internal sealed class FitContext
{
    private const int MaxThreads = 1024;

    private readonly IProgress<FitProgress>? progress;

    /// <param name="threads">The most threads to use; 0 means one per processor.</param>
    /// <param name="progress">Receives the reports.</param>
    /// <param name="cancellation">Checked before every piece of work.</param>
    public FitContext(
        int threads = 0, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        Require.AtLeast(threads, 0, "The number of threads");
        Threads = threads == 0 ? Environment.ProcessorCount : Math.Min(threads, MaxThreads);
        Cancellation = cancellation;
        this.progress = progress;
    }

    public int Threads { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>Where the call's distances are worked out, if not on the CPU.</summary>
    public IDeviceDistances? Device { get; private init; }

    /// <summary>The same with a device, if there is one.</summary>
    public FitContext On(IDeviceDistances? device) =>
        device is null ? this : new(Threads, progress, Cancellation) { Device = device };

    /// <summary>For an inner fit whose progress means nothing to the caller.</summary>
    public FitContext Quiet() => new(Threads, null, Cancellation) { Device = Device };

    /// <summary>For an inner fit that is itself one piece of a parallel loop.</summary>
    public FitContext Serial() => new(1, null, Cancellation) { Device = Device };

    /// <summary>Whether anyone receives the reports, so that figures for them are worth working out.</summary>
    public bool IsWatched => progress is not null;

    /// <summary>For the part of this call's work that lies between two fractions of it.</summary>
    public FitContext Part(double from, double to, bool hasInertia = true) =>
        new(Threads, progress is null ? null : new PartOf(progress, from, to, hasInertia), Cancellation)
        {
            Device = Device,
        };

    public void Report(string stage, int step, int maxSteps) => Report(new FitProgress(stage, step, maxSteps));

    public void Report(FitProgress state)
    {
        Cancellation.ThrowIfCancellationRequested();
        progress?.Report(state);
    }

    /// <summary>
    /// Calls body(index, worker) for each index, with worker below <see cref="Threads"/>. If calls throw, the
    /// exception of the lowest index is rethrown as it is.
    /// </summary>
    public void For(int count, Action<int, int> body)
    {
        if (Threads > 1 && count > 1)
        {
            new ParallelLoop(count, Math.Min(Threads, count), body, Cancellation).Run();
            return;
        }
        for (var index = 0; index < count; index++)
        {
            Cancellation.ThrowIfCancellationRequested();
            body(index, 0);
        }
    }

    /// <summary>Calls body(first, end, worker) for consecutive ranges of <paramref name="size"/> items.</summary>
    public void ForRanges(int count, int size, Action<int, int, int> body) =>
        For(RangeCount(count, size), (range, worker) =>
            body(range * size, (int)Math.Min(count, (range + 1L) * size), worker));

    /// <summary>Adds up part(first, end, worker) over consecutive ranges, in order.</summary>
    public double Sum(int count, int size, Func<int, int, int, double> part)
    {
        var parts = new double[RangeCount(count, size)];
        ForRanges(count, size, (first, end, worker) => parts[first / size] = part(first, end, worker));
        var total = 0.0;
        foreach (var value in parts)
            total += value;
        return total;
    }

    /// <summary>
    /// A range size small enough for threads to end nearly together. It depends on the number of threads, so it is only
    /// for loops whose results do not depend on how they are cut.
    /// </summary>
    public int FineSize(int count) => RangeCount(count, 24 * Threads);

    public static int RangeCount(int count, int size) => (int)(((long)count + size - 1) / size);

    /// <summary>A range size, in multiples of 64, that is worth handing to a thread yet quick to cancel.</summary>
    /// <param name="operationsPerItem">Roughly the multiplications that one item costs.</param>
    public static int RangeSize(long operationsPerItem) =>
        64 * (int)Math.Clamp((1 << 18) / (64 * Math.Max(operationsPerItem, 1)), 1, 256);

    private sealed class PartOf(IProgress<FitProgress> whole, double from, double to, bool hasInertia)
        : IProgress<FitProgress>
    {
        private double done;

        public void Report(FitProgress value)
        {
            done = Math.Clamp(value.Fraction ?? ((double)value.Step / Math.Max(value.MaxSteps, 1)), done, 1);
            whole.Report(
                value with { Fraction = from + (done * (to - from)), Inertia = hasInertia ? value.Inertia : null });
        }
    }
}
