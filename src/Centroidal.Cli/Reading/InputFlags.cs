using Centroidal.Data;

namespace Centroidal.Cli;

/// <summary>The flags that say how to read the data, and which of its columns do what.</summary>
internal static class InputFlags
{
    public const string About = "DATA is a table (CSV, TSV, Excel, Parquet, JSON, ARFF) or a file of vectors (.npy, " +
        ".npz, .safetensors, .fvecs, .fbin, IDX), gzipped, zipped or not; - is standard input. Text, date and id " +
        "columns are set aside.";

    public static readonly Flag Columns = new("--columns", "A,B",
        "Use only these columns. A column is a name or a number from 1; 2..7 is a range.")
    { Repeats = true };

    public static readonly Flag Ignore = new("--ignore", "A,B", "Leave these columns out.") { Repeats = true };

    public static readonly Flag Truth = new("--truth", "COLUMN|FILE",
        "Each row's true class, to score the clusters against. It is not clustered.")
    { Reads = Reads.Labels };

    public static readonly Flag Weights = new("--weights", "COLUMN|FILE", "How many rows each row counts as.")
    { Reads = Reads.Numbers };

    public static readonly Flag Missing = new("--missing", "error|drop|mean",
        "At an empty cell: stop (default), leave its row out, or use its column's mean.");

    public static readonly Flag MissingValues = new("--missing-values", "A,B",
        "More marks or codes that mean a missing cell, such as unknown or -999.")
    { Repeats = true };

    public static readonly Flag Format = new("--format",
        "csv|excel|parquet|jsonl|npy|idx|fvecs|fbin|safetensors|scipy|mtx|libsvm", "The kind of file.");
    public static readonly Flag Header = new("--header", "yes|no", "Whether the first row names the columns.");
    public static readonly Flag Separator = new("--separator", "CHAR",
        "What lies between cells, such as ';', tab or space.");
    public static readonly Flag Quote = new("--quote", "CHAR", "What surrounds cells that hold a separator, or none.");
    public static readonly Flag DecimalMark = new("--decimal", "CHAR", "The decimal mark: point or comma.");
    public static readonly Flag Grouping = new("--grouping", "CHAR", "The mark between thousands, or none.");
    public static readonly Flag Encoding = new("--encoding", "NAME", "Such as utf-16, windows-1252 or shift_jis.");
    public static readonly Flag SkipLines = new("--skip-lines", "N",
        "The number of lines above the table and its header.");
    public static readonly Flag Comment = new("--comment", "TEXT", "What comment lines begin with, or none.");
    public static readonly Flag Sheet = new("--sheet", "NAME", "The sheet of a workbook, by name or number from 1.");
    public static readonly Flag Field = new("--field", "NAME",
        "The field or column that holds vectors, or the array or file in an archive.");

    public static FlagGroup Choice { get; } = new("Input", [Columns, Ignore, Truth, Weights, Missing, MissingValues]);

    public static FlagGroup Layout { get; } = new("File layout (detected unless given)",
        [Format, Header, Separator, Quote, DecimalMark, Grouping, Encoding, SkipLines, Comment, Sheet, Field]);

    public static ReadOptions Options(Session session)
    {
        var arguments = session.Arguments;
        return Categorical.Reading(arguments, new ReadOptions
        {
            Columns = arguments.List(Columns),
            Ignore = arguments.List(Ignore) ?? [],
            TextColumns = RoleColumns(arguments, Reads.Labels),
            NumberColumns = RoleColumns(arguments, Reads.Numbers),
            Missing = arguments.Choice<MissingCells>(Missing) ?? MissingCells.Error,
            MissingValues = arguments.List(MissingValues) ?? [],
            Format = arguments.Choice<DataFormat>(Format),
            Header = arguments.Choice(Header) is { } header ? header == "yes" : null,
            Separator = Mark(arguments, Separator) switch
            {
                null => null,
                [var mark] => mark,
                _ => throw arguments.Wrong(Separator, "one character, or comma, semicolon, tab or space"),
            },
            Quote = Mark(arguments, Quote),
            DecimalMark = Mark(arguments, DecimalMark) switch
            {
                null => null,
                ['.' or ','] mark => mark[0],
                _ => throw arguments.Wrong(DecimalMark, "point or comma"),
            },
            Grouping = Mark(arguments, Grouping),
            Encoding = arguments.Text(Encoding),
            SkipLines = arguments.Integer(SkipLines, 0),
            Comment = Mark(arguments, Comment),
            Sheet = arguments.Text(Sheet),
            Field = arguments.Text(Field),
            HoldsDistances = string.Equals(
                arguments.Text(MethodFlags.Metric), $"{Metric.Precomputed}", StringComparison.OrdinalIgnoreCase),
            Threads = session.Threads,
        });
    }

    /// <summary>
    /// Whether a value that may be either is a file: one that exists, or is named like one. Else it is a column.
    /// </summary>
    public static bool NamesFile(string value) => !Arguments.TryInteger(value, out _) && (File.Exists(value)
        || Path.GetExtension(value).ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".npy" or ".gz"
            or ".xlsx" or ".parquet" or ".npz" or ".jsonl");

    private static List<string> RoleColumns(Arguments arguments, Reads role)
    {
        var columns = new List<string>();
        foreach (var flag in arguments.Given)
        {
            if (flag.Reads == role && arguments.Text(flag) is { } value && !NamesFile(value))
                columns.Add(value);
        }
        return columns;
    }

    // Shells make some marks hard to type, so they have names too.
    private static string? Mark(Arguments arguments, Flag flag) => arguments.Text(flag) switch
    {
        "none" => "",
        "comma" => ",",
        "point" or "dot" => ".",
        "semicolon" => ";",
        "tab" or "\\t" => "\t",
        "space" => " ",
        var text => text,
    };
}
