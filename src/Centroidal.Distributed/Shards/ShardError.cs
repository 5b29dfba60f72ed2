namespace Centroidal.Distributed;

/// <summary>A worker's <see cref="Diagnostic"/> on its way to the client, with its code and facts intact.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-error")]
internal sealed record ShardError(int Code, ShardErrorPart[] Parts)
{
    public static ShardError From(Diagnostic error) => new((int)error.Code, [.. error.Parts.Select(part => part switch
    {
        RowIndex row => new ShardErrorPart(Row: row.Value),
        ColumnIndex column => new ShardErrorPart(Column: column.Value),
        Setting setting => new ShardErrorPart(setting.Value, Setting: setting.Name),
        _ => new ShardErrorPart(part.ToString()),
    })]);

    public Diagnostic ToDiagnostic()
    {
        var sentence = new Sentence(0, Parts.Length);
        foreach (var part in Parts)
        {
            sentence.AppendFormatted(part switch
            {
                { Row: { } row } => new RowIndex(row),
                { Column: { } column } => new ColumnIndex(column),
                { Setting: { } name } => new Setting(name, part.Text),
                _ => part.Text,
            });
        }
        return new Diagnostic((DiagnosticCode)Code, sentence);
    }
}

/// <summary>Fixed text, a row, a column, or a setting with its advised value as the text.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-error-part")]
internal sealed record ShardErrorPart(
    string? Text = null, long? Row = null, int? Column = null, string? Setting = null);
