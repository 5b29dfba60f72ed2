using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Arithmetic on two rows, in double precision from true differences. Nothing here is fused, and the order of
/// summation is fixed, so every machine gives the same bits.
/// </summary>
internal static class Exact
{
    /// <summary>The squared distance, within <see cref="RelativeError"/> of <see cref="PlainSquaredDistance"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public static double SquaredDistance(in Row x, in Row y) =>
        x.Length < 8 ? PlainSquaredDistance(x, y) : VectorSquaredDistance(x, y);

    /// <summary>The definition that decides labels: one column after another.</summary>
    [MethodImpl(Compile.Inline)]
    public static double PlainSquaredDistance(in Row x, in Row y)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            var gap = x[i] - y[i];
            sum += gap * gap;
        }
        return sum;
    }

    /// <summary>How far two orders of summation can differ.</summary>
    public static double RelativeError(int dimensions) => (dimensions + 8) * 2.3e-16;

    /// <summary>Eight values of a row from <paramref name="column"/> on.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Load(in Row row, int column, out Vector256<double> low, out Vector256<double> high)
    {
        if (row.IsSingle)
        {
            var values = Vector256.LoadUnsafe(ref Unsafe.As<byte, float>(ref row.First), (nuint)column);
            low = Vector256.WidenLower(values);
            high = Vector256.WidenUpper(values);
        }
        else
        {
            low = Vector256.LoadUnsafe(ref Unsafe.As<byte, double>(ref row.First), (nuint)column);
            high = Vector256.LoadUnsafe(ref Unsafe.As<byte, double>(ref row.First), (nuint)column + 4);
        }
        low *= row.Scale;
        high *= row.Scale;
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

    [MethodImpl(Compile.Hot)]
    private static double VectorSquaredDistance(Row x, Row y)
    {
        Vector256<double> low = default, high = default;
        var i = 0;
        for (; i + 8 <= x.Length; i += 8)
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
