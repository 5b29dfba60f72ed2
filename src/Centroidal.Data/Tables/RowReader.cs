using System.Runtime.CompilerServices;

namespace Centroidal.Data;

internal enum CellKind : byte
{
    Number,
    Missing,
    Text,

    /// <summary>A word such as "Total", which may index a closing row.</summary>
    Total,
    Infinite,

    /// <summary>A number, but with another decimal index or grouping than the file's.</summary>
    OtherNotation,

    // Numbers that carried a sign of their unit.
    Percent,
    Dollars,
    Euros,
    Pounds,
    Yen,
}

/// <summary>A cursor over the input rows of a table.</summary>
internal abstract class RowReader(int width) : IDisposable
{
    private readonly int[] specialColumns = new int[width];
    private readonly CellKind[] specialKinds = new CellKind[width];

    /// <summary>The current row, with NaN for each cell that is not a finite number.</summary>
    public double[] Values { get; } = new double[width];

    /// <summary>The line or row of the file, from 1, on which the current row starts.</summary>
    public long Line { get; protected set; }

    /// <summary>
    /// How many cells of the current row are special, which means any <see cref="CellKind"/> but a plain number. Only
    /// those are listed, so a row of numbers costs no bookkeeping.
    /// </summary>
    public int SpecialCount { get; private set; }

    public int SpecialColumn(int index) => specialColumns[index];

    public CellKind SpecialKind(int index) => specialKinds[index];

    public bool Next()
    {
        SpecialCount = 0;
        return ReadRow();
    }

    /// <summary>A cell of the current row as the file has it, without its quotes.</summary>
    public abstract string Text(int column);

    /// <summary>A cell for a message. It may be empty for a column that no option or rule can make use of.</summary>
    public virtual string Example(int column) => Text(column).Trim();

    public abstract void Dispose();

    /// <summary>Sets <see cref="Line"/> and, once each, every cell.</summary>
    protected abstract bool ReadRow();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Set(int column, CellKind kind, double value = double.NaN)
    {
        Values[column] = value;
        if (kind != CellKind.Number)
            (specialColumns[SpecialCount], specialKinds[SpecialCount++]) = (column, kind);
    }

    protected void Set(int column, double value)
    {
        if (double.IsFinite(value))
            Values[column] = value;
        else
            Set(column, double.IsNaN(value) ? CellKind.Missing : CellKind.Infinite);
    }
}
