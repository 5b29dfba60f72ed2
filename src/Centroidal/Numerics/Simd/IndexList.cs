using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Lists the places that pass a test, without a branch for each place.</summary>
internal static unsafe class IndexList
{
    /// <summary>
    /// Lists the places of set bits, plus an offset, and returns their number. The list needs room for two more.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static int OfBits(ulong bits, int offset, int* list)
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
    /// Lists the places of the set bits in the words from <paramref name="next"/> on, until they end or the list is
    /// nearly full. Advances next, and returns the number listed.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int OfBits(ReadOnlySpan<ulong> words, ref int next, Span<int> list)
    {
        int count = 0, word = next;
        fixed (int* output = list)
        {
            for (; word < words.Length && count + 66 <= list.Length; word++)
                count += OfBits(words[word], word * 64, output + count);
        }
        next = word;
        return count;
    }

    /// <summary>Lists the places of the values that are at most the limit. Whole runs of 32 values are read.</summary>
    [MethodImpl(Compile.Inline)]
    public static int AtMost(int* values, int length, int limit, int* list)
    {
        var count = 0;
        for (var first = 0; first < length; first += 64)
        {
            var above = Above(values + first, limit)
                | (length - first > 32 ? Above(values + first + 32, limit) << 32 : 0);
            count += OfBits(~above & (ulong.MaxValue >> Math.Max(0, first + 64 - length)), first, list + count);
        }
        return count;
    }

    /// <summary>
    /// Lists places from <paramref name="next"/> on where the arrays differ, until the end or until the list, which is
    /// longer than 65, is nearly full. Returns their number.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int OfDifferences(ReadOnlySpan<int> x, ReadOnlySpan<int> y, ref int next, int end, Span<int> list)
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
                count += OfBits(~same & (ulong.MaxValue >> (64 - length)), first, output + count);
            }
        }
        next = first;
        return count;
    }

    /// <summary>Lists every place from <paramref name="next"/> on, until the end or until the list is full.</summary>
    [MethodImpl(Compile.Inline)]
    public static int OfAll(ref int next, int end, Span<int> list)
    {
        var (first, count) = (next, Math.Min(end - next, list.Length));
        var i = 0;
        for (; i + 8 <= count; i += 8)
            (Vector256<int>.Indices + Vector256.Create(first + i)).StoreUnsafe(ref list[i]);
        for (; i < count; i++)
            list[i] = first + i;
        next += count;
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
