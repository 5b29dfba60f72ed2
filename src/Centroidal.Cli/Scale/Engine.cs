using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Centroidal.Cli;

/// <summary>
/// Where the work runs. This base class runs it on the CPU; derived classes run it on a device or on workers.
/// </summary>
internal class Engine(Session session) : IDisposable
{
    protected Session Session { get; } = session;

    /// <summary>The device, for the options of work that gives it only the distances.</summary>
    public virtual ComputeDevice? Device => null;

    /// <summary>Opens the engine that --device names, or refuses if an obstacle keeps the work off a device.</summary>
    public static Engine Open(Session session, Func<Obstacle?> obstacle) =>
        !ScaleFlags.UsesDevice(session.Arguments) ? new Engine(session)
        : obstacle() is { } found ? throw found.Refusal("on a device", "leave out --device")
        : OpenDevice(session);

    /// <summary>The same pipeline, with its method set to give its distances to any device.</summary>
    public virtual PipelineOptions Bind(PipelineOptions options) =>
        Device is null ? options : options with { Method = (CentroidOptions)options.Method with { Device = Device } };

    /// <summary>
    /// Connects to the workers, if there are any. That may take long, so it is called after the checks on flags and
    /// files.
    /// </summary>
    public virtual void Connect()
    {
    }

    public virtual KMeansSummary Fit(StreamedPipeline pipeline, string? checkpoint) =>
        StreamedKMeans.Fit(pipeline.Rows, pipeline.Method, checkpoint, Session.Progress, Session.Cancellation);

    /// <summary>The labels of the rows that <see cref="Fit"/> has just made the model from.</summary>
    public virtual IEnumerable<ReadOnlyMemory<int>> LabelsOfFit(KMeansModel model, IBatchSource rows) =>
        Assign(model, rows).Select(part => part.Labels.AsMemory());

    public virtual Assignment Assign(KMeansModel model, Points rows) =>
        model.Assign(rows, Session.Threads, Session.Cancellation);

    public virtual IEnumerable<Assignment> Assign(KMeansModel model, IBatchSource rows) =>
        StreamedKMeans.Assign(model, rows, Session.Threads, Session.Cancellation);

    public virtual void Dispose()
    {
    }

    // A separate method, never inlined, so that ILGPU loads only if a device is asked for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "The caller must not load the derived type.")]
    private static Engine OpenDevice(Session session) => new DeviceEngine(session);
}
