namespace Centroidal.Data;

/// <summary>A file seen as rows of cells, whatever its format. It can be read again and holds nothing open.</summary>
internal abstract class Table
{
    protected Table(Source source, DataFormat format, string description)
    {
        Source = source;
        Format = format;
        Detected = source.Wrapping is { } wrapping ? [description, wrapping] : [description];
    }

    public Source Source { get; }

    public string Name => Source.Name;

    public DataFormat Format { get; }

    public List<string> Detected { get; }

    public int Width { get; protected init; }

    /// <summary>The headings as the file has them, one per column, or null.</summary>
    public string[]? Header { get; protected init; }

    /// <summary>The columns that a vector was spread over. They are then the features.</summary>
    public Range? Vector { get; private set; }

    public string? VectorName { get; private set; }

    /// <summary>The table as the file has it, where this one is a view of that.</summary>
    public virtual Table Original => this;

    /// <summary>What readers apply to each row. It is set once, before the table is loaded or streamed.</summary>
    public CellRules? Rules { get; set; }

    /// <summary>By column, the cells of text among the first rows; null where there are none.</summary>
    public List<string>?[] FirstTexts => field ??= SampleTexts();

    /// <summary>Whether places in the file are lines of text, and not rows of a sheet or an array.</summary>
    public virtual bool HasLines => Format == DataFormat.Csv;

    public ColumnNames Columns => field ??= new ColumnNames(Name, Header, Width)
    {
        Vector = (VectorName, Vector),
        InFile = Original == this ? null : Original.Columns,
    };

    /// <summary>Guesses to check. Complete only once the rows have been read.</summary>
    public virtual IEnumerable<Diagnostic> Warnings => [];

    /// <summary>Whether float32 holds every value that the column's type can.</summary>
    public virtual bool IsSingle(int column) => false;

    /// <summary>Whether the file says that the column holds categories, even if they look like numbers.</summary>
    public virtual bool IsNominal(int column) => false;

    public abstract RowReader OpenRows();

    /// <summary>Consecutive parts that can be read side by side, cut the same way on any number of threads.</summary>
    public abstract IReadOnlyList<TablePart> Split(FitContext context);

    public string Place(long line) => HasLines ? $"line {line}" : $"row {line}";

    /// <summary>An error about one cell, whose message is the cell's place and then the fault.</summary>
    public ClusteringException CellError(long line, int column, Diagnostic fault) =>
        new(fault.Code, $"{Name}, {Place(line)}, {Columns.Describe(column)}: {fault}");

    /// <summary>Records where a vector lies. It must be called before <see cref="Columns"/> is first used.</summary>
    protected void SetVector(string name, int first, int length)
    {
        (VectorName, Vector) = (name, first..(first + length));
        Detected.Add($"vectors in {Wording.Quote(name)}");
    }

    private List<string>?[] SampleTexts()
    {
        var texts = new List<string>?[Width];
        using var reader = OpenRows();
        for (var rows = Math.Clamp(20_000 / Width, 4, 100); rows > 0 && reader.Next(); rows--)
        {
            for (var i = 0; i < reader.SpecialCount; i++)
            {
                if (reader.SpecialKind(i) == CellKind.Text && reader.Example(reader.SpecialColumn(i)) is [_, ..] text)
                    (texts[reader.SpecialColumn(i)] ??= []).Add(text);
            }
        }
        return texts;
    }
}

/// <param name="Capacity">No fewer than the rows that the part holds.</param>
/// <param name="Open">Starts reading them.</param>
internal sealed record TablePart(long Capacity, Func<RowReader> Open);
