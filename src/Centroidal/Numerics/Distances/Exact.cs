using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// Arithmetic on two rows, in double precision from true differences. Nothing here is fused, and the order of
/// summation is fixed, so every machine gives the same bits.
/// </summary>
internal static class Exact
{
    /// <summary>
    /// The squared distance, within <see cref="RelativeError"/> of <see cref="PlainSquaredDistance"/>.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static double SquaredDistance(in Row x, in Row y) => x.Length < 8
        ? PlainSquaredDistance(x, y)
        : VectorSquaredDistance(ref x.First, x.IsSingle, x.Scale, ref y.First, y.IsSingle, y.Scale, x.Length);

    /// <summary>The definition that decides labels: one column after another.</summary>
    [MethodImpl(Compile.Inline)]
    public static double PlainSquaredDistance(in Row x, in Row y)
    {
        var sum = 0.0;
        var i = 0;
        if (x.Length >= 2)
        {
            // The first two columns without a loop, since so many rows have no more.
            double a = x[0] - y[0], b = x[1] - y[1];
            (sum, i) = ((a * a) + (b * b), 2);
        }
        for (; i < x.Length; i++)
        {
            var gap = x[i] - y[i];
            sum += gap * gap;
        }
        return sum;
    }

    /// <summary>The value if it is above 0 and otherwise 0, without a branch.</summary>
    [MethodImpl(Compile.Inline)]
    public static double PositivePart(double value) => (value + Math.Abs(value)) * 0.5;

    /// <summary>The most that two orders of summing a squared distance can differ, relative to it.</summary>
    public static double RelativeError(int dimensions) => (dimensions + 8) * 2.3e-16;

    /// <summary>Four values of a row from <paramref name="column"/> on.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<double> LoadFour(in Row row, int column) => row.Scale * (row.IsSingle
        ? Widen(Vector128.LoadUnsafe(ref Unsafe.As<byte, float>(ref row.First), (nuint)column))
        : Vector256.LoadUnsafe(ref Unsafe.As<byte, double>(ref row.First), (nuint)column));

    /// <summary>The values after a row's last whole four, then <paramref name="next"/>, then zeros.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<double> LoadRest(in Row row, double next)
    {
        var whole = row.Length & -4;
        return (row.Length & 3) switch
        {
            0 => Vector256.CreateScalar(next),
            1 => Vector256.Create(row[whole], next, 0, 0),
            2 => Vector256.Create(row[whole], row[whole + 1], next, 0),
            _ => Vector256.Create(row[whole], row[whole + 1], row[whole + 2], next),
        };
    }

    /// <summary>Eight values of a row from <paramref name="column"/> on, as two vectors.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Load(in Row row, int column, out Vector256<double> low, out Vector256<double> high)
    {
        low = LoadFour(row, column);
        high = LoadFour(row, column + 4);
    }

    /// <summary>Adds the lanes in a fixed order, which Vector256.Sum does not promise.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Total(Vector256<double> lanes)
    {
        var pair = lanes.GetLower() + lanes.GetUpper();
        return pair.ToScalar() + pair.GetElement(1);
    }

    [MethodImpl(Compile.Hot)]
    public static double Dot(Row x, Row y)
    {
        Vector256<double> low = default, high = default;
        var i = 0;
        for (; i + 8 <= x.Length; i += 8)
        {
            Load(x, i, out var x0, out var x1);
            Load(y, i, out var y0, out var y1);
            low += x0 * y0;
            high += x1 * y1;
        }
        var sum = Total(low + high);
        for (; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>Eight values, with AVX-512.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector512<double> LoadEight(in Row row, int column) => row.Scale * (row.IsSingle
        ? Avx512F.ConvertToVector512Double(
            Vector256.LoadUnsafe(ref Unsafe.As<byte, float>(ref row.First), (nuint)column))
        : Vector512.LoadUnsafe(ref Unsafe.As<byte, double>(ref row.First), (nuint)column));

    [MethodImpl(Compile.Inline)]
    private static Vector256<double> Widen(Vector128<float> values) => Avx.IsSupported
        ? Avx.ConvertToVector256Double(values)
        : Vector256.Create(Vector128.WidenLower(values), Vector128.WidenUpper(values));

    // The rows' fields are passed one by one, to stay in registers. Constant precisions and scales let the compiler
    // drop their tests and multiplications from the two common loops.
    [MethodImpl(Compile.Hot)]
    private static double VectorSquaredDistance(
        ref byte x, bool xIsSingle, double xScale, ref byte y, bool yIsSingle, double yScale, int length)
    {
        if (xScale != 1 || yScale != 1 || xIsSingle != yIsSingle)
            return SumOfSquares(new Row(ref x, length, xIsSingle, xScale), new Row(ref y, length, yIsSingle, yScale));
        return xIsSingle
            ? SumOfSquares(new Row(ref x, length, true, 1), new Row(ref y, length, true, 1))
            : SumOfSquares(new Row(ref x, length, false, 1), new Row(ref y, length, false, 1));
    }

    [MethodImpl(Compile.Inline)]
    private static double SumOfSquares(Row x, Row y)
    {
        // Eight running sums, in one register or in two: the bits are the same.
        Vector512<double> sums = default;
        var i = 0;
        for (; Avx512F.IsSupported && i + 8 <= x.Length; i += 8)
        {
            var gaps = LoadEight(x, i) - LoadEight(y, i);
            sums += gaps * gaps;
        }
        var low = Avx512F.IsSupported ? sums.GetLower() : default;
        var high = Avx512F.IsSupported ? sums.GetUpper() : default;
        for (; !Avx512F.IsSupported && i + 8 <= x.Length; i += 8)
        {
            Load(x, i, out var x0, out var x1);
            Load(y, i, out var y0, out var y1);
            x0 -= y0;
            x1 -= y1;
            low += x0 * x0;
            high += x1 * x1;
        }
        var sum = Total(low + high);
        for (; i < x.Length; i++)
        {
            var gap = x[i] - y[i];
            sum += gap * gap;
        }
        return sum;
    }
}
