using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The one matrix kernel, in float or double: a tile, whose items lie across the lanes, times rows whose values are
/// broadcast. Each product is summed within one lane, so it does not depend on the vector width.
/// </summary>
internal static unsafe class TileProduct
{
    /// <summary>The bytes across a tile: 64 floats or 32 doubles.</summary>
    public const int TileBytes = 256;

    /// <summary>Rows are taken this many at a time, and the output needs room for a whole number of such groups.</summary>
    public const int RowGroup = 6;

    /// <summary>Products are summed in runs of this depth, which bounds rounding and keeps the tile in cache.</summary>
    public const int DepthBlock = 512;

    public static int Width<T>() => TileBytes / sizeof(T);

    public static int RoundUp(int rows) => (rows + RowGroup - 1) / RowGroup * RowGroup;

    /// <summary>output[r, lane] += the sum over i of rows[r, i] * tile[i, lane].</summary>
    /// <param name="tile">depth x <see cref="Width"/>.</param>
    /// <param name="rows">Rows of at least depth values, each <paramref name="stride"/> after the last.</param>
    /// <param name="stride">The distance between rows.</param>
    /// <param name="rowCount">The number of rows.</param>
    /// <param name="output"><see cref="RoundUp"/>(rowCount) x <see cref="Width"/>.</param>
    public static void Accumulate<T>(ReadOnlySpan<T> tile, ReadOnlySpan<T> rows, int stride, int rowCount, Span<T> output)
    {
        var depth = tile.Length / Width<T>();
        if (rows.Length < ((long)(rowCount - 1) * stride) + depth || output.Length < (long)RoundUp(rowCount) * Width<T>())
            throw new ArgumentException("The spans are too short for the product.");
        var picks = stackalloc int[RowGroup];
        fixed (T* tileStart = tile, rowStart = rows, outputStart = output)
        {
            for (var first = 0; first < rowCount; first += RowGroup)
            {
                for (var i = 0; i < RowGroup; i++)
                    picks[i] = first + i;
                var count = Math.Min(RowGroup, rowCount - first);
                Multiply(tileStart, depth, rowStart, stride, picks, count, null, outputStart + ((nint)first * Width<T>()));
            }
        }
    }

    /// <summary>The same for the picked rows. With biases, output[r] starts from biases[picks[r]] instead.</summary>
    public static void Multiply<T>(T* tile, int depth, T* rows, nint stride, int* picks, int count, T* biases, T* output)
    {
        for (var start = 0; start < depth; start += DepthBlock, biases = null)
        {
            var block = tile + ((nint)start * Width<T>());
            var length = Math.Min(DepthBlock, depth - start);
            if (Lanes.Bits == 512)
                Multiply<Lanes512<T>, T>(block, length, rows + start, stride, picks, count, biases, output);
            else if (Lanes.Bits == 256)
                Multiply<Lanes256<T>, T>(block, length, rows + start, stride, picks, count, biases, output);
            else
                Multiply<Lanes128<T>, T>(block, length, rows + start, stride, picks, count, biases, output);
        }
    }

    // Six rows x four vectors stay in 24 registers; with 16 registers, six x two stay in 12.
    [MethodImpl(Compile.Hot)]
    private static void Multiply<V, T>(T* tile, int depth, T* rows, nint stride, int* picks, int count, T* biases, T* output)
        where V : struct, ILanes<V, T>
    {
        var width = TileBytes / sizeof(T);
        for (int first = 0, last = count - 1; first < count; first += RowGroup, output += RowGroup * width)
        {
            T* r0 = rows + (picks[first] * stride), r1 = rows + (picks[Math.Min(first + 1, last)] * stride);
            T* r2 = rows + (picks[Math.Min(first + 2, last)] * stride), r3 = rows + (picks[Math.Min(first + 3, last)] * stride);
            T* r4 = rows + (picks[Math.Min(first + 4, last)] * stride), r5 = rows + (picks[Math.Min(first + 5, last)] * stride);
            for (var i = 0; biases != null && i < RowGroup; i++)
            {
                var bias = V.All(biases[picks[Math.Min(first + i, last)]]);
                for (var lane = 0; lane < width; lane += V.Count)
                    V.Store(bias, output + (i * width) + lane);
            }
            for (var lane = 0; lane < width; lane += (V.ManyRegisters ? 4 : 2) * V.Count)
            {
                Strip<V, T> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default;
                var source = tile + lane;
                for (nint i = 0; i < depth; i++, source += width)
                {
                    var x = new Strip<V, T>(source);
                    s0.Add(x, V.All(r0[i]));
                    s1.Add(x, V.All(r1[i]));
                    s2.Add(x, V.All(r2[i]));
                    s3.Add(x, V.All(r3[i]));
                    s4.Add(x, V.All(r4[i]));
                    s5.Add(x, V.All(r5[i]));
                }
                s0.AddTo(output + lane);
                s1.AddTo(output + lane + width);
                s2.AddTo(output + lane + (2 * width));
                s3.AddTo(output + lane + (3 * width));
                s4.AddTo(output + lane + (4 * width));
                s5.AddTo(output + lane + (5 * width));
            }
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
        public readonly void AddTo(T* target)
        {
            V.Store(a + V.Load(target), target);
            V.Store(b + V.Load(target + V.Count), target + V.Count);
            if (V.ManyRegisters)
            {
                V.Store(c + V.Load(target + (2 * V.Count)), target + (2 * V.Count));
                V.Store(d + V.Load(target + (3 * V.Count)), target + (3 * V.Count));
            }
        }
    }
}
