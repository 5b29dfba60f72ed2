namespace Centroidal;

/// <summary>An error or a note: a code that a program can test, the facts behind it, and words for a person.</summary>
public sealed class Diagnostic
{
    // Fixed text, and the facts that each listener words in its own way: a RowIndex, a ColumnIndex or a Setting.
    private readonly List<object> parts;

    internal Diagnostic(DiagnosticCode code, Sentence sentence) : this(code, sentence.Parts)
    {
    }

    /// <summary>For a message that names no row, column or setting.</summary>
    internal Diagnostic(DiagnosticCode code, string message) : this(code, new List<object> { message })
    {
    }

    private Diagnostic(DiagnosticCode code, List<object> parts) => (Code, this.parts) = (code, parts);

    /// <summary>What kind of error or note this is. Unlike the message, it is the same in every release.</summary>
    public DiagnosticCode Code { get; }

    /// <summary>The cause, the place and the remedy. Rows and columns are counted from 1.</summary>
    public string Message => Render(Vocabulary.Library);

    /// <summary>The index, from 0, of the row that this is about, if there is one.</summary>
    public long? Row => (parts.Find(part => part is RowIndex) as RowIndex)?.Value;

    /// <summary>The index, from 0, of the column that this is about, if there is one.</summary>
    public int? Column => (parts.Find(part => part is ColumnIndex) as ColumnIndex)?.Value;

    internal IReadOnlyList<object> Parts => parts;

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;

    internal static string[] Messages(IReadOnlyList<Diagnostic> diagnostics)
    {
        var messages = new string[diagnostics.Count];
        for (var i = 0; i < messages.Length; i++)
            messages[i] = diagnostics[i].Message;
        return messages;
    }

    internal string Render(Vocabulary vocabulary) => string.Concat(parts.ConvertAll(part => part switch
    {
        RowIndex row => vocabulary.Row(row.Value),
        ColumnIndex column => vocabulary.Column(column.Value),
        Setting setting => vocabulary.Setting(setting),
        _ => (string)part,
    }));

    /// <summary>The same diagnostic about a row of a sample or a batch, with that row's index among all rows.</summary>
    internal Diagnostic WithRow(long row) =>
        new(Code, parts.ConvertAll(part => part is RowIndex ? new RowIndex(row) : part));
}
