using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Centroidal.Cli;

/// <summary>
/// What a command has to say, gathered for a person and for a script, and printed once it has succeeded.
/// </summary>
internal sealed class Summary
{
    private readonly List<string> lines = [], warnings = [], written = [];
    private readonly Facts seconds = new();

    /// <summary>The keys of the JSON object, but for <c>seconds</c> and <c>warnings</c>.</summary>
    public Facts Facts { get; } = new();

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>Words the libraries' errors and notes. It is replaced once the data has been read.</summary>
    public CommandVocabulary Vocabulary { get; set; } = new();

    public void Line(string text) => lines.Add(text);

    /// <summary>Ends a paragraph.</summary>
    public void Gap()
    {
        if (lines is [.., not ""])
            lines.Add("");
    }

    public void Table(TextTable table)
    {
        Gap();
        lines.AddRange(table.Lines());
        Gap();
    }

    public void Warn(params IEnumerable<string> sentences)
    {
        foreach (var sentence in sentences)
        {
            if (!warnings.Contains(sentence))
                warnings.Add(sentence);
        }
    }

    public void Warn(params IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
            Warn(Vocabulary.Message(diagnostic));
    }

    public void Wrote(string path) => written.Add(path);

    public void AddSeconds(string stage, double time) =>
        seconds.Add(stage, seconds[stage] is double earlier ? earlier + time : time);

    public void PrintText(TextWriter output)
    {
        Gap();
        foreach (var warning in warnings)
            Line("Note: " + warning);
        if (written.Count > 0)
            Line($"Wrote {Wording.List(written)}.");
        for (var i = 0; i < lines.Count - (lines is [.., ""] ? 1 : 0); i++)
            output.WriteLine(Wording.Visible(lines[i]));
    }

    public void PrintJson(TextWriter output)
    {
        using var bytes = new MemoryStream();
        // This encoder still escapes control characters, and leaves letters and apostrophes readable.
        using (var json = new Utf8JsonWriter(bytes, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            Facts.Add("seconds", seconds).Add("warnings", warnings).Write(json);
        output.WriteLine(Encoding.UTF8.GetString(bytes.GetBuffer(), 0, (int)bytes.Length));
    }
}
