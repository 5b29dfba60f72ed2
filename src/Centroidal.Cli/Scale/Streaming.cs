using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>Decides whether the data is streamed, and opens it if so.</summary>
internal static class Streaming
{
    public const long DefaultMemory = 256 << 20;

    // A smaller file is not worth the time that asking the runtime for its memory takes.
    private const long SmallFile = 16 << 20;

    // Data seldom takes more than this many times its file's size in memory. If it does, the reader's error advises
    // streaming.
    private const int UsualExpansion = 16;

    /// <summary>Whether to stream: because a flag or a folder asks for it, or the data would not fit.</summary>
    /// <param name="session">The run.</param>
    /// <param name="copies">How many copies of the data working in memory would make.</param>
    /// <param name="obstacle">What, if anything, needs the rows in memory.</param>
    public static bool IsChosen(Session session, int copies, Func<Obstacle?> obstacle)
    {
        var (arguments, path) = (session.Arguments, session.Arguments.Operands[^1]);
        var flag = ScaleFlags.MemoryOf(arguments) is not null ? ScaleFlags.Memory
            : arguments.Has(ScaleFlags.Checkpoint) ? ScaleFlags.Checkpoint
            : null;
        if (flag is not null || Directory.Exists(path))
        {
            var found = path == "-" ? new Obstacle("Standard input", "Name a file") : obstacle();
            return found is null ? true : throw found.Refusal(
                "on streamed data", flag is null ? "name one file instead of a folder" : $"leave out {flag}");
        }
        return new FileInfo(path) is { Exists: true, Length: > SmallFile and var length }
            && IsTooLarge(session, length, copies, obstacle);
    }

    /// <summary>Opens the command's data with any weights, and describes it in the summary.</summary>
    public static StreamedFile Open(Session session, ReadOptions options) => session.Timed("read", () =>
    {
        var (arguments, cancellation) = (session.Arguments, session.Cancellation);
        var file = StreamedFile.Open(
            arguments.Operands[^1], options, ScaleFlags.MemoryOf(arguments) ?? DefaultMemory, cancellation);
        if (arguments.Text(InputFlags.Weights) is { } weights && InputFlags.NamesFile(weights))
            file = file.WithWeights(weights, cancellation);
        InputSummary.Write(session.Summary, file, isStreamed: !arguments.Has(ClusterFlags.Address));
        return file;
    });

    /// <summary>Writes the files of labels that were asked for. Each takes a reading of its own.</summary>
    public static void WriteLabels(Session session, StreamedFile file, IEnumerable<ReadOnlyMemory<int>> labels)
    {
        session.Files.Write(LabelFiles.Labels, path => file.WriteLabels(path, labels));
        session.Files.Write(LabelFiles.Output, path => file.WriteTable(path, labels));
    }

    public static string Size(long bytes) => Wording.Whole(Math.Max(bytes >> 20, 1)) + " MB";

    private static bool IsTooLarge(Session session, long length, int copies, Func<Obstacle?> obstacle)
    {
        // Labels, bounds and the rest of the machine need the other half.
        var available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (length * UsualExpansion * copies <= available / 2 || obstacle() is not null)
            return false;
        var path = session.Arguments.Operands[^1];
        var needed = copies * StreamedFile.EstimateBytes(path, InputFlags.Options(session), session.Cancellation);
        if (needed <= available / 2)
            return false;
        session.Summary.Warn($"{path} was streamed, because it would take about {Size(needed)} of the " +
            $"{Size(available)} of memory that there is. Give --memory to ask for that by name.");
        return true;
    }
}
