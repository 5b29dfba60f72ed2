using System.Runtime.CompilerServices;

namespace Centroidal.Data;

internal enum CellKind : byte
{
    Number,
    Missing,
    Text,

    /// <summary>A word such as "Total" or "Average", which may label a closing row.</summary>
    Total,
    Infinite,

    /// <summary>A number, but with another decimal mark or grouping than the file's.</summary>
    OtherNotation,

    // Numbers that carried a sign of their unit.
    Percent,
    OtherUnit,
    Dollars,
    Euros,
    Pounds,
    Yen,
}

/// <summary>A cursor over the input rows of a table.</summary>
internal abstract class RowReader(Table table) : IDisposable
{
    private readonly int[] specialColumns = new int[table.Width];
    private readonly CellKind[] specialKinds = new CellKind[table.Width];

    /// <summary>The current row, with NaN for each cell that is not a finite number.</summary>
    public double[] Values { get; } = new double[table.Width];

    /// <summary>The line or row of the file, from 1, on which the current row starts.</summary>
    public long Line { get; protected set; }

    /// <summary>
    /// How many cells of the current row are special, which means any <see cref="CellKind"/> but a plain number. Only
    /// those are listed, so a row of numbers costs no bookkeeping.
    /// </summary>
    public int SpecialCount { get; private set; }

    /// <summary>The table's rules. Set it to null to see the cells as the file has them.</summary>
    public CellRules? Rules { get; set; } = table.Rules;

    public int SpecialColumn(int index) => specialColumns[index];

    public CellKind SpecialKind(int index) => specialKinds[index];

    public bool Next()
    {
        SpecialCount = 0;
        if (!ReadRow())
            return false;
        if (Rules is not null)
            Apply(Rules);
        return true;
    }

    /// <summary>A cell of the current row as the file has it, without its quotes.</summary>
    public abstract string Text(int column);

    /// <summary>A cell in its own type, as <see cref="TypedCell"/> lists them, for writing it out again.</summary>
    public virtual object? Cell(int column) => Text(column);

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

    private void Apply(CellRules rules)
    {
        var specials = SpecialCount;
        SpecialCount = 0;
        for (var i = 0; i < specials; i++)
        {
            var (column, value) = (specialColumns[i], Values[specialColumns[i]]);
            Set(column, rules.Reread(this, column, specialKinds[i], ref value), value);
        }
        for (var column = 0; rules.OverridesNumbers && column < Values.Length; column++)
        {
            if (rules.Override(column, Values[column]) is { } kind)
                Set(column, kind);
        }
    }
}
