namespace Centroidal.Data;

/// <summary>A file seen as rows of cells, whatever its format. It can be read again and holds nothing open.</summary>
internal abstract class Table
{
    protected Table(Source source, DataFormat format, string description)
    {
        Source = source;
        Format = format;
        Detected = source.IsGzip ? [description, "gzip"] : [description];
    }

    public Source Source { get; }

    public string Name => Source.Name;

    public DataFormat Format { get; }

    public List<string> Detected { get; }

    public int Width { get; protected init; }

    /// <summary>The headings as the file has them, one per column, or null.</summary>
    public string[]? Header { get; protected init; }

    /// <summary>The columns that a vector was spread over. They are then the features.</summary>
    public Range? Vector { get; protected init; }

    /// <summary>Whether places in the file are lines of text, and not rows of a sheet or an array.</summary>
    public bool HasLines => Format is DataFormat.Csv or DataFormat.Jsonl;

    public ColumnNames Columns => field ??= new ColumnNames(Name, Header, Width);

    /// <summary>Guesses to check. Complete only once the rows have been read.</summary>
    public virtual IEnumerable<Diagnostic> Warnings => [];

    /// <summary>Whether float32 holds every value that the column's type can.</summary>
    public virtual bool IsSingle(int column) => false;

    public abstract RowReader OpenRows();

    /// <summary>Consecutive parts that can be read side by side, cut the same way on any number of threads.</summary>
    public abstract IReadOnlyList<TablePart> Split(FitContext context);

    public string Place(long line) => HasLines ? $"line {line}" : $"row {line}";

    /// <summary>An error about one cell, whose message is the cell's place and then the fault.</summary>
    public ClusteringException CellError(long line, int column, Diagnostic fault) =>
        new(fault.Code, $"{Name}, {Place(line)}, {Columns.Describe(column)}: {fault}");
}

/// <param name="Capacity">No fewer than the rows that the part holds.</param>
/// <param name="Open">Starts reading them.</param>
internal sealed record TablePart(long Capacity, Func<RowReader> Open);
