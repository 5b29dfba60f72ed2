namespace Centroidal.Data;

/// <summary>One of the first records of a text file, cut into cells, for detecting the dialect and layout.</summary>
internal sealed class SampleRow
{
    private readonly byte[] record;
    private readonly Dialect dialect;
    private readonly List<int> starts = [], ends = [];
    private readonly CellKind[] kinds;

    public SampleRow(ReadOnlySpan<byte> record, Dialect dialect, TextPosition start, TextPosition end, string file)
    {
        (this.record, this.dialect, Start, End) = (record.ToArray(), dialect, start, end);
        for (var at = 0; at <= record.Length; at = ends[^1] + 1)
        {
            if (dialect.Separator == Dialect.Spaces && (at = dialect.SkipPadding(record, at)) == record.Length)
                break;
            if (starts.Count == Limits.Columns)
                Limits.CheckColumns(Math.Max(record.Count(dialect.Separator), starts.Count) + 1, file);
            starts.Add(at);
            ends.Add(dialect.CellEnd(record, at));
        }
        kinds = new CellKind[Count];
        for (var column = 0; column < Count; column++)
        {
            var cell = this[column];
            kinds[column] = Notation.Point.Classify(cell, out _);
            if (dialect.Marks.Count > 0 && IsWord(column) && dialect.Marks.Contains(Text(column).Trim()))
                kinds[column] = CellKind.Missing;
            Filled = cell.IsEmpty ? Filled : column + 1;
            Numbers += IsNumber(column) ? 1 : 0;
            NumberBytes += IsNumber(column) ? cell.Length : 0;
            ListBytes += IsWord(column) && NumberList.IsLikely(cell) ? cell.Length : 0;
        }
    }

    public TextPosition Start { get; }

    public TextPosition End { get; }

    public ReadOnlySpan<byte> Record => record;

    public int Count => starts.Count;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Filled { get; }

    /// <summary>How many cells are numbers in some notation.</summary>
    public int Numbers { get; }

    public int NumberBytes { get; }

    /// <summary>The bytes of the cells that are lists of numbers.</summary>
    public int ListBytes { get; }

    /// <summary>A cell without quotes or padding; empty beyond the last.</summary>
    public ReadOnlySpan<byte> this[int column] => dialect.Content(Raw(column)).Trim(" \t"u8);

    public bool IsNumber(int column) => column < Count && Notation.IsNumber(kinds[column]);

    public bool IsQuoted(int column) => dialect.Content(Raw(column)).Length < Raw(column).Length;

    public bool IsWord(int column) => column < Count && kinds[column] is CellKind.Text or CellKind.Total;

    /// <summary>The cell's value if it is written in digits alone, else -1.</summary>
    public long Whole(int column) =>
        !this[column].ContainsAnyExceptInRange((byte)'0', (byte)'9') && this[column].Length < 16
        && FastDoubleParser.Read(this[column], 0, (byte)'.', out var value) > 0 ? (long)value : -1;

    /// <summary>Whether the cell is a whole number padded to a code's length, as 00501 is and 05 is not.</summary>
    public bool IsPadded(int column) => this[column] is [(byte)'0', _, _, _, ..] && Whole(column) > 0;

    /// <summary>The cell's value if it is a plain number with either decimal mark, else NaN.</summary>
    public double Value(int column) =>
        FastDoubleParser.Read(this[column], 0, this[column].Contains((byte)',') ? (byte)',' : (byte)'.', out var value)
            == this[column].Length ? value : double.NaN;

    public string Text(int column) => dialect.Text(Raw(column));

    private ReadOnlySpan<byte> Raw(int column) =>
        column < Count ? record.AsSpan(starts[column], ends[column] - starts[column]) : [];
}
