using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Arithmetic on float rows whose length, the stride, is padded with zeros to a multiple of <see cref="Block"/>.
/// </summary>
/// <remarks>
/// These results steer a search, so they must be the same on every processor. Nothing is fused, column c is always
/// added into running sum c mod 16, and the 16 sums are added up in a fixed order.
/// </remarks>
internal static unsafe class FloatRows
{
    public const int Block = 16;

    /// <summary>
    /// The squared distances from x to the listed rows of a table, whose count is a multiple of 4. Meanwhile it fetches
    /// the row ahead, half with each four, since asking for all of it at once would stall.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static void Distances(
        float* x, float* table, nint stride, int* listed, int count, float* output, byte* ahead, nint valueBytes)
    {
        Debug.Assert(stride % Block == 0 && count % 4 == 0);
        if (Lanes.Bits == 512)
            Distances<Lanes512<float>>(x, table, stride, listed, count, output, ahead, valueBytes);
        else if (Lanes.Bits == 256)
            Distances<Lanes256<float>>(x, table, stride, listed, count, output, ahead, valueBytes);
        else
            Distances<Lanes128<float>>(x, table, stride, listed, count, output, ahead, valueBytes);
    }

    /// <summary>The squared distances from x to two rows.</summary>
    [MethodImpl(Compile.Inline)]
    public static (float, float) Distances(float* x, float* first, float* second, nint stride) =>
        Lanes.Bits == 512 ? Distances<Lanes512<float>>(x, first, second, stride)
        : Lanes.Bits == 256 ? Distances<Lanes256<float>>(x, first, second, stride)
        : Distances<Lanes128<float>>(x, first, second, stride);

    [MethodImpl(Compile.Inline)]
    public static float Distance(float* x, float* y, nint stride) => Distances(x, y, y, stride).Item1;

    /// <summary>target += share * (x - target).</summary>
    [MethodImpl(Compile.Inline)]
    public static void Pull(float* target, float* x, float share, nint stride)
    {
        if (Lanes.Bits == 512)
            Pull<Lanes512<float>>(target, x, share, stride);
        else if (Lanes.Bits == 256)
            Pull<Lanes256<float>>(target, x, share, stride);
        else
            Pull<Lanes128<float>>(target, x, share, stride);
    }

    [MethodImpl(Compile.Inline)]
    private static void Pull<V>(float* target, float* x, float share, nint stride)
        where V : struct, ILanes<V, float>
    {
        var factor = V.All(share);
        for (nint i = 0; i < stride; i += V.Count)
            V.Store(V.Load(target + i) + ((V.Load(x + i) - V.Load(target + i)) * factor), target + i);
    }

    [MethodImpl(Compile.Hot)]
    private static void Distances<V>(
        float* x, float* table, nint stride, int* listed, int count, float* output, byte* ahead, nint valueBytes)
        where V : struct, ILanes<V, float>
    {
        var sums = stackalloc float[4 * Block];
        var step = valueBytes / 2;
        for (var end = listed + count; listed < end; listed += 4, output += 4, ahead += stride * step)
        {
            float* p = table + (listed[0] * stride), q = table + (listed[1] * stride);
            float* r = table + (listed[2] * stride), s = table + (listed[3] * stride);
            for (var lane = 0; lane < Block; lane += V.Count)
            {
                V a = default, b = default, c = default, d = default;
                for (nint i = lane; i < stride; i += Block)
                {
                    RowAccessor.Prefetch(ahead + (i * step));
                    var values = V.Load(x + i);
                    a += Square(values - V.Load(p + i));
                    b += Square(values - V.Load(q + i));
                    c += Square(values - V.Load(r + i));
                    d += Square(values - V.Load(s + i));
                }
                V.Store(a, sums + lane);
                V.Store(b, sums + Block + lane);
                V.Store(c, sums + (2 * Block) + lane);
                V.Store(d, sums + (3 * Block) + lane);
            }
            Totals(Fold(sums), Fold(sums + Block), Fold(sums + (2 * Block)), Fold(sums + (3 * Block))).Store(output);
        }
    }

    [MethodImpl(Compile.Hot)]
    private static (float, float) Distances<V>(float* x, float* p, float* q, nint stride)
        where V : struct, ILanes<V, float>
    {
        var sums = stackalloc float[2 * Block];
        for (var lane = 0; lane < Block; lane += V.Count)
        {
            V a = default, b = default;
            for (nint i = lane; i < stride; i += Block)
            {
                a += Square(V.Load(x + i) - V.Load(p + i));
                b += Square(V.Load(x + i) - V.Load(q + i));
            }
            V.Store(a, sums + lane);
            V.Store(b, sums + Block + lane);
        }
        var totals = Totals(Fold(sums), Fold(sums + Block), default, default);
        return (totals.ToScalar(), totals.GetElement(1));
    }

    [MethodImpl(Compile.Inline)]
    private static V Square<V>(V x) where V : struct, ILanes<V, float> => x * x;

    [MethodImpl(Compile.Inline)]
    private static Lanes128<float> Fold(float* sums) => new(
        Vector128.Load(sums) + Vector128.Load(sums + 4) + (Vector128.Load(sums + 8) + Vector128.Load(sums + 12)));

    /// <summary>Each vector's sum over its four lanes.</summary>
    [MethodImpl(Compile.Inline)]
    private static Vector128<float> Totals(
        Lanes128<float> a, Lanes128<float> b, Lanes128<float> c, Lanes128<float> d) =>
        Lanes128<float>.AddFours(Interleave(Interleave(a, c), Interleave(b, d)));

    [MethodImpl(Compile.Inline)]
    private static Lanes128<float> Interleave(Lanes128<float> x, Lanes128<float> y) =>
        Lanes128<float>.ZipLow(x, y) + Lanes128<float>.ZipHigh(x, y);
}
