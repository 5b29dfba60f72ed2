using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The one matrix kernel, in float or double: a tile, whose items lie across the lanes, times rows whose values are
/// broadcast. Each product is summed within one lane, so it does not depend on the vector width.
/// </summary>
internal static unsafe class GemmMicrokernel
{
    /// <summary>The bytes across a tile: 64 floats or 32 doubles.</summary>
    public const int TileBytes = 256;

    /// <summary>
    /// Rows are taken this many at a time, and the output needs room for a whole number of such groups.
    /// </summary>
    public const int RowGroup = 6;

    /// <summary>Deeper tiles are taken in runs of this depth, which stay in the second-level cache.</summary>
    public const int DepthBlock = 1024;

    public static int Width<T>() => TileBytes / sizeof(T);

    public static int RoundUp(int rows) => (rows + RowGroup - 1) / RowGroup * RowGroup;

    /// <summary>output[r, lane] += the sum over i of rows[r, i] * tile[i, lane].</summary>
    /// <param name="tile">depth x <see cref="Width"/>.</param>
    /// <param name="rows">Rows of at least depth values, each <paramref name="stride"/> after the last.</param>
    /// <param name="stride">The distance between rows.</param>
    /// <param name="rowCount">The number of rows.</param>
    /// <param name="output"><see cref="RoundUp"/>(rowCount) x <see cref="Width"/>.</param>
    public static void Accumulate<T>(
        ReadOnlySpan<T> tile, ReadOnlySpan<T> rows, int stride, int rowCount, Span<T> output)
    {
        var depth = tile.Length / Width<T>();
        if (rows.Length < ((long)(rowCount - 1) * stride) + depth
            || output.Length < (long)RoundUp(rowCount) * Width<T>())
            throw new ArgumentException("The spans are too short for the product.");
        var picks = stackalloc int[RowGroup];
        fixed (T* tileStart = tile, rowStart = rows, outputStart = output)
        {
            for (var first = 0; first < rowCount; first += RowGroup)
            {
                for (var i = 0; i < RowGroup; i++)
                    picks[i] = first + i;
                var count = Math.Min(RowGroup, rowCount - first);
                var target = outputStart + ((nint)first * Width<T>());
                Multiply(tileStart, depth, rowStart, stride, picks, count, null, target);
            }
        }
    }

