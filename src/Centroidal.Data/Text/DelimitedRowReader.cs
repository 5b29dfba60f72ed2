using System.Runtime.CompilerServices;
using System.Text.Unicode;

namespace Centroidal.Data;

/// <summary>Reads the rows of delimited text. A plain number is cut and parsed in one step.</summary>
/// <remarks>
/// <para>
/// The parser is hand-made because a program usually reads its file once, and on that first reading it is twice as
/// fast as the Sep library (0.18.0). On 202 MB of 50 numeric columns, with two AMD EPYC cores, the best of three fresh
/// processes took 0.39 s here, detection included; Sep took 0.83 s with a reader on each half of the file, and 1.45 s
/// with its ParallelEnumerate. On later readings in one process the two are nearly level, at 0.29 s and 0.33 s. This
/// parser also splits at runs of spaces, where Sep splits at one character.
/// </para>
/// <para>
/// What runs for each row is optimised from its first call: left to the runtime's tiers, a file of 200 MB can take ten
/// times as long.
/// </para>
/// </remarks>
internal sealed class DelimitedRowReader(DelimitedTable table, TextPosition from, long endOffset) : RowReader(table)
{
    private readonly RecordReader records = new(table.Source, table.Dialect, from, endOffset);
    private readonly Dialect dialect = table.Dialect;
    private readonly Notation notation = table.Notation;
    private readonly int[] starts = new int[table.Width];

    public override string Text(int column) => dialect.Text(Raw(column));

    /// <summary>Text has no types, so a cell is a number if it is a plain one. A worksheet quotes its text.</summary>
    public override object? Cell(int column)
    {
        var text = Text(column);
        if (table.Format == DataFormat.Excel)
            return Raw(column) is [(byte)'"', ..] ? text : Workbook.Cell(text, Values[column]);
        return text.Trim().ToLowerInvariant() switch
        {
            "" => null,
            "true" => true,
            "false" => false,
            _ => table.IsNominal(column) || notation.Classify(dialect.Content(Raw(column)), out _) != CellKind.Number
                ? text
                : TypedCell.OfNumber(text, Values[column]),
        };
    }

    public override void Dispose() => records.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override bool ReadRow()
    {
        while (records.Next())
        {
            var record = records.Record;
            if (dialect.IsBlank(record) || (dialect.StartsComment(record) && IsComment(record)))
            {
                table.Cancellation.ThrowIfCancellationRequested();
                continue;
            }
            Line = records.Line;
            var misfit = ReadCells(record);
            // A line of notes has the wrong number of cells, or no numbers.
            if ((misfit || SpecialCount == Values.Length) && Values.Length > 1 && IsFooter())
                return false;
            if (misfit)
                throw Ragged(record);
            if (SpecialCount > 0 && !Utf8.IsValid(record))
                table.HasLegacyText = true;
            return true;
        }
        return false;
    }

    private ReadOnlySpan<byte> Raw(int column) =>
        records.Record[starts[column]..dialect.CellEnd(records.Record, starts[column])];

    private bool IsFooter()
    {
        if (table.Source.Length - records.Offset > Footer.MostBytes || records.Offset <= table.FooterStart)
            return false;
        // Only the first line of the notes is reported, should another part of the file begin among them.
        if (from.Offset <= table.FooterStart)
        {
            table.FooterNote = new(DiagnosticCode.Skipped,
                $"{table.Name}: everything from {table.Place(Line)} on ({Wording.Quote(Text(0))}) was skipped as " +
                $"notes below the table. If it is data, complete it.");
        }
        return true;
    }

    private bool IsComment(ReadOnlySpan<byte> record) =>
        table.Layout.IsComment(new SampleRow(record, dialect, from, from, table.Name));

    /// <returns>Whether the row has too few cells or too many.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadCells(ReadOnlySpan<byte> record)
    {
        var (values, starts, separator, quote) = (Values, this.starts, dialect.Separator, dialect.Quote);
        // Where the separator is also the decimal mark, only a quoted cell can hold a fraction. A worksheet's
        // true numbers are not quoted, and have points.
        var quotedMark = (byte)notation.DecimalMark;
        var mark = dialect.CountsRecords ? (byte)'.' : quotedMark == separator ? (byte)'\n' : quotedMark;
        int at = 0, column = 0;
        for (; column < values.Length && at <= record.Length; column++)
        {
            if (separator == Dialect.Spaces && (at = dialect.SkipPadding(record, at)) == record.Length)
                break;
            starts[column] = at;
            var first = at < record.Length && record[at] == ' ' ? at + 1 : at;
            var quoted = first < record.Length && record[first] == quote;
            first += quoted ? 1 : 0;
            var end = FastDoubleParser.Read(record, first, quoted ? quotedMark : mark, out values[column]);
            if (quoted)
                end = end >= 0 && end < record.Length && record[end] == quote ? end + 1 : -1;
            if (end < 0 || (end < record.Length && !dialect.Separates(record[end])))
                end = ReadOtherCell(record, at, column);
            at = end + 1;
        }
        return (column < values.Length || at < record.Length) && !ReadShortEnd(record, at, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadOtherCell(ReadOnlySpan<byte> record, int start, int column)
    {
        var end = dialect.CellEnd(record, start);
        var cell = dialect.Content(record[start..end]);
        var notation = dialect.CountsRecords && cell.Length == end - start ? Notation.Undecided : this.notation;
        if (Notation.IsPlainlyText(cell))
            Set(column, CellKind.Text);
        else
            Set(column, notation.Classify(cell, out var value), value);
        return end;
    }

    private ClusteringException Ragged(ReadOnlySpan<byte> record)
    {
        var cells = new SampleRow(record, dialect, from, from, table.Name).Count;
        var remedy = cells < table.Width
            ? (Sentence)$"Complete or remove the row, and check that the file is not truncated."
            : $"Put quotes around cells that hold the separator, or set {ReadSettings.Separator} or " +
                $"{ReadSettings.DecimalMark}.";
        var quotes = record.Contains(dialect.Quote)
            ? (Sentence)$" If its quotes are part of the cells, use {ReadSettings.Quote.To("none")}."
            : $"";
        return new ClusteringException(DiagnosticCode.ShapeMismatch,
            $"{table.Name}, {table.Place(Line)}: the row has {Wording.Count(cells, "cell")}, but the table has " +
            $"{Wording.Count(table.Width, "column")}. {remedy}{quotes}");
    }

    /// <summary>Fills in the empty cells that a row may leave off, and returns whether its length is right.</summary>
    private bool ReadShortEnd(ReadOnlySpan<byte> record, int at, int column)
    {
        if (column < table.Layout.RequiredWidth || (at < record.Length && !dialect.IsBlank(record[at..])))
            return false;
        for (; column < Values.Length; column++)
        {
            starts[column] = record.Length;
            Set(column, CellKind.Missing);
        }
        return true;
    }
}
