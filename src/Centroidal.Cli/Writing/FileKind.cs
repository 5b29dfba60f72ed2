namespace Centroidal.Cli;

/// <summary>What an output path must name.</summary>
internal sealed class FileKind
{
    private static readonly string[] TextEndings = [".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".txt.gz"];

    private readonly string[] endings;

    private FileKind(params string[] endings) => this.endings = endings;

    public static FileKind Numbers { get; } = new([".npy", .. TextEndings]);

    /// <summary>Numbers that may be mostly zeros, and so may be saved as SciPy's sparse matrix.</summary>
    public static FileKind Points { get; } = new([".npy", ".npz", .. TextEndings]);

    public static FileKind Table { get; } = new([.. TextEndings, ".xlsx", ".parquet", ".jsonl", ".jsonl.gz"]);

    public static FileKind Picture { get; } = new(".png", ".svg");

    public static FileKind Page { get; } = new(".html", ".htm");

    public static FileKind Onnx { get; } = new(".onnx");

    /// <summary>A model is JSON under any name but another format's, which is more likely a slip.</summary>
    public static FileKind Model { get; } = new();

    public static FileKind Folder { get; } = new();

    public void CheckEnding(Flag flag, string path)
    {
        var suits = this == Model
            ? !Points.Ends(path) && !Picture.Ends(path) && !Page.Ends(path)
            : this == Folder || Ends(path);
        if (!suits)
        {
            throw new UsageException($"{flag} names a file to write, and '{path}' does not end in " +
                (this == Model ? ".json" : Wording.List(endings, "or")) + ". Change the name" +
                (flag == LabelFiles.Labels ? ", or use --truth for classes that you already know." : "."));
        }
    }

    private bool Ends(string path) =>
        Array.Exists(endings, ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}
