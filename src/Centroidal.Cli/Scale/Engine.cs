using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Centroidal.Cli;

/// <summary>Where k-means runs. This one is the CPU.</summary>
internal class Engine(Session session) : IDisposable
{
    protected Session Session { get; } = session;

    /// <summary>The one that --device names, unless something asked for cannot run there.</summary>
    public static Engine Open(Session session, Func<Obstacle?> obstacle) =>
        !ScaleFlags.UsesDevice(session.Arguments) ? new Engine(session)
        : obstacle() is { } found ? throw found.Refusal("on a device", "leave out --device")
        : OpenDevice(session);

    /// <summary>The options with which a pipeline fits here.</summary>
    public virtual PipelineOptions Bind(PipelineOptions options) => options;

    /// <summary>Reaches whatever is elsewhere. It may wait long, so it follows the checks on flags and files.</summary>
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

    // Apart, so that ILGPU loads only if a device is asked for.
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "The caller must not load the derived type.")]
    private static Engine OpenDevice(Session session) => new DeviceEngine(session);
}
