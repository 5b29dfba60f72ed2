using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>One sparse row as a metric sees it: Values[i] lies in Columns[i], and the columns rise.</summary>
internal readonly ref struct SparseRow
{
    public readonly ReadOnlySpan<int> Columns;
    public readonly Row Values;

    [MethodImpl(Compile.Inline)]
    public SparseRow(ReadOnlySpan<int> columns, Row values)
    {
        Columns = columns;
        Values = values;
    }

    /// <summary>The number of stored values.</summary>
    public int Length => Columns.Length;

    public SparseRow Scaled(double scale) => new(Columns, Values.Scaled(scale));

    /// <summary>The column of a stored value or, past the last, one beyond any. It serves to walk two rows.</summary>
    [MethodImpl(Compile.Inline)]
    public int Column(int place) => place < Length ? Columns[place] : int.MaxValue;

    /// <summary>The value in any column.</summary>
    public double At(int column) => Columns.BinarySearch(column) is var place and >= 0 ? Values[place] : 0;

    /// <summary>Writes the whole row, with its zeros.</summary>
    public void CopyTo(Span<double> dense)
    {
        dense.Clear();
        for (var i = 0; i < Length; i++)
            dense[Columns[i]] = Values[i];
    }
}
