using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Products of four long rows with a few targets, with the columns across the lanes. Each product ends in a sum over
/// the lanes, which for few targets costs less than transposing the rows into a tile.
/// </summary>
/// <remarks>Rows and targets are <see cref="PackedCentroids.Stride"/> apart, and padded with zeros.</remarks>
internal static unsafe class RowProduct
{
    public const int Rows = 4;

    /// <summary>
    /// Writes (value - origin) * scale for four rows of floats, and returns their squared lengths. It prefetches the
    /// rows at ahead[2] and ahead[3], whose values take <paramref name="size"/> bytes each.
    /// </summary>
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    public static Vector128<float> Place<V>(
        float** sources, int length, float* origin, float scale, float* rows, byte** ahead, nint size)
        where V : struct, ILanes<V, float>
    {
        nint stride = PackedCentroids.StrideFor(length), i = 0;
        float* a = sources[0], b = sources[1], c = sources[2], d = sources[3];
        byte* one = ahead[2], other = ahead[3];
        var factor = V.All(scale);
        Four<V> sums = default;
        for (; i + V.Count <= length; i += V.Count)
        {
            RowAccessor.Prefetch(one + (i * size));
            RowAccessor.Prefetch(other + (i * size));
            var zero = V.Load(origin + i);
            var placed = new Four<V>((V.Load(a + i) - zero) * factor, (V.Load(b + i) - zero) * factor,
                (V.Load(c + i) - zero) * factor, (V.Load(d + i) - zero) * factor);
            placed.Store(rows + i, stride);
            sums.AddSquares(placed);
        }
        var squares = sums.Totals;
        for (; i < length; i++)
        {
            var column = (Vector128.Create(a[i], b[i], c[i], d[i]) - Vector128.Create(origin[i])) * scale;
            (rows[i], rows[stride + i]) = (column[0], column[1]);
            (rows[(2 * stride) + i], rows[(3 * stride) + i]) = (column[2], column[3]);
            squares += column * column;
        }
        return squares;
    }

    /// <summary>
    /// Writes the rows' scores for the first so many targets, <see cref="Tile.Width"/> apart. The scores need room for
    /// the targets rounded up to a <see cref="GemmMicrokernel.RowGroup"/>. It prefetches the rows at ahead[0] and
    /// ahead[1].
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void Score<V>(
        float* rows, PackedCentroids packed, int targets, float* scores, byte** ahead, nint size)
        where V : struct, ILanes<V, float>
    {
        nint stride = packed.Stride, last = targets - 1;
        float* values = packed.Values, biases = packed.Biases;
        for (nint first = 0, sweep = 0; first <= last; first += V.ManyRegisters ? 6 : 2, sweep++)
        {
            nint p1 = Math.Min(first + 1, last), p2 = Math.Min(first + 2, last), p3 = Math.Min(first + 3, last);
            nint p4 = Math.Min(first + 4, last), p5 = Math.Min(first + 5, last);
            float* t0 = values + (first * stride), t1 = values + (p1 * stride), t2 = values + (p2 * stride);
            float* t3 = values + (p3 * stride), output = scores + (first * Tile.Width);
            byte* one = ahead[2 * (sweep & 1)], other = ahead[(2 * (sweep & 1)) + 1];
            Four<V> s0 = default, s1 = default, s2 = default, s3 = default;
            if (V.ManyRegisters && p4 > p3)
            {
                float* t4 = values + (p4 * stride), t5 = values + (p5 * stride);
                Four<V> s4 = default, s5 = default;
                for (nint i = 0; i < stride; i += V.Count)
                {
                    var x = Next<V>(rows + i, stride, one, other, i * size);
                    s0.Add(x, V.Load(t0 + i));
                    s1.Add(x, V.Load(t1 + i));
                    s2.Add(x, V.Load(t2 + i));
                    s3.Add(x, V.Load(t3 + i));
                    s4.Add(x, V.Load(t4 + i));
                    s5.Add(x, V.Load(t5 + i));
                }
                (s4.Totals + Vector128.Create(biases[p4])).Store(output + (4 * Tile.Width));
                (s5.Totals + Vector128.Create(biases[p5])).Store(output + (5 * Tile.Width));
            }
            else
            {
                for (nint i = 0; i < stride; i += V.Count)
                {
                    var x = Next<V>(rows + i, stride, one, other, i * size);
                    s0.Add(x, V.Load(t0 + i));
                    s1.Add(x, V.Load(t1 + i));
                    if (!V.ManyRegisters)
                        continue;
                    s2.Add(x, V.Load(t2 + i));
                    s3.Add(x, V.Load(t3 + i));
                }
            }
            (s0.Totals + Vector128.Create(biases[first])).Store(output);
            (s1.Totals + Vector128.Create(biases[p1])).Store(output + Tile.Width);
            if (!V.ManyRegisters)
                continue;
            (s2.Totals + Vector128.Create(biases[p2])).Store(output + (2 * Tile.Width));
            (s3.Totals + Vector128.Create(biases[p3])).Store(output + (3 * Tile.Width));
        }
    }

    [MethodImpl(Compile.Inline)]
    private static Four<V> Next<V>(float* rows, nint stride, byte* one, byte* other, nint offset)
        where V : struct, ILanes<V, float>
    {
        RowAccessor.Prefetch(one + offset);
        RowAccessor.Prefetch(other + offset);
        return new(V.Load(rows), V.Load(rows + stride), V.Load(rows + (2 * stride)), V.Load(rows + (3 * stride)));
    }

    /// <summary>A vector for each of the rows.</summary>
    [method: MethodImpl(Compile.Inline)]
    private struct Four<V>(V first, V second, V third, V fourth) where V : struct, ILanes<V, float>
    {
        private V a = first, b = second, c = third, d = fourth;

        /// <summary>Each vector's sum over its lanes.</summary>
        public readonly Vector128<float> Totals
        {
            [MethodImpl(Compile.Inline)]
            get
            {
                V even = V.ZipLow(a, c) + V.ZipHigh(a, c), odd = V.ZipLow(b, d) + V.ZipHigh(b, d);
                return V.AddFours(V.ZipLow(even, odd) + V.ZipHigh(even, odd));
            }
        }

        [MethodImpl(Compile.Inline)]
        public readonly void Store(float* rows, nint stride)
        {
            V.Store(a, rows);
            V.Store(b, rows + stride);
            V.Store(c, rows + (2 * stride));
            V.Store(d, rows + (3 * stride));
        }

        [MethodImpl(Compile.Inline)]
        public void Add(in Four<V> x, V factor)
        {
            a = V.MultiplyAdd(x.a, factor, a);
            b = V.MultiplyAdd(x.b, factor, b);
            c = V.MultiplyAdd(x.c, factor, c);
            d = V.MultiplyAdd(x.d, factor, d);
        }

        [MethodImpl(Compile.Inline)]
        public void AddSquares(in Four<V> x)
        {
            a = V.MultiplyAdd(x.a, x.a, a);
            b = V.MultiplyAdd(x.b, x.b, b);
            c = V.MultiplyAdd(x.c, x.c, c);
            d = V.MultiplyAdd(x.d, x.d, d);
        }
    }
}
