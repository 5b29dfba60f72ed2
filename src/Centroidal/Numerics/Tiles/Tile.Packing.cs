using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

// How rows get into a tile: scaled, transposed, and given their offsets and slack.
internal sealed unsafe partial class Tile
{
    /// <summary>Packs between 1 and 64 consecutive rows.</summary>
    public void Pack(MetricView view, int first, int count)
    {
        Span<int> rows = stackalloc int[Width];
        for (var i = 0; i < count; i++)
            rows[i] = first + i;
        Pack(view, rows[..count]);
    }

    /// <summary>Packs between 1 and 64 rows from anywhere.</summary>
    public void Pack(MetricView view, ReadOnlySpan<int> rows) => Pack(view, rows, null);

    /// <summary>
    /// Packs rows, and leaves dimensions x 64 values for <see cref="Unpack"/> in a copy, if one is given.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Pack(MetricView view, ReadOnlySpan<int> rows, float* copy)
    {
        if ((uint)(rows.Length - 1) >= Width || view.Dimensions != dimensions)
            throw new ArgumentOutOfRangeException(nameof(rows));
        Count = rows.Length;
        if (Lanes.Bits == 512)
            Pack<Lanes512<float>>(view, rows, copy);
        else if (Lanes.Bits == 256)
            Pack<Lanes256<float>>(view, rows, copy);
        else
            Pack<Lanes128<float>>(view, rows, copy);
    }

    /// <summary>Loads so many rows from the copy that an earlier Pack left.</summary>
    [MethodImpl(Compile.Hot)]
    public void Unpack(float* copy, int count)
    {
        Debug.Assert(count is > 0 and <= Width);
        Count = count;
        if (Lanes.Bits == 512)
            Unpack<Lanes512<float>>(copy);
        else if (Lanes.Bits == 256)
            Unpack<Lanes256<float>>(copy);
        else
            Unpack<Lanes128<float>>(copy);
    }

    [MethodImpl(Compile.Inline)]
    private void Pack<V>(MetricView view, ReadOnlySpan<int> rows, float* copy) where V : struct, ILanes<V, float>
    {
        if (IsNarrow(dimensions) && !(view.IsPlainSingle && FloatScaling.SuitsSingles))
        {
            PackByColumn(view, rows);
            SumSquares<V>();
        }
        else
        {
            Gather<V>(view, rows);
        }
        if (copy != null)
            new Span<float>(Values, dimensions * Width).CopyTo(new Span<float>(copy, dimensions * Width));
        SetSlack<V>();
    }

    [MethodImpl(Compile.Hot)]
    private void Gather<V>(MetricView view, ReadOnlySpan<int> rows) where V : struct, ILanes<V, float>
    {
        // Plain floats are scaled as they are transposed. Other rows are scaled into scratch first.
        var inPlace = view.IsPlainSingle && FloatScaling.SuitsSingles;
        var starts = stackalloc float*[Width];
        // Columns are read in fours, which must not run past the last row.
        var inPlaceEnd = inPlace ? (uint)Math.Max(0, view.Count - (depth == dimensions ? 0 : 3)) : 0;
        fixed (byte* data = &view.Points.Start(0, view.Points.IsSingle))
        fixed (int* indices = rows)
        fixed (float* origin = inPlace ? FloatScaling.SingleOrigin : noOrigin)
        {
            nint stride = dimensions;
            var scale = inPlace ? (float)FloatScaling.Scale : 1;
            var isDirect = rows.Length == Width && (uint)Branchless.Greatest(indices, Width) < inPlaceEnd;
            if (isDirect)
                Locate(rows, data, stride * sizeof(float), (byte**)starts);
            for (var first = 0; first < rows.Length; first += V.Count)
            {
                for (var i = 0; !isDirect && i < V.Count; i++)
                {
                    var row = rows[Math.Min(first + i, rows.Length - 1)];
                    starts[first + i] = (uint)row < inPlaceEnd
                        ? (float*)data + (row * stride)
                        : Stage(view, row, i, inPlace);
                }
                Transpose<V>(starts + first, origin, scale, first);
            }
        }
    }

