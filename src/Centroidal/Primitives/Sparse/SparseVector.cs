using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>A sparse row of doubles that owns its memory, from which sparse <see cref="Points"/> are made.</summary>
/// <param name="Columns">In rising order.</param>
/// <param name="Values">The value in each.</param>
internal sealed record SparseVector(int[] Columns, double[] Values)
{
    public static SparseVector Zero { get; } = new([], []);

    public SparseRow Row => new(Columns, Centroidal.Row.Of(Values));

    public static SparseVector Of(SparseRow row)
    {
        var values = new double[row.Length];
        row.Values.CopyTo(values);
        return new SparseVector(row.Columns.ToArray(), values);
    }

    /// <summary>Writes a dense row's values that are not zero, and their columns, and returns their number.</summary>
    [MethodImpl(Compile.Hot)]
    public static int Gather(Row row, Span<int> columns, Span<double> values)
    {
        var count = 0;
        for (var column = 0; column < row.Length; column++)
        {
            if (row[column] != 0)
                (columns[count], values[count++]) = (column, row[column]);
        }
        return count;
    }

    /// <summary>Applies a function, which must give 0 for two zeros, to each column of two rows.</summary>
    public static SparseVector Combine(SparseRow x, SparseRow y, Func<double, double, double> combine)
    {
        var (columns, values, count) = (new int[x.Length + y.Length], new double[x.Length + y.Length], 0);
        for (int i = 0, j = 0; i < x.Length || j < y.Length; count++)
        {
            int left = x.Column(i), right = y.Column(j);
            columns[count] = Math.Min(left, right);
            values[count] = combine(left <= right ? x.Values[i++] : 0, right <= left ? y.Values[j++] : 0);
        }
        return new SparseVector(columns[..count], values[..count]);
    }
}
