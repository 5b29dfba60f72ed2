using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>Searches and comparisons without the branches that a processor would mispredict.</summary>
internal static unsafe class Scan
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
    /// Lists the places of set bits, plus an offset, and returns their number. The list needs room for two more.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static int ListBits(ulong bits, int offset, int* list)
    {
        var count = BitOperations.PopCount(bits);
        do
        {
            list[0] = offset + BitOperations.TrailingZeroCount(bits);
            bits &= bits - 1;
            list[1] = offset + BitOperations.TrailingZeroCount(bits);
            bits &= bits - 1;
            list += 2;
        }
        while (bits != 0);
        return count;
    }

    /// <summary>
    /// The same for words from <paramref name="next"/> on, until their end or until the list is nearly full.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int ListBits(ReadOnlySpan<ulong> words, ref int next, Span<int> list)
    {
        int count = 0, word = next;
        fixed (int* output = list)
        {
            for (; word < words.Length && count + 66 <= list.Length; word++)
                count += ListBits(words[word], word * 64, output + count);
        }
        next = word;
        return count;
    }

    /// <summary>
    /// Keeps the first few of eight values, written four at a time, and makes the rest the largest integer.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static void Pad(int* eight, int kept) => Vector256.ConditionalSelect(
        Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(kept)),
        Vector256.Create(Vector128.Load(eight), Vector128.Load(eight + 4)),
        Vector256.Create(int.MaxValue)).Store(eight);

    /// <summary>The least of a whole number of vectors of eight.</summary>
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

    /// <summary>Lists the places of the values that are at most the limit. Whole runs of 32 values are read.</summary>
    [MethodImpl(Compile.Inline)]
    public static int ListAtMost(int* values, int length, int limit, int* list)
    {
        var count = 0;
        for (var first = 0; first < length; first += 64)
        {
            var above = Above(values + first, limit)
                | (length - first > 32 ? Above(values + first + 32, limit) << 32 : 0);
            count += ListBits(~above & (ulong.MaxValue >> Math.Max(0, first + 64 - length)), first, list + count);
        }
        return count;
    }

    /// <summary>
    /// Lists places from <paramref name="next"/> on where the arrays differ, until the end or until the list, which is
    /// longer than 64, is nearly full. Returns their number.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int ListDifferences(ReadOnlySpan<int> x, ReadOnlySpan<int> y, ref int next, int end, Span<int> list)
    {
        int count = 0, first = next;
        fixed (int* left = x[..end], right = y[..end], output = list)
        {
            for (; first < end && count + 66 <= list.Length; first += Math.Min(64, end - first))
            {
                ulong same = 0;
                var length = Math.Min(64, end - first);
                var i = 0;
                for (; i + 8 <= length; i += 8)
                {
                    same |= (ulong)Vector256.Equals(Vector256.Load(left + first + i), Vector256.Load(right + first + i))
                        .ExtractMostSignificantBits() << i;
                }
                for (; i < length; i++)
                    same |= (left[first + i] == right[first + i] ? 1UL : 0) << i;
                count += ListBits(~same & (ulong.MaxValue >> (64 - length)), first, output + count);
            }
        }
        next = first;
        return count;
    }

    /// <summary>A bit for each of 32 values that is above the limit.</summary>
    [MethodImpl(Compile.Inline)]
    private static ulong Above(int* values, int limit) => Vector512.IsHardwareAccelerated
        ? Above<Lanes512<int>>(values, limit) | (Above<Lanes512<int>>(values + 16, limit) << 16)
        : Above<Lanes256<int>>(values, limit) | (Above<Lanes256<int>>(values + 8, limit) << 8)
            | (Above<Lanes256<int>>(values + 16, limit) << 16) | (Above<Lanes256<int>>(values + 24, limit) << 24);

    [MethodImpl(Compile.Inline)]
    private static ulong Above<V>(int* values, int limit) where V : struct, ILanes<V, int> =>
        V.Less(V.All(limit), V.Load(values));
}
