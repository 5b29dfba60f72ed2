namespace Centroidal;

/// <summary>Runs long work for an async caller, without holding a thread of the pool.</summary>
internal static class OwnThread
{
    // The caller's continuation goes back to the pool, so the thread ends with the work.
    private const TaskCreationOptions Options =
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;

    public static Task<T> Run<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, Options, TaskScheduler.Default);

    public static Task Run(Action work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, Options, TaskScheduler.Default);
}
