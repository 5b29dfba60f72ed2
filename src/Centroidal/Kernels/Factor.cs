using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// One side of a <see cref="MatrixProduct"/>: rows of either precision, read in double as (row - origin) x scale
/// without a copy. Its items are the rows or, when transposed, the columns; the other direction is its depth.
/// </summary>
internal sealed unsafe class Factor(Points points, double[]? origin = null, double[]? rowScales = null, bool transposed = false)
{
    private readonly double[] origin = origin ?? new double[points.Dimensions];

    public int Items => transposed ? points.Dimensions : points.Count;

    public int Depth => transposed ? points.Count : points.Dimensions;

    public Factor Transposed() => new(points, origin, rowScales, !transposed);

    /// <summary>Writes item firstItem + i at depth start + t to target[i * itemStride + t * depthStride].</summary>
    public void Pack(int firstItem, int items, int start, int depth, double* target, int itemStride, int depthStride)
    {
        if (transposed)
            Copy(start, depth, firstItem, items, target, depthStride, itemStride);
        else
            Copy(firstItem, items, start, depth, target, itemStride, depthStride);
    }

    [MethodImpl(Compile.Hot)]
    private void Copy(int firstRow, int rows, int firstColumn, int columns, double* target, nint rowStride, nint columnStride)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstColumn + columns, points.Dimensions);
        fixed (double* zero = &origin[firstColumn])
        {
            for (var index = firstRow; index < firstRow + rows; index++, target += rowStride)
            {
                var row = new Row(points, index);
                var scale = rowScales is null ? 1 : rowScales[index];
                var i = 0;
                for (; i + 8 <= columns; i += 8)
                {
                    Exact.Load(row, firstColumn + i, out var low, out var high);
                    Store((low - Vector256.Load(zero + i)) * scale, target + (i * columnStride), columnStride);
                    Store((high - Vector256.Load(zero + i + 4)) * scale, target + ((i + 4) * columnStride), columnStride);
                }
                for (; i < columns; i++)
                    target[i * columnStride] = (row[firstColumn + i] - zero[i]) * scale;
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Store(Vector256<double> values, double* target, nint stride)
    {
        if (stride == 1)
        {
            values.Store(target);
            return;
        }
        target[0] = values.ToScalar();
        target[stride] = values.GetElement(1);
        target[2 * stride] = values.GetElement(2);
        target[3 * stride] = values.GetElement(3);
    }
}