    /// <summary>Finds where each of 64 rows starts.</summary>
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void Locate(ReadOnlySpan<int> rows, byte* data, nint rowBytes, byte** starts)
    {
        Debug.Assert(rows.Length >= Width);
        fixed (int* row = rows)
        {
            var i = 0;
            for (; Avx2.IsSupported && sizeof(nint) == 8 && rowBytes <= int.MaxValue && i < Width; i += 4)
            {
                var four = Avx2.ConvertToVector256Int64(row + i).AsInt32();
                (Avx2.Multiply(four, Vector256.Create((int)rowBytes)) + Vector256.Create((long)data))
                    .Store((long*)starts + i);
            }
            for (; i < Width; i++)
                starts[i] = data + (row[i] * rowBytes);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void PackByColumn(MetricView view, ReadOnlySpan<int> rows)
    {
        var reader = view.Reader;
        for (var column = 0; column < dimensions; column++)
        {
            var (origin, scale) = (FloatScaling.Origin(column), FloatScaling.Scale);
            var output = Values + (column * Width);
            for (var i = 0; i < rows.Length; i++)
                output[i] = (float)((reader[rows[i]][column] - origin) * scale);
        }
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private float* Stage(MetricView view, int row, int slot, bool asItIs)
    {
        var target = staged + ((nint)slot * depth);
        if (asItIs)
            view.Points.Singles(row).CopyTo(new Span<float>(target, dimensions));
        else
            FloatScaling.Place(view[row], target);
        return target;
    }

    [MethodImpl(Compile.Hot)]
    private void Unpack<V>(float* copy) where V : struct, ILanes<V, float>
    {
        var values = Values;
        for (nint i = 0, end = (nint)dimensions * Width; i < end; i += 2 * V.Count)
        {
            V.Store(V.Load(copy + i), values + i);
            V.Store(V.Load(copy + i + V.Count), values + i + V.Count);
        }
        SumSquares<V>();
        SetSlack<V>();
    }

    /// <summary>Leaves each row's squared length in its offset.</summary>
    [MethodImpl(Compile.Inline)]
    private void SumSquares<V>() where V : struct, ILanes<V, float>
    {
        for (var lane = 0; lane < Count; lane += V.Count)
        {
            V a = default, b = default, c = default, d = default;
            for (float* x = Values + lane, end = offsets; x < end; x += 4 * Width)
            {
                a = V.MultiplyAdd(V.Load(x), V.Load(x), a);
                b = V.MultiplyAdd(V.Load(x + Width), V.Load(x + Width), b);
                c = V.MultiplyAdd(V.Load(x + (2 * Width)), V.Load(x + (2 * Width)), c);
                d = V.MultiplyAdd(V.Load(x + (3 * Width)), V.Load(x + (3 * Width)), d);
            }
            V.Store(a + b + (c + d), offsets + lane);
        }
    }

    /// <summary>Turns the squared lengths in the offsets into offsets and slack.</summary>
    [MethodImpl(Compile.Inline)]
    private void SetSlack<V>() where V : struct, ILanes<V, float>
    {
        var isNarrow = IsNarrow(dimensions);
        for (var lane = 0; lane < Count; lane += V.Count)
        {
            V squared = V.Load(offsets + lane), horizon = V.All(Horizon);
            var error = V.MultiplyAdd(squared, V.All(absolute), V.All(Underflow));
            V.Store(V.IfLess(squared, horizon, isNarrow ? default : squared, default), offsets + lane);
            V.Store(V.IfLess(squared, horizon, error, V.All(float.PositiveInfinity)), slack + lane);
            if (V.Less(squared, horizon) != (1UL << V.Count) - 1)
                ClearRemoteRows(lane, lane + V.Count);
        }
    }

    // A cleared row has finite scores, which lie below its infinite limit, so every target stays a candidate for it.
    private void ClearRemoteRows(int first, int end)
    {
        for (var lane = first; lane < end; lane++)
        {
            for (nint column = 0; float.IsInfinity(slack[lane]) && column < dimensions; column++)
                Values[(column * Width) + lane] = 0;
        }
    }

    // Each vector gathers four columns from every fourth row; two rounds of zips turn them into columns. The rows'
    // squared lengths go to their offsets.
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void Transpose<V>(float** rows, float* origin, float factor, int lane) where V : struct, ILanes<V, float>
    {
        V scale = V.All(factor), even = default, odd = default;
        var output = Values + lane;
        for (nint i = 0, end = dimensions; i < end; i += 4, output += 4 * Width)
        {
            V a = V.LoadFours(rows, i), b = V.LoadFours(rows + 1, i);
            V c = V.LoadFours(rows + 2, i), d = V.LoadFours(rows + 3, i);
            V lowAC = V.ZipLow(a, c), highAC = V.ZipHigh(a, c), lowBD = V.ZipLow(b, d), highBD = V.ZipHigh(b, d);
            even = Put((V.ZipLow(lowAC, lowBD) - V.All(origin[i])) * scale, output, even);
            if (i + 1 == end)
                break;
            odd = Put((V.ZipHigh(lowAC, lowBD) - V.All(origin[i + 1])) * scale, output + Width, odd);
            if (i + 2 == end)
                break;
            even = Put((V.ZipLow(highAC, highBD) - V.All(origin[i + 2])) * scale, output + (2 * Width), even);
            if (i + 3 == end)
                break;
            odd = Put((V.ZipHigh(highAC, highBD) - V.All(origin[i + 3])) * scale, output + (3 * Width), odd);
        }
        V.Store(even + odd, offsets + lane);
    }

    [MethodImpl(Compile.Inline)]
    private static V Put<V>(V column, float* target, V squares) where V : struct, ILanes<V, float>
    {
        V.Store(column, target);
        return V.MultiplyAdd(column, column, squares);
    }
}
