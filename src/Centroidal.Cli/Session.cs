using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Centroidal.Cli;

/// <summary>What a command works with: its arguments, and where its files, summary and progress go.</summary>
internal sealed class Session
{
    public static readonly Flag Json = new("--json", null, "Print one JSON object instead of the summary.");
    public static readonly Flag Quiet = new("--quiet", null, "Print no summary and no progress.") { Alias = "-q" };
    public static readonly Flag ThreadLimit = new("--threads", "N",
        "The most threads to use. Default: one per processor.");

    public Session(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        (Arguments, Terminal, Cancellation) = (arguments, terminal, cancellation);
        Threads = arguments.Integer(ThreadLimit, 1) ?? Environment.ProcessorCount;
        Files = new OutputFiles(arguments, Summary, cancellation);
        Progress = terminal.ShowsProgress && !arguments.Has(Quiet)
            ? new ProgressLine(terminal.Error, TimeProvider.System)
            : null;
    }

    public static FlagGroup Flags { get; } = new("General", [Json, Quiet, ThreadLimit]);

    public Arguments Arguments { get; }

    public Terminal Terminal { get; }

    public CancellationToken Cancellation { get; }

    public int Threads { get; }

    public Summary Summary { get; } = new();

    public OutputFiles Files { get; }

    public ProgressLine? Progress { get; }

    /// <summary>The threads and the token, for the parts of the library that report no progress here.</summary>
    public FitContext Context => new(Threads, null, Cancellation);

    /// <summary>Whether the command has written rows to standard output, which a summary would spoil.</summary>
    public bool OutputIsData { get; set; }

    private static string Kernel => Vector512.IsHardwareAccelerated ? "avx512"
        : Vector256.IsHardwareAccelerated ? "avx2"
        : !Vector128.IsHardwareAccelerated ? "scalar"
        : RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "neon" : "sse";

    /// <summary>Does the work, and adds its time to a key of <c>seconds</c>.</summary>
    public T Timed<T>(string stage, Func<T> work)
    {
        var began = Stopwatch.GetTimestamp();
        var result = work();
        Summary.AddSeconds(stage, Stopwatch.GetElapsedTime(began).TotalSeconds);
        return result;
    }

    public void Print()
    {
        Summary.Facts.Add("threads", Threads).Add("kernel", Kernel);
        if (Arguments.Has(Json))
            Summary.PrintJson(Terminal.Output);
        else if (!Arguments.Has(Quiet) && !OutputIsData)
            Summary.PrintText(Terminal.Output);
    }
}
