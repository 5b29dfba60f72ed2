using Centroidal.Distributed;

namespace Centroidal.Cli;

/// <summary>Fits on the workers that --cluster names, and fetches the labels from them.</summary>
internal sealed class ClusterEngine(Session session) : Engine(session)
{
    private static readonly TimeSpan Noticeable = TimeSpan.FromSeconds(3);

    private readonly WorkerClusterOptions settings = ClusterArguments.Settings(session.Arguments);
    private WorkerCluster? cluster;
    private ClusterFit? fit;

    public override void Connect() => cluster = Session.Timed("connect", () =>
    {
        var connecting = WorkerCluster.ConnectAsync(settings, Session.Cancellation);
        if (Session.Progress is not null && Task.WaitAny([connecting], Noticeable) < 0)
            Session.Terminal.Error.WriteLine(Wording.Visible($"Waiting for a worker at {settings}..."));
        return connecting.GetAwaiter().GetResult();
    });

    public override KMeansSummary Fit(StreamedPipeline pipeline, string? checkpoint)
    {
        var weights = Session.Arguments.Text(InputFlags.Weights);
        var data = new SharedData(Session.Arguments.Operands[^1])
        {
            Options = InputFlags.Options(Session),
            WeightsPath = weights is not null && InputFlags.NamesFile(weights) ? weights : null,
            Steps = pipeline.Steps,
        };
        fit = cluster!.FitAsync(data, pipeline.Method, checkpoint, Session.Progress, Session.Cancellation)
            .GetAwaiter().GetResult();
        Session.Summary.Facts.Add("workers", fit.WorkerCount);
        Session.Summary.Line($"Ran on {Wording.Count(fit.WorkerCount, "worker")} at {settings}.");
        return fit.Summary;
    }

    public override IEnumerable<ReadOnlyMemory<int>> LabelsOfFit(KMeansModel model, IBatchSource rows) =>
        fit!.ReadLabels();

    public override void Dispose()
    {
        fit?.Dispose();
        cluster?.DisposeAsync().AsTask().Wait();
        base.Dispose();
    }
}
