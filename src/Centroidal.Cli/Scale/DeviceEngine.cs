using Centroidal.Gpu;

namespace Centroidal.Cli;

/// <summary>Runs the work on the device that --device names.</summary>
internal sealed class DeviceEngine : Engine
{
    private readonly GpuDevice device;

    public DeviceEngine(Session session) : base(session)
    {
        var kind = session.Arguments.Choice<DeviceKind>(ScaleFlags.Device)!.Value;
        var memory = ScaleFlags.MemoryOf(session.Arguments);
        device = GpuDevice.Open(kind);
        // The simulator's memory is this process's own.
        if (kind == DeviceKind.Simulator)
            device.MemoryBudget = Math.Max(1, (memory ?? Streaming.DefaultMemory) / 2);
        session.Summary.Facts.Add("device", session.Arguments.Choice(ScaleFlags.Device));
        session.Summary.Line($"Running on {TitleOf(device, kind)}.");
    }

    public override ComputeDevice Device => device;

    public static string TitleOf(GpuDevice device, DeviceKind kind) =>
        kind == DeviceKind.Simulator ? "the GPU simulator" : device.Name;

    /// <summary>Whatever could be streamed runs its whole pass on the device, sums included.</summary>
    public override PipelineOptions Bind(PipelineOptions options) =>
        options.Method is KMeansOptions method && ScaleFlags.NeedsMemory(Session.Arguments, method) is null
            ? options with { Method = GpuKMeans.Bind(device, method) }
            : base.Bind(options);

    public override KMeansSummary Fit(StreamedPipeline pipeline, string? checkpoint) =>
        GpuKMeans.Fit(device, pipeline.Rows, pipeline.Method, checkpoint, Session.Progress, Session.Cancellation);

    public override Assignment Assign(KMeansModel model, Points rows) =>
        GpuKMeans.Assign(device, model, rows, Session.Cancellation);

    public override IEnumerable<Assignment> Assign(KMeansModel model, IBatchSource rows) =>
        GpuKMeans.Assign(device, model, rows, Session.Cancellation);

    public override void Dispose()
    {
        Session.Summary.Facts.Add("deviceDistances", device.DistanceCount);
        device.Dispose();
        base.Dispose();
    }
}
