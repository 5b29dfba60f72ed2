using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// <see cref="Exact"/> for sparse rows. A column in which both rows are 0 adds nothing to a sum, so walking the others
/// in order gives the very bits that the same rows give when held dense.
/// </summary>
internal static class SparseExact
{
    /// <summary>
    /// A squared distance from |x|^2 + |y|^2 - 2 x.y that is below this share of |x|^2 + |y|^2 has lost too many
    /// digits, and is measured again from true differences.
    /// </summary>
    public const double Cancelled = 1e-2;

    /// <summary>As <see cref="Exact.SquaredDistance"/>: eight running sums, and then the last columns.</summary>
    public static double SquaredDistance(in SparseRow x, in SparseRow y, int dimensions) => Sum(x, y, dimensions & -8);

    /// <summary>As <see cref="Exact.PlainSquaredDistance"/>, the definition that decides labels.</summary>
    public static double PlainSquaredDistance(in SparseRow x, in SparseRow y) => Sum(x, y, 0);

    /// <summary>The squared length, summed in order.</summary>
    [MethodImpl(Compile.Inline)]
    public static double SquaredLength(in SparseRow row)
    {
        var sum = 0.0;
        for (var i = 0; i < row.Length; i++)
            sum += row.Values[i] * row.Values[i];
        return sum;
    }

    /// <summary>As <see cref="Magnitudes.InverseLength"/>.</summary>
    public static double InverseLength(in SparseRow row, int dimensions)
    {
        var squared = SquaredDistance(row, default, dimensions);
        if (squared is > 1e-290 and < 1e290)
            return 1 / Math.Sqrt(squared);
        var largest = Magnitudes.Largest(row.Values);
        return !(largest <= ColumnStatistics.Limit) ? double.NaN
            : largest <= 1e-300 ? 0
            : 1 / largest / Math.Sqrt(SquaredDistance(row.Scaled(1 / largest), default, dimensions));
    }

    /// <summary>Columns below <paramref name="whole"/> are summed in eight lanes, and the others in order.</summary>
    [MethodImpl(Compile.Hot)]
    private static double Sum(in SparseRow x, in SparseRow y, int whole)
    {
        var (i, j, sum) = (0, 0, 0.0);
        if (whole > 0)
        {
            Span<double> lanes = [0, 0, 0, 0, 0, 0, 0, 0];
            while (Next(x, y, ref i, ref j, whole, out var column) is var gap && column < whole)
                lanes[column & 7] += gap * gap;
            sum = Exact.Total(Vector256.Create<double>(lanes) + Vector256.Create<double>(lanes[4..]));
        }
        while (Next(x, y, ref i, ref j, int.MaxValue, out var column) is var gap && column < int.MaxValue)
            sum += gap * gap;
        return sum;
    }

    /// <summary>Finds the next column with a value and, if below the end, steps on and returns its gap.</summary>
    [MethodImpl(Compile.Inline)]
    private static double Next(in SparseRow x, in SparseRow y, ref int i, ref int j, int end, out int column)
    {
        int left = x.Column(i), right = y.Column(j);
        column = Math.Min(left, right);
        return column >= end ? 0
            : left < right ? x.Values[i++]
            : right < left ? y.Values[j++]
            : x.Values[i++] - y.Values[j++];
    }
}
