using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>How many cells of each kind each column has, with the first of each kind that is not a number.</summary>
internal sealed class ColumnProfile(int width)
{
    private const int KindCount = (int)CellKind.Yen + 1;

    private const int MostSummaries = 16;

    private readonly Cells?[]?[] columns = new Cells?[]?[width];

    /// <summary>By column, the last few cells of the kind <see cref="CellKind.Total"/>, in order.</summary>
    private readonly List<Cells>?[] summaries = new List<Cells>?[width];

    public long Rows { get; private set; }

    public long LastLine { get; private set; }

    public Cells? this[int column, CellKind kind] => columns[column]?[(int)kind];

    public bool IsAllNumbers(int column) => columns[column] is null;

    public long Count(int column, CellKind kind) => this[column, kind]?.Count ?? 0;

    /// <summary>The cells that are words. A closing row's "Total" says nothing about its column.</summary>
    public long Words(int column) =>
        Count(column, CellKind.Text) + Count(column, CellKind.Total) - ClosingSummaries(column).Count;

    /// <summary>The cells that are numbers in some notation.</summary>
    public long Numbers(int column) =>
        Rows - Count(column, CellKind.Missing) - Count(column, CellKind.Text) - Count(column, CellKind.Total);

    /// <summary>
    /// The words such as "Total" and "Average" that this column has on the table's last lines. There are none if the
    /// word is also a value further up, as a rating of "average" is, or if it is a lone "Max", which may be a name.
    /// </summary>
    public List<Cells> ClosingSummaries(int column)
    {
        if (summaries[column] is not { } last)
            return [];
        var count = 0;
        while (count < last.Count && last[^(count + 1)].Line == LastLine - count)
            count++;
        var closing = last[^count..];
        return Rows <= 2 * count || closing is [{ Text: "Max" or "Min" }]
            || closing.Exists(cell => last.Find(other => other.Text == cell.Text) != cell)
                ? []
                : closing;
    }

    /// <summary>Rows must come in the file's order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(RowReader row)
    {
        Rows++;
        LastLine = row.Line;
        for (var index = 0; index < row.SpecialCount; index++)
        {
            var column = row.SpecialColumn(index);
            var kinds = columns[column] ??= new Cells?[KindCount];
            (kinds[(int)row.SpecialKind(index)] ??= new Cells(row.Line, row.Example(column))).Count++;
            if (row.SpecialKind(index) == CellKind.Total)
                Remember(column, new Cells(row.Line, row.Example(column)));
        }
    }

    public void Add(ColumnProfile other)
    {
        Rows += other.Rows;
        LastLine = Math.Max(LastLine, other.LastLine);
        for (var column = 0; column < width; column++)
        {
            foreach (var cell in other.summaries[column] ?? [])
                Remember(column, cell);
            for (var kind = 0; other.columns[column] is { } theirs && kind < KindCount; kind++)
            {
                if (theirs[kind] is not { } added)
                    continue;
                ref var own = ref (columns[column] ??= new Cells?[KindCount])[kind];
                var first = own is null || added.Line < own.Line ? added : own;
                own = new Cells(first.Line, first.Text) { Count = added.Count + (own?.Count ?? 0) };
            }
        }
    }

    private void Remember(int column, Cells summary)
    {
        var last = summaries[column] ??= [];
        last.Insert(last.FindLastIndex(earlier => earlier.Line < summary.Line) + 1, summary);
        if (last.Count > MostSummaries)
            last.RemoveAt(0);
    }

    /// <summary>The cells of one kind in one column, and the first of them.</summary>
    internal sealed class Cells(long line, string text)
    {
        public long Line => line;

        public string Text => text;

        public long Count { get; set; }
    }
}
