namespace Centroidal.Data;

/// <summary>
/// How to read a file. Whatever is left null is detected. A column is given by its name or its number from 1;
/// <see cref="Columns"/> and <see cref="Ignore"/> also take ranges such as <c>2..7</c>.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The kind of file. Gzip and zip are recognised whatever this says.</summary>
    public DataFormat? Format { get; init; }

    /// <summary>The feature columns, in order. When null, every numeric column that is not an id or a date.</summary>
    /// <remarks>
    /// The text of a listed column is read as numbers: amounts in one unit such as "12 kg", and yes or no as 1 or 0.
    /// </remarks>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>Columns that are not features.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns, such as true labels, to keep for <see cref="Dataset.GetText"/> and not as features.</summary>
    /// <remarks>
    /// With <c>set</c> among them, an array of sets x rows x features is read set after set, and that column numbers
    /// each row's set from 0, as keys for <see cref="Batch.FitGroups"/>.
    /// </remarks>
    public IReadOnlyList<string> TextColumns { get; init; } = [];

    /// <summary>
    /// Columns to keep as <see cref="Dataset.Categories"/>, to cluster on beside the numbers. With these, a table
    /// needs no numeric column. <see cref="Missing"/> applies to their empty cells.
    /// </summary>
    public IReadOnlyList<string> CategoryColumns { get; init; } = [];

    /// <summary>
    /// Whether to add to <see cref="CategoryColumns"/> each column of text with from 2 to 100 values that repeat.
    /// </summary>
    public bool FindCategories { get; init; }

    /// <summary>Columns, such as weights, to keep for <see cref="Dataset.GetNumbers"/> and not as features.</summary>
    public IReadOnlyList<string> NumberColumns { get; init; } = [];

    /// <summary>
    /// The names of the features that a model was fitted on. A file with a header must have them all, in any order,
    /// and its other columns are set aside. A file without one must have as many features. <see cref="Columns"/>
    /// chooses them in a file that names them differently; any that it lists under one of these names takes that
    /// name's place, and the others fill the remaining places in turn.
    /// </summary>
    public IReadOnlyList<string>? ModelColumns { get; init; }

    /// <summary>The number of features that a model takes, which is known even if their names are not.</summary>
    internal int? ModelWidth { get; init; }

    /// <summary>What to do about an empty, NA or NaN cell in a feature.</summary>
    public MissingCells Missing { get; init; }

    /// <summary>More marks or codes that mean a missing cell, such as <c>unknown</c> or <c>-999</c>.</summary>
    public IReadOnlyList<string> MissingValues { get; init; } = [];

    /// <summary>
    /// One value per feature for <see cref="MissingCells.Mean"/> to use instead of this file's means, such as the
    /// training data's <see cref="Dataset.ComputeMeans"/>.
    /// </summary>
    public IReadOnlyList<double>? FillValues { get; init; }

    /// <summary>Whether the table's first row holds column names.</summary>
    public bool? Header { get; init; }

    /// <summary>The ASCII character between cells. A space stands for any run of spaces and tabs.</summary>
    public char? Separator { get; init; }

    /// <summary>The character that surrounds cells which hold separators; empty if cells are not quoted.</summary>
    public string? Quote { get; init; }

    /// <summary>A point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// The mark between groups of digits: a comma, point, apostrophe, underscore or space; empty for none.
    /// </summary>
    public string? Grouping { get; init; }

    /// <summary>The name of a text encoding, such as <c>utf-16</c>, <c>windows-1251</c> or <c>shift_jis</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook, by name or number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The number of lines above the table and its header.</summary>
    public int? SkipLines { get; init; }

    /// <summary>What comment lines begin with; empty for none.</summary>
    public string? Comment { get; init; }

    /// <summary>
    /// What to read where a file holds several: the field or column with the vectors, an array of an .npz file, a
    /// tensor of a .safetensors file, or a file within a zip archive.
    /// </summary>
    public string? Field { get; init; }

    /// <summary>Whether to read Parquet as on a platform where Arrow's native library does not load.</summary>
    internal bool AvoidNativeCode { get; init; }

    /// <summary>
    /// Whether the table is known to hold distances between its rows, so that advice to drop, fill or leave out part of
    /// it would be wrong.
    /// </summary>
    internal bool HoldsDistances { get; init; }

    /// <summary>The most threads to use; 0 means one per processor.</summary>
    public int Threads { get; init; }
}
