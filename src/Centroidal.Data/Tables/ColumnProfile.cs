using System.Runtime.CompilerServices;

namespace Centroidal.Data;

/// <summary>How many cells of each kind each column has, with the first of each kind that is not a number.</summary>
internal sealed class ColumnProfile(int width)
{
    private const int KindCount = (int)CellKind.Yen + 1;

    private readonly Cells?[]?[] columns = new Cells?[]?[width];

    public long Rows { get; private set; }

    public long LastLine { get; private set; }

    public Cells? this[int column, CellKind kind] => columns[column]?[(int)kind];

    public bool IsAllNumbers(int column) => columns[column] is null;

    public long Count(int column, CellKind kind) => this[column, kind]?.Count ?? 0;

    /// <summary>The cells that are words. A closing row's "Total" says nothing about its column.</summary>
    public long Words(int column) =>
        Count(column, CellKind.Text) + (EndsInTotal(column) ? 0 : Count(column, CellKind.Total));

    /// <summary>The cells that are numbers in some notation.</summary>
    public long Numbers(int column) =>
        Rows - Count(column, CellKind.Missing) - Count(column, CellKind.Text) - Count(column, CellKind.Total);

    /// <summary>Whether the last row, and no other, has a word such as "Total" in this column.</summary>
    public bool EndsInTotal(int column) => Rows > 2 && this[column, CellKind.Total]?.Line == LastLine;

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
        }
    }

    public void Add(ColumnProfile other)
    {
        Rows += other.Rows;
        LastLine = Math.Max(LastLine, other.LastLine);
        for (var column = 0; column < width; column++)
        {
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

    /// <summary>The cells of one kind in one column, and the first of them.</summary>
    internal sealed class Cells(long line, string text)
    {
        public long Line => line;

        public string Text => text;

        public long Count { get; set; }
    }
}
