using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// What the quantized kernels ask of a processor: dot products of bytes, and conversions between bytes and floats. Each
/// has a form for AVX2 and a portable one with the same result. On ARM a 256-bit vector is a pair of registers.
/// </summary>
internal static class ByteLanes
{
    /// <summary>Whether there are instructions for <see cref="Dot"/>. Without them, floats are quicker.</summary>
    public static bool IsAccelerated => Avx2.IsSupported || Dp.IsSupported;

    /// <summary>
    /// The largest unsigned byte that <see cref="Dot"/> takes. AVX2 without VNNI adds pairs of products in 16 bits.
    /// </summary>
    public static int MaxByte => Avx2.IsSupported && !AvxVnni.IsSupported ? 127 : 255;

    /// <summary>What <see cref="Dot"/> subtracts from each x. ARM multiplies only bytes of like sign.</summary>
    public static int Bias => Dp.IsSupported ? 128 : 0;

    /// <summary>Adds to each lane the four products (x - <see cref="Bias"/>) * y of its bytes.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<int> Dot(Vector256<int> sum, Vector256<byte> x, Vector256<sbyte> y) =>
        AvxVnni.IsSupported ? AvxVnni.MultiplyWideningAndAdd(sum, x, y)
        : Avx2.IsSupported ? sum + Avx2.MultiplyAddAdjacent(Avx2.MultiplyAddAdjacent(x, y), Vector256<short>.One)
        : Vector256.Create(
            HalfDot(sum.GetLower(), x.GetLower(), y.GetLower()), HalfDot(sum.GetUpper(), x.GetUpper(), y.GetUpper()));

    /// <summary>The sum over the lanes of each of four vectors.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector128<int> Totals(Vector256<int> a, Vector256<int> b, Vector256<int> c, Vector256<int> d)
    {
        if (!Avx2.IsSupported)
            return Vector128.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d));
        Vector256<int> even = Avx2.UnpackLow(a, c) + Avx2.UnpackHigh(a, c);
        Vector256<int> odd = Avx2.UnpackLow(b, d) + Avx2.UnpackHigh(b, d);
        var halves = Avx2.UnpackLow(even, odd) + Avx2.UnpackHigh(even, odd);
        return halves.GetLower() + halves.GetUpper();
    }

    /// <summary>The squares of 16 differences of bytes, added in pairs.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<int> SquaredGaps(Vector128<sbyte> x, Vector128<sbyte> y)
    {
        var gaps = Vector256.WidenLower(x.ToVector256Unsafe()) - Vector256.WidenLower(y.ToVector256Unsafe());
        if (Avx2.IsSupported)
            return Avx2.MultiplyAddAdjacent(gaps, gaps);
        Vector256<int> even = (gaps.AsInt32() << 16) >> 16, odd = gaps.AsInt32() >> 16;
        return (even * even) + (odd * odd);
    }

    /// <summary>The values held between two limits. NaN becomes the lower limit.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<float> Clamp(Vector256<float> x, Vector256<float> low, Vector256<float> high) =>
        Avx.IsSupported
            ? Avx.Min(Avx.Max(x, low), high)
            : Vector256.Min(Vector256.ConditionalSelect(Vector256.GreaterThan(x, low), x, low), high);

    /// <summary>The nearest integers, the even one in a tie, to values that an integer can hold.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<int> Round(Vector256<float> x) =>
        Avx.IsSupported ? Avx.ConvertToVector256Int32(x) : Vector256.ConvertToInt32(Vector256.Round(x));

    /// <summary>The whole parts of values that an integer can hold.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<int> Truncate(Vector256<float> x) =>
        Avx.IsSupported ? Avx.ConvertToVector256Int32WithTruncation(x) : Vector256.ConvertToInt32(x);

    /// <summary>The lowest byte of each lane.</summary>
    [MethodImpl(Compile.Inline)]
    public static long LowBytes(Vector256<int> x)
    {
        if (Avx512F.VL.IsSupported)
            return Avx512F.VL.ConvertToVector128Byte(x).AsInt64().ToScalar();
        var words = Vector128.Narrow(x.GetLower(), x.GetUpper());
        return Vector128.Narrow(words, words).AsInt64().ToScalar();
    }

    [MethodImpl(Compile.Inline)]
    private static Vector128<int> HalfDot(Vector128<int> sum, Vector128<byte> x, Vector128<sbyte> y)
    {
        if (Dp.IsSupported)
            return Dp.DotProduct(sum, (x ^ Vector128.Create((byte)128)).AsSByte(), y);
        // Each product of an unsigned and a signed byte fits in 16 bits.
        var even = ((x.AsInt16() & Vector128.Create((short)255)) * ((y.AsInt16() << 8) >> 8)).AsInt32();
        var odd = ((x.AsInt16() >>> 8) * (y.AsInt16() >> 8)).AsInt32();
        return sum + ((even << 16) >> 16) + (even >> 16) + ((odd << 16) >> 16) + (odd >> 16);
    }
}
