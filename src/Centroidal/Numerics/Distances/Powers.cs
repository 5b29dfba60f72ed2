using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Sums of powers of absolute differences, for the Manhattan and Minkowski metrics.</summary>
internal static class Powers
{
    [MethodImpl(Compile.Hot)]
    public static double Sum(Row x, Row y, double power)
    {
        Vector256<double> lanes = default;
        var i = 0;
        for (; i + 8 <= x.Length; i += 8)
        {
            Exact.Load(x, i, out var x0, out var x1);
            Exact.Load(y, i, out var y0, out var y1);
            lanes += Raise(Vector256.Abs(x0 - y0), power) + Raise(Vector256.Abs(x1 - y1), power);
        }
        var sum = Exact.Total(lanes);
        for (; i < x.Length; i++)
        {
            sum += power == 1
                ? Math.Abs(x[i] - y[i])
                : Raise(Vector256.Create(Math.Abs(x[i] - y[i])), power).ToScalar();
        }
        return sum;
    }

    /// <summary>The weighted sum of |centre - value|^power, each with the sign of centre - value.</summary>
    [MethodImpl(Compile.Hot)]
    public static double SignedSum(
        double centre, ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double power)
    {
        Vector256<double> sum = default;
        for (var i = 0; i < values.Length; i += 4)
        {
            var gap = Vector256.Create(centre) - Four(values[i..], centre);
            sum += Vector256.CopySign(Raise(Vector256.Abs(gap), power), gap) * Four(weights[i..], 0);
        }
        return Exact.Total(sum);

        static Vector256<double> Four(ReadOnlySpan<double> x, double padding) => x.Length >= 4
            ? Vector256.Create(x)
            : Vector256.Create(x[0], x.Length > 1 ? x[1] : padding, x.Length > 2 ? x[2] : padding, padding);
    }

    /// <summary>
    /// Raises values of 0 or more to a power above 0. Whole powers are multiplied out, so integers stay exact.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<double> Raise(Vector256<double> values, double power)
    {
        var times = (int)power;
        if (times != power || times > 16)
            return RaiseByLogarithm(values, power);
        var result = values;
        while (--times > 0)
            result *= values;
        return result;
    }

    // Zeros, which are common, would send the logarithm down its slow path.
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static Vector256<double> RaiseByLogarithm(Vector256<double> values, double power)
    {
        var zero = Vector256.Equals(values, Vector256<double>.Zero);
        var logarithm = Vector256.Log(Vector256.ConditionalSelect(zero, Vector256<double>.One, values));
        return Vector256.AndNot(Vector256.Exp(logarithm * power), zero);
    }
}
