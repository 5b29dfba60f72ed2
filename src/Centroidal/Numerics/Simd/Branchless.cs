using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>Least and greatest values, without the branches that a processor would mispredict.</summary>
internal static unsafe class Branchless
{
    /// <summary>Unspecified for NaN, like <see cref="Max"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public static float Min(float x, float y) => Sse.IsSupported
        ? Sse.MinScalar(Vector128.CreateScalarUnsafe(x), Vector128.CreateScalarUnsafe(y)).ToScalar()
        : MathF.Min(x, y);

    [MethodImpl(Compile.Inline)]
    public static double Min(double x, double y) => Sse2.IsSupported
        ? Sse2.MinScalar(Vector128.CreateScalarUnsafe(x), Vector128.CreateScalarUnsafe(y)).ToScalar()
        : Math.Min(x, y);

    [MethodImpl(Compile.Inline)]
    public static float Max(float x, float y) => Sse.IsSupported
        ? Sse.MaxScalar(Vector128.CreateScalarUnsafe(x), Vector128.CreateScalarUnsafe(y)).ToScalar()
        : MathF.Max(x, y);

    /// <summary>
    /// Of eight integers, keeps the first <paramref name="kept"/> and sets the rest to int.MaxValue. It reads them in
    /// fours, as they were just written, so that the processor can forward the stores.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static void Pad(int* eight, int kept) => Vector256.ConditionalSelect(
        Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(kept)),
        Vector256.Create(Vector128.Load(eight), Vector128.Load(eight + 4)),
        Vector256.Create(int.MaxValue)).Store(eight);

    /// <summary>
    /// Rounds towards zero. A value out of range gives an arbitrary integer, which spares the tests that a cast makes.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static int Truncate(double value) =>
        Sse2.IsSupported ? Sse2.ConvertToInt32WithTruncation(Vector128.CreateScalarUnsafe(value)) : (int)value;

    /// <summary>Copies 64 integers inline, since a call would cost more than the copy.</summary>
    [MethodImpl(Compile.Inline)]
    public static void CopyTile(ReadOnlySpan<int> source, Span<int> target)
    {
        fixed (int* from = source[..Tile.Width], to = target[..Tile.Width])
        {
            for (var i = 0; i < Tile.Width; i += 8)
                Vector256.Load(from + i).Store(to + i);
        }
    }

    /// <summary>The least of the values, whose number must be a multiple of eight.</summary>
    [MethodImpl(Compile.Inline)]
    public static int Least(int* values, int length)
    {
        var least = Vector256.Load(values + length - 8);
        var i = 0;
        if (Vector512.IsHardwareAccelerated && length >= 64)
        {
            Vector512<int> even = Vector512.Load(values), odd = even;
            for (; i + 32 <= length; i += 32)
            {
                even = Vector512.Min(even, Vector512.Load(values + i));
                odd = Vector512.Min(odd, Vector512.Load(values + i + 16));
            }
            even = Vector512.Min(even, odd);
            least = Vector256.Min(least, Vector256.Min(even.GetLower(), even.GetUpper()));
        }
        for (; i < length; i += 8)
            least = Vector256.Min(least, Vector256.Load(values + i));
        return Least(least);
    }

    /// <summary>The greatest of the values, whose number must be a multiple of eight.</summary>
    [MethodImpl(Compile.Inline)]
    public static int Greatest(int* values, int length)
    {
        var greatest = Vector256.Load(values);
        for (var i = 8; i < length; i += 8)
            greatest = Vector256.Max(greatest, Vector256.Load(values + i));
        return ~Least(~greatest);
    }

    /// <summary>The least of 64 numbers, each times a sign.</summary>
    [MethodImpl(Compile.Inline)]
    public static float Least(float* values, float sign)
    {
        var least = Vector256.Load(values) * sign;
        for (var i = 8; i < 64; i += 8)
        {
            least = Avx.IsSupported
                ? Avx.Min(least, Vector256.Load(values + i) * sign)
                : Vector256.Min(least, Vector256.Load(values + i) * sign);
        }
        var four = Vector128.Min(least.GetLower(), least.GetUpper());
        return Min(Min(four[0], four[1]), Min(four[2], four[3]));
    }

    [MethodImpl(Compile.Inline)]
    public static int Least(Vector256<int> values) => Least(Vector128.Min(values.GetLower(), values.GetUpper()));

    [MethodImpl(Compile.Inline)]
    public static int Least(Vector128<int> values)
    {
        values = Vector128.Min(values, Vector128.Shuffle(values, Vector128.Create(2, 3, 0, 1)));
        return Vector128.Min(values, Vector128.Shuffle(values, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }
}
