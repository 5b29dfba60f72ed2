namespace Centroidal.Plots;

/// <summary>
/// What a <see cref="Report"/> tells beyond the fit itself. All text is shown as it stands, never as markup.
/// </summary>
public sealed record ReportOptions
{
    /// <summary>What was clustered, such as a file's name, for the title.</summary>
    public string? Source { get; init; }

    /// <summary>Sentences on how it was read: its format, rows that were dropped, cells that were filled.</summary>
    public IReadOnlyList<string> Reading { get; init; } = [];

    /// <summary>The columns that were not clustered, each with the reason, such as "text".</summary>
    public IReadOnlyList<(string Column, string Reason)> SetAside { get; init; } = [];

    /// <summary>Warnings to show before the fit's own, such as guesses made in reading.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The columns' names. By default the pipeline's, or else their numbers.</summary>
    public IReadOnlyList<string>? ColumnNames { get; init; }

    /// <summary>Names a row, given its index, such as by its id or its line. By default rows count from 1.</summary>
    public Func<int, string>? RowName { get; init; }

    /// <summary>Each row's true label, which adds marker shapes, scores and a table of labels by cluster.</summary>
    public IReadOnlyList<string>? Truth { get; init; }

    /// <summary>
    /// Columns that explain the clusters, as for <see cref="ClusterDescriptions"/>. Categorical columns that were
    /// clustered always do.
    /// </summary>
    public IReadOnlyList<TextColumn> Describe { get; init; } = [];

    /// <summary>The search that chose the number of clusters, if one did.</summary>
    public ChooseKResult? Choice { get; init; }

    /// <summary>The command that repeats the fit.</summary>
    public string? Command { get; init; }

    /// <summary>
    /// Above this many rows, 10,000 by default, the silhouette is sampled and the report says so. Null scores all.
    /// </summary>
    public int? SampleSize { get; init; } = 10_000;

    /// <summary>How the scores treat rows labelled -1. By default they count as a cluster.</summary>
    public NoiseRule Noise { get; init; }

    /// <summary>Chooses the sample.</summary>
    public int Seed { get; init; }

    /// <summary>Words the fit's notes. The command supplies its own, so that its reports name flags.</summary>
    internal Vocabulary Vocabulary { get; init; } = Vocabulary.Library;

    /// <summary>These options with more notes after their <see cref="Warnings"/>.</summary>
    internal ReportOptions WithNotes(IEnumerable<Diagnostic> notes) =>
        this with { Warnings = [.. Warnings, .. notes.Select(note => note.Render(Vocabulary))] };
}
