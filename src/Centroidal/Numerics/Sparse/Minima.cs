using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>Finds the least of some doubles, whose number is a multiple of 8 and of which none is NaN.</summary>
internal static unsafe class Minima
{
    /// <summary>The least value, and the second least, which may equal it.</summary>
    [MethodImpl(Compile.Inline)]
    public static double LeastTwo(ReadOnlySpan<double> values, out double second) =>
        Lanes.Bits == 512 ? LeastTwo<Lanes512<double>>(values, out second)
        : Lanes.Bits == 256 ? LeastTwo<Lanes256<double>>(values, out second)
        : LeastTwo<Lanes128<double>>(values, out second);

    /// <summary>The first place of a value that is at most the limit. There must be one.</summary>
    [MethodImpl(Compile.Inline)]
    public static int FirstWithin(ReadOnlySpan<double> values, double limit) =>
        Lanes.Bits == 512 ? FirstWithin<Lanes512<double>>(values, limit)
        : Lanes.Bits == 256 ? FirstWithin<Lanes256<double>>(values, limit)
        : FirstWithin<Lanes128<double>>(values, limit);

    [MethodImpl(Compile.Inline)]
    private static double LeastTwo<V>(ReadOnlySpan<double> values, out double second)
        where V : struct, ILanes<V, double>
    {
        fixed (double* first = values)
        {
            V lowest = V.Load(first), next = V.All(double.PositiveInfinity);
            for (nint i = V.Count; i < values.Length; i += V.Count)
                (lowest, next) = (V.Min(lowest, V.Load(first + i)), V.Min(next, V.Max(lowest, V.Load(first + i))));
            Vector512<double> lowRoom = default, nextRoom = default;
            double* low = (double*)&lowRoom, high = (double*)&nextRoom;
            V.Store(lowest, low);
            V.Store(next, high);
            Vector128<double> a = Vector128.Load(low), b = Vector128.Load(high);
            for (var i = 2; i < V.Count; i += 2)
                Merge(ref a, ref b, Vector128.Load(low + i), Vector128.Load(high + i));
            Merge(ref a, ref b, Vector128.Create(a[1]), Vector128.Create(b[1]));
            second = b.ToScalar();
            return a.ToScalar();
        }
    }

    /// <summary>In each lane, the least two of two such pairs.</summary>
    [MethodImpl(Compile.Inline)]
    private static void Merge(
        ref Vector128<double> least, ref Vector128<double> second, Vector128<double> x, Vector128<double> y) =>
        (least, second) = Sse2.IsSupported
            ? (Sse2.Min(least, x), Sse2.Min(Sse2.Max(least, x), Sse2.Min(second, y)))
            : (Vector128.Min(least, x), Vector128.Min(Vector128.Max(least, x), Vector128.Min(second, y)));

    [MethodImpl(Compile.Inline)]
    private static int FirstWithin<V>(ReadOnlySpan<double> values, double limit) where V : struct, ILanes<V, double>
    {
        var bound = V.All(limit);
        fixed (double* first = values)
        {
            // One word of bits at a time, since a branch for each vector could not be predicted.
            for (var start = 0; ; start += 64)
            {
                var (above, length) = (0UL, Math.Min(64, values.Length - start));
                for (var i = 0; i < length; i += V.Count)
                    above |= V.Less(bound, V.Load(first + start + i)) << i;
                if (above != ulong.MaxValue)
                    return start + BitOperations.TrailingZeroCount(~above);
            }
        }
    }
}