    /// <summary>
    /// As <see cref="Accumulate"/>, for the rows in picks. With biases, output[r] starts from biases[picks[r]] instead
    /// of its old value. Any rows in <paramref name="ahead"/> are prefetched meanwhile.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void Multiply<T>(
        T* tile, int depth, T* rows, nint stride, int* picks, int count, T* biases, T* output,
        RowPrefetcher* ahead = null)
    {
        for (var start = 0; start < depth; start += DepthBlock, biases = null)
        {
            var block = tile + ((nint)start * Width<T>());
            var values = rows + start;
            var length = Math.Min(DepthBlock, depth - start);
            for (var first = 0; first < count; first += RowGroup)
            {
                var some = Math.Min(RowGroup, count - first);
                var target = output + ((nint)first * Width<T>());
                if (Lanes.Bits == 512)
                    Group<Lanes512<T>, T>(block, length, values, stride, picks + first, some, biases, target, ahead);
                else if (Lanes.Bits == 256)
                    Group<Lanes256<T>, T>(block, length, values, stride, picks + first, some, biases, target, ahead);
                else
                    Group<Lanes128<T>, T>(block, length, values, stride, picks + first, some, biases, target, ahead);
            }
        }
    }

    // The sums of six rows x four vectors stay in 24 of 32 registers. With only 16 registers, those of six rows x two
    // vectors stay in 12. A last group of up to three rows does half the work.
    [MethodImpl(Compile.Hot)]
    private static void Group<V, T>(
        T* tile, int depth, T* rows, nint stride, int* picks, int count, T* biases, T* output, RowPrefetcher* ahead)
        where V : struct, ILanes<V, T>
    {
        var (width, last) = (TileBytes / sizeof(T), count - 1);
        nint p0 = picks[0], p1 = picks[Math.Min(1, last)], p2 = picks[Math.Min(2, last)];
        nint p3 = picks[Math.Min(3, last)], p4 = picks[Math.Min(4, last)], p5 = picks[last];
        T* r0 = rows + (p0 * stride), r1 = rows + (p1 * stride), r2 = rows + (p2 * stride);
        T* r3 = rows + (p3 * stride), r4 = rows + (p4 * stride), r5 = rows + (p5 * stride);
        for (var lane = 0; lane < width; lane += (V.ManyRegisters ? 4 : 2) * V.Count)
        {
            T* source = tile + lane, target = output + lane;
            Strip<V, T> s0 = new(biases, p0, target);
            Strip<V, T> s1 = new(biases, p1, target + width), s2 = new(biases, p2, target + (2 * width));
            nint step = ahead == null ? 0 : ahead->Next, fetches = ahead == null ? 0 : ahead->End - step;
            var starts = ahead == null ? null : ahead->Starts;
            if (fetches > 0)
                ahead->Next += depth;
            if (count <= 3)
            {
                for (nint i = 0; i < depth; i++, source += width)
                {
                    if (i < fetches)
                        RowPrefetcher.Fetch(starts, step + i);
                    var x = new Strip<V, T>(source);
                    s0.Add(x, V.All(r0[i]));
                    s1.Add(x, V.All(r1[i]));
                    s2.Add(x, V.All(r2[i]));
                }
            }
            else
            {
                Strip<V, T> s3 = new(biases, p3, target + (3 * width)), s4 = new(biases, p4, target + (4 * width));
                Strip<V, T> s5 = new(biases, p5, target + (5 * width));
                for (nint i = 0; i < depth; i++, source += width)
                {
                    if (i < fetches)
                        RowPrefetcher.Fetch(starts, step + i);
                    var x = new Strip<V, T>(source);
                    s0.Add(x, V.All(r0[i]));
                    s1.Add(x, V.All(r1[i]));
                    s2.Add(x, V.All(r2[i]));
                    s3.Add(x, V.All(r3[i]));
                    s4.Add(x, V.All(r4[i]));
                    s5.Add(x, V.All(r5[i]));
                }
                s3.Store(target + (3 * width));
                s4.Store(target + (4 * width));
                s5.Store(target + (5 * width));
            }
            s0.Store(target);
            s1.Store(target + width);
            s2.Store(target + (2 * width));
        }
    }

    /// <summary>Four vectors side by side, or two where registers are few.</summary>
    private struct Strip<V, T> where V : struct, ILanes<V, T>
    {
        private V a, b, c, d;

        [MethodImpl(Compile.Inline)]
        public Strip(T* source)
        {
            a = V.Load(source);
            b = V.Load(source + V.Count);
            if (V.ManyRegisters)
            {
                c = V.Load(source + (2 * V.Count));
                d = V.Load(source + (3 * V.Count));
            }
        }

        /// <summary>A row's bias in every lane or, without biases, the sums so far.</summary>
        [MethodImpl(Compile.Inline)]
        public Strip(T* biases, nint pick, T* sums)
        {
            if (biases == null)
                this = new Strip<V, T>(sums);
            else
                a = b = c = d = V.All(biases[pick]);
        }

        [MethodImpl(Compile.Inline)]
        public void Add(in Strip<V, T> x, V factor)
        {
            a = V.MultiplyAdd(x.a, factor, a);
            b = V.MultiplyAdd(x.b, factor, b);
            if (V.ManyRegisters)
            {
                c = V.MultiplyAdd(x.c, factor, c);
                d = V.MultiplyAdd(x.d, factor, d);
            }
        }

        [MethodImpl(Compile.Inline)]
        public readonly void Store(T* target)
        {
            V.Store(a, target);
            V.Store(b, target + V.Count);
            if (V.ManyRegisters)
            {
                V.Store(c, target + (2 * V.Count));
                V.Store(d, target + (3 * V.Count));
            }
        }
    }
}
