using System.Net;
using Centroidal.Distributed;
using Microsoft.Extensions.Logging;

namespace Centroidal.Cli;

internal sealed class WorkerCommand : Command
{
    private static readonly Flag DataRoot = new("--data-root", "DIR",
        "The folder that holds the data. The worker reads no data outside it. Required.");

    private static readonly Flag Listen = new("--listen", "IP",
        "The address by which others reach this worker. Default: 127.0.0.1. Beyond loopback it needs --certificate.");

    private static readonly Flag Port = new("--port", "N",
        "With a cluster in Redis, listen on this port and the next. Default: any free ones.");

    private static readonly Flag FailureTimeout = new("--failure-timeout", "SECONDS",
        "About how long a worker may be silent before the others declare it dead. Default: 20.");

    public override string Name => "worker";

    public override string[] Operands => [];

    public override string Purpose => "Lend this machine to 'fit --cluster'.";

    public override string Details => "A worker runs until it is stopped, and holds a share of the rows of each fit. " +
        "Without --cluster it starts or joins the cluster on localhost, which needs no other server but works only " +
        "while its first worker runs. Every worker and the client must see the data at the same path. It logs to " +
        "standard error; with --quiet, only warnings and errors.";

    public override string[] Examples =>
    [
        "centroidal worker --data-root /data",
        "centroidal worker --data-root /data --cluster redis://localhost --threads 4",
    ];

    public override FlagGroup[] Groups =>
    [
        new("Worker", [DataRoot, Listen, Port, FailureTimeout]),
        ClusterFlags.Group,
        new("General", [Session.Quiet, Session.ThreadLimit]),
    ];

    /// <summary>
    /// Long enough to leave the cluster in good order, so that the other workers need not wait for a timeout.
    /// </summary>
    public override TimeSpan TimeToStop => TimeSpan.FromSeconds(10);

    public override void Run(Session session)
    {
        var arguments = session.Arguments;
        var least = arguments.Has(Session.Quiet) ? LogLevel.Warning : LogLevel.Information;
        using var log = new LoggerFactory([new WorkerLog(session.Terminal.Error, least)]);
        var options = new WorkerOptions(arguments.Text(DataRoot) ?? throw arguments.Missing(DataRoot, "/data"))
        {
            Cluster = ClusterArguments.Settings(arguments) with { LoggerFactory = log },
            Listen = arguments.Text(Listen) is not { } text ? IPAddress.Loopback
                : IPAddress.TryParse(text, out var address) ? address
                : throw arguments.Wrong(Listen, "one of this host's IP addresses"),
            Port = arguments.Integer(Port, 1),
            Threads = session.Threads,
        };
        var seconds = arguments.Number(FailureTimeout, "a number from 1 to 3600", value => value is >= 1 and <= 3600);
        if (seconds is { } given)
            options = options with { FailureTimeout = TimeSpan.FromSeconds(given) };
        ClusterArguments.AsUsage(() => options.Check());

        var worker = Worker.StartAsync(options, session.Cancellation).GetAwaiter().GetResult();
        try
        {
            if (!arguments.Has(Session.Quiet))
            {
                session.Terminal.Output.WriteLine(Wording.Visible($"Ready at {worker.EndPoint} in the cluster " +
                    $"{options.Cluster}, with {Wording.Count(session.Threads, "thread")} and the data under " +
                    $"{Path.GetFullPath(options.DataRoot)}. Press Ctrl+C to stop."));
                session.Terminal.Output.Flush();
            }
            Task.WaitAny(worker.Completion, Task.Delay(Timeout.Infinite, session.Cancellation));
        }
        finally
        {
            worker.DisposeAsync().AsTask().Wait();
        }
        worker.Completion.GetAwaiter().GetResult();
    }
}
