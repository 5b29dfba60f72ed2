using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Centroidal.Data;

namespace Centroidal.Cli.Tests;

/// <summary>What a run printed, and how it ended.</summary>
public sealed record Outcome(int Code, string Output, string Error);

/// <summary>Runs the command in this process, as if in a folder of its own that holds customers.csv.</summary>
public abstract partial class Workspace : IDisposable
{
    private readonly ScratchFolder folder = new();

    protected Workspace() =>
        File.Copy(Path.Combine(Repository.Root, "samples", "customers.csv"), PathOf("customers.csv"));

    protected string Root => folder.Root;

    public void Dispose()
    {
        folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected string PathOf(string name) => folder[name];

    protected void Write(string name, string text) => folder.Write(name, text);

    protected string Read(string name) => File.ReadAllText(PathOf(name));

    protected string[] Lines(string name) => File.ReadAllLines(PathOf(name));

    protected string[] Entries(string name = "") =>
        [.. Directory.GetFileSystemEntries(PathOf(name)).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    protected Points Numbers(string name) => DataFile.Read(PathOf(name)).Points;

    protected int[] Labels(string name) => [.. Cells(name).Select(row => (int)row[0])];

    protected double[][] Cells(string name) => Numbers(name) is var points
        ? [.. Enumerable.Range(0, points.Count).Select(points.GetRow)]
        : [];

    /// <summary>
    /// Splits at spaces. A name with an extension or a closing slash is in the folder; shared/ is the public data.
    /// </summary>
    protected string[] Words(string line) => [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word =>
        word.StartsWith("shared/", StringComparison.Ordinal) ? Repository.PublicData(word["shared/".Length..])
        : FileName().IsMatch(word) ? PathOf(word)
        : word)];

    protected Outcome Run(
        string line, string input = "", TextWriter progress = null, CancellationToken cancellation = default)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var terminal = new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, progress ?? error)
        {
            ShowsProgress = progress is not null,
        };
        var code = new Application(terminal, cancellation).Run(Words(line));
        // Whatever a test runs, no setting may reach the terminal under its C# name.
        Assert.DoesNotMatch(@"\b[A-Z]\w+Options\.[A-Z]", $"{output}{error}");
        var prefix = Root + Path.DirectorySeparatorChar;
        return new Outcome(code, output.ToString().Replace(prefix, ""), error.ToString().Replace(prefix, ""));
    }

    protected string Succeeds(string line, string input = "")
    {
        var outcome = Run(line, input);
        Assert.True(outcome is { Code: 0, Error: "" }, $"{line}: exit {outcome.Code}: {outcome.Error}");
        return outcome.Output;
    }

    protected JsonElement Json(string line) => JsonElement.Parse(Succeeds(line + " --json"));

    /// <summary>Checks the code and the message, and that nothing was printed, made or changed.</summary>
    protected void Fails(int code, string line, params string[] phrases)
    {
        var before = Contents();
        var outcome = Run(line);
        Assert.True(outcome.Code == code, $"{line}: exit {outcome.Code}: {outcome.Error}");
        Assert.Equal("", outcome.Output);
        Assert.StartsWith("centroidal: ", outcome.Error);
        Assert.DoesNotContain("Exception", outcome.Error);
        Assert.All(phrases, phrase => Assert.Contains(phrase, outcome.Error));
        Assert.Equal(before, Contents());
    }

    private string[] Contents() => [.. Directory.GetFileSystemEntries(Root, "*", SearchOption.AllDirectories).Order()
        .Select(path => path + (File.Exists(path) ? Convert.ToBase64String(File.ReadAllBytes(path)) : ""))];

    [GeneratedRegex(@"^[a-z].*(\.[a-z]+|/)$")]
    private static partial Regex FileName();
}

internal static class JsonExtensions
{
    public static double Number(this JsonElement json, string key) => json.GetProperty(key).GetDouble();

    public static JsonElement[] Items(this JsonElement json, string key) => [.. json.GetProperty(key).EnumerateArray()];

    public static int[] Integers(this JsonElement json, string key) =>
        [.. json.Items(key).Select(item => item.GetInt32())];

    public static string[] Texts(this JsonElement json, string key) =>
        [.. json.Items(key).Select(item => item.GetString())];
}
