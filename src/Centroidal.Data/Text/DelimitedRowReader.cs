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
internal sealed class DelimitedRowReader(DelimitedTable table, TextPosition from, long endOffset)
    : RowReader(table.Width)
{
    private readonly RecordReader records = new(table.Source, table.Dialect, from, endOffset);
    private readonly Dialect dialect = table.Dialect;
    private readonly Notation notation = table.Notation;
    private readonly int[] starts = new int[table.Width];

    public override string Text(int column)
    {
        var record = records.Record;
        return Dialect.Text(record[starts[column]..dialect.CellEnd(record, starts[column])]);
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
            ReadCells(record);
            if (SpecialCount > 0 && !Utf8.IsValid(record))
                table.HasLegacyText = true;
            return true;
        }
        return false;
    }

    private bool IsComment(ReadOnlySpan<byte> record) =>
        table.Layout.IsComment(new SampleRow(record, dialect, from, from, table.Name));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadCells(ReadOnlySpan<byte> record)
    {
        var (values, starts, separator) = (Values, this.starts, dialect.Separator);
        // Where the separator is also the decimal mark, only a quoted cell can hold a fraction.
        var quotedMark = (byte)notation.DecimalMark;
        var mark = quotedMark == separator ? (byte)'\n' : quotedMark;
        int at = 0, column = 0;
        for (; column < values.Length && at <= record.Length; column++)
        {
            if (separator == Dialect.Spaces && (at = dialect.SkipPadding(record, at)) == record.Length)
                break;
            starts[column] = at;
            var first = at < record.Length && record[at] == ' ' ? at + 1 : at;
            var quoted = first < record.Length && record[first] == '"';
            first += quoted ? 1 : 0;
            var end = FastDoubleParser.Read(record, first, quoted ? quotedMark : mark, out values[column]);
            if (quoted)
                end = end >= 0 && end < record.Length && record[end] == '"' ? end + 1 : -1;
            if (end < 0 || (end < record.Length && !dialect.Separates(record[end])))
                end = ReadOtherCell(record, at, column);
            at = end + 1;
        }
        if (column < values.Length || at < record.Length)
            ReadRaggedEnd(record, at, column);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadOtherCell(ReadOnlySpan<byte> record, int start, int column)
    {
        var end = dialect.CellEnd(record, start);
        var cell = Dialect.Content(record[start..end]);
        if (Notation.IsPlainlyText(cell))
            Set(column, CellKind.Text);
        else
            Set(column, notation.Classify(cell, out var value), value);
        return end;
    }

    private void ReadRaggedEnd(ReadOnlySpan<byte> record, int at, int column)
    {
        if (column < table.Layout.RequiredWidth || (at < record.Length && !dialect.IsBlank(record[at..])))
        {
            var cells = new SampleRow(record, dialect, from, from, table.Name).Count;
            var remedy = cells < table.Width
                ? (Sentence)$"Complete or remove the row, and check that the file is not truncated."
                : $"Put quotes around cells that hold the separator, or set {ReadSettings.Separator} or " +
                    $"{ReadSettings.DecimalMark}.";
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"{table.Name}, {table.Place(Line)}: the row has {Wording.Count(cells, "cell")}, but the table has " +
                $"{Wording.Count(table.Width, "column")}. {remedy}");
        }
        for (; column < Values.Length; column++)
        {
            starts[column] = record.Length;
            Set(column, CellKind.Missing);
        }
    }
}
