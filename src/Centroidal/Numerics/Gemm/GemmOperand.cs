using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// One side of a <see cref="MatrixProduct"/>: rows of either precision, read in double without a copy. Its items are
/// the rows or, when it is transposed, the columns; the other direction is its depth.
/// </summary>
/// <param name="Points">The rows.</param>
/// <param name="Rescaling">Applied to each row first.</param>
/// <param name="Origin">Then subtracted from each row.</param>
/// <param name="RowScales">Last, each row is multiplied by its entry here.</param>
internal sealed unsafe record GemmOperand(
    Points Points, Rescaling? Rescaling = null, double[]? Origin = null, double[]? RowScales = null)
{
    private readonly double[] origin = Origin ?? new double[Points.Dimensions];

    public int Items => IsTransposed ? Points.Dimensions : Points.Count;

    public int Depth => IsTransposed ? Points.Count : Points.Dimensions;

    private bool IsTransposed { get; init; }

    public GemmOperand Transposed() => this with { IsTransposed = !IsTransposed };

    /// <summary>Writes the part's item i at its depth t to target[i * itemStride + t * depthStride].</summary>
    public void Pack(Part part, double* target, int itemStride, int depthStride)
    {
        if (IsTransposed)
            Copy(new Part(part.Start, part.Depth, part.First, part.Items), target, depthStride, itemStride);
        else
            Copy(part, target, itemStride, depthStride);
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

    [MethodImpl(Compile.Hot)]
    private void Copy(Part part, double* target, nint rowStride, nint stride)
    {
        int start = part.Start, columns = part.Depth;
        var rescaling = Rescaling;
        fixed (double* zero = origin.AsSpan(start, columns))
        {
            for (var index = part.First; index < part.First + part.Items; index++, target += rowStride)
            {
                var row = new Row(Points, index);
                var scale = RowScales is null ? 1 : RowScales[index];
                var i = 0;
                for (; i + 8 <= columns; i += 8)
                {
                    Vector256<double> low, high;
                    if (rescaling is null)
                        Exact.Load(row, start + i, out low, out high);
                    else
                        rescaling.Load(row, start + i, out low, out high);
                    Store((low - Vector256.Load(zero + i)) * scale, target + (i * stride), stride);
                    Store((high - Vector256.Load(zero + i + 4)) * scale, target + ((i + 4) * stride), stride);
                }
                for (; i < columns; i++)
                {
                    var value = rescaling is null ? row[start + i] : rescaling.Value(row, start + i);
                    target[i * stride] = (value - zero[i]) * scale;
                }
            }
        }
    }

    /// <summary>Consecutive items, from First, over a stretch of the depth, from Start.</summary>
    public readonly record struct Part(int First, int Items, int Start, int Depth);
}
