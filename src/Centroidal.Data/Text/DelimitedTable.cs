using System.Text.Unicode;

namespace Centroidal.Data;

/// <summary>Delimited text, or a worksheet that was turned into it.</summary>
internal sealed class DelimitedTable : Table
{
    private const int PartBytes = 2 << 20;

    private readonly List<Diagnostic> warnings = [];
    private long footerStart = -1;

    public DelimitedTable(Utf8Source text, ReadOptions options, FitContext context, string? worksheet = null)
        : base(text.Source, worksheet is null ? DataFormat.Csv : DataFormat.Excel, worksheet ?? "text")
    {
        Declared = worksheet is null && options.SkipLines is null ? ArffHeader.TryRead(text, options, context) : null;
        options = Declared?.Options ?? options;
        var sample = TextSample.Take(text, options, worksheet is not null, context);
        if (sample.Rows.Count == 0)
        {
            throw new ClusteringException(DiagnosticCode.NoRows,
                $"{Name} has no rows of data, only lines that are empty, comments or skipped. Check that it is the " +
                $"right file, and check {ReadSettings.Comment} and {ReadSettings.SkipLines}.");
        }
        Dialect = sample.Dialect with { Width = sample.Width };
        Cancellation = context.Cancellation;
        Layout = new TextLayout(sample, options, this, CountRows);
        (Width, Header) = (Layout.Width, Declared?.Names ?? Layout.Header);
        if (Header is not null && Header.Length != Width)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{Name} declares {Wording.Count(Header.Length, "attribute")}, but its rows have " +
                $"{Wording.Count(Width, "cell")}. Correct the one or the other.");
        }
        IsMarked = text.Start > 0 || text.Encoding is not null;
        warnings.AddRange(Layout.Warnings);
        Notation = NotationDetector.Detect(Layout.Body, Dialect.Separator, options, this, warnings);
        foreach (var row in sample.Rows)
            HasLegacyText |= !Utf8.IsValid(row.Record);
        Describe(text.Encoding);
    }

    public Dialect Dialect { get; }

    public TextLayout Layout { get; }

    public Notation Notation { get; }

    /// <summary>Whether the text had a byte-order mark, or was converted from another encoding.</summary>
    public bool IsMarked { get; }

    /// <summary>The columns of an ARFF file.</summary>
    public ArffHeader? Declared { get; }

    /// <summary>For a worksheet, by column, the format code that all its numbers share, if there is one.</summary>
    public string?[] NumberFormats { get; init; } = [];

    /// <summary>The note on the lines below the table, once a reader has met them.</summary>
    public Diagnostic? FooterNote { get; set; }

    /// <summary>Whether some cell was not UTF-8. Readers set this as they meet one.</summary>
    public bool HasLegacyText { get; set; }

    /// <summary>Stops a reader that is passing a long run of empty lines.</summary>
    public CancellationToken Cancellation { get; }

    public override IEnumerable<Diagnostic> Warnings
    {
        get
        {
            var all = new List<Diagnostic>(warnings);
            if (FooterNote is not null)
                all.Add(FooterNote);
            if (HasLegacyText)
            {
                all.Add(new(DiagnosticCode.Guessed,
                    $"{Name} is not UTF-8, so its text was read as Windows-1252. If letters look wrong, set " +
                    $"{ReadSettings.Encoding}."));
            }
            return all;
        }
    }

    /// <summary>The offset of the notes below the table. It is sought only once a line without data is met.</summary>
    public long FooterStart => footerStart >= 0 ? footerStart : footerStart = Footer.Start(this);

    public override bool IsNominal(int column) => Declared?.IsNominal[column] ?? false;

    public void Warn(Diagnostic warning) => warnings.Add(warning);

    public override RowReader OpenRows() => new DelimitedRowReader(this, Layout.Start, Source.Length);

    public override IReadOnlyList<TablePart> Split(FitContext context)
    {
        if (!Source.CanSeek)
            return new[] { Part(Layout.Start, Source.Length, Source.LineEnds + 1) };
        var parts = new List<TablePart>();
        var start = Layout.Start;
        using var reader = new RecordReader(Source, Dialect, start, Source.Length);
        while (reader.Skip())
        {
            if (reader.Offset - start.Offset < PartBytes && reader.Offset < Source.Length)
                continue;
            context.Cancellation.ThrowIfCancellationRequested();
            var end = reader.Position;
            parts.Add(Part(start, end.Offset, end.Line - start.Line));
            start = end;
        }
        return parts;
    }

    /// <summary>
    /// A range of the file with a bound on its rows: no more than its lines, nor than its bytes allow at one byte a
    /// cell. The second bound keeps empty lines from reserving memory.
    /// </summary>
    private TablePart Part(TextPosition start, long end, long lines) => new(
        Math.Min(lines, ((end - start.Offset) / Math.Max(Layout.RequiredWidth, 2)) + 1),
        () => new DelimitedRowReader(this, start, end));

    private long CountRows(TextPosition start)
    {
        using var reader = new RecordReader(Source, Dialect, start, Source.Length);
        long count = 0;
        while (reader.Next())
        {
            Cancellation.ThrowIfCancellationRequested();
            count += Dialect.IsBlank(reader.Record) || Dialect.StartsComment(reader.Record) ? 0 : 1;
        }
        return count;
    }

    private void Describe(string? encoding)
    {
        if (Format == DataFormat.Csv)
        {
            Detected[0] = (char)Dialect.Separator switch
            {
                _ when Declared is not null => "ARFF",
                ',' => "CSV",
                ';' => "CSV with semicolons",
                '\t' => "tab-separated text",
                ' ' => "space-separated text",
                '\n' => "one value a line",
                var other => $"text separated by {Wording.Quote(other.ToString())}",
            };
        }
        if (encoding is not null)
            Detected.Add(encoding);
        if (Notation.DecimalMark == ',')
            Detected.Add("decimal commas");
        Detected.Add(Header is null ? "no header" : "header");
        if (Layout.TitleLines > 0)
            Detected.Add($"{Wording.Count(Layout.TitleLines, "title line")} skipped");
    }
}
