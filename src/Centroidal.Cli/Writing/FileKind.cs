namespace Centroidal.Cli;

/// <summary>What an output path must name.</summary>
internal sealed class FileKind
{
    private static readonly string[] TextEndings = [".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".txt.gz"];

    private readonly string[] endings;

    private FileKind(params string[] endings) => this.endings = endings;

    public static FileKind Numbers { get; } = new([".npy", .. TextEndings]);

    public static FileKind Table { get; } = new(TextEndings);

    public static FileKind Picture { get; } = new(".png", ".svg");

    public static FileKind Page { get; } = new(".html", ".htm");

    /// <summary>A model is JSON under any name.</summary>
    public static FileKind Model { get; } = new();

    public static FileKind Folder { get; } = new();

    public void CheckEnding(Flag flag, string path)
    {
        if (endings.Length > 0 && !Array.Exists(endings, ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)))
            throw new UsageException($"{flag} writes a file, and cannot write '{path}'. End its name in {Words.List(endings, "or")}.");
    }
}
