using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// The coordinates that the float kernels work in:
///     scaled = (value - origin[column]) * Scale.
/// They put the rows near the origin and at about unit size, so that neither an offset nor a unit costs digits.
/// Distances in them are said to be in scaled units. A poor choice costs time, never exactness.
/// </summary>
internal sealed unsafe class FloatScaling
{
    private const int SampleSize = 9;

    /// <summary>With a larger scale, floats would tell apart distances whose squares underflow in double.</summary>
    private const int MaxExponent = 470;

    private readonly double[] origin;

    /// <summary>Centres on the column medians of a few rows, which an outlier cannot drag away.</summary>
    [MethodImpl(Compile.Hot)]
    public FloatScaling(MetricView rows)
    {
        var samples = Math.Min(SampleSize, rows.Count);
        origin = new double[rows.Dimensions];
        SingleOrigin = new float[rows.Dimensions];
        var values = stackalloc double[SampleSize];
        var spread = 0.0;
        SuitsSingles = true;
        for (var column = 0; column < origin.Length; column++)
        {
            rows.SortedSample(column, new Span<double>(values, samples));
            SingleOrigin[column] = (float)values[samples / 2];
            origin[column] = rows.Points.IsSingle ? SingleOrigin[column] : values[samples / 2];
            SuitsSingles &= origin[column] == SingleOrigin[column];
            spread = Math.Max(spread, values[samples - 1 - (samples / 4)] - values[samples / 4]);
        }
        Scale = spread is > 0 and < 1e300 ? Math.ScaleB(1, Math.Min(-Math.ILogB(spread), MaxExponent)) : 1;
        // A difference that overflows a float must be beyond Tile.Horizon when scaled, so that double decides it.
        SuitsSingles &= Scale is > 1e-20 and < 1e30;
    }

    /// <summary>A power of two. A scaled distance is the true one times this.</summary>
    public double Scale { get; }

    public int Dimensions => origin.Length;

    public float[] SingleOrigin { get; }

    /// <summary>
    /// Whether the origin and the scale are floats, so that float arithmetic scales a float with one rounding.
    /// </summary>
    public bool SuitsSingles { get; }

    public double Origin(int column) => origin[column];

    /// <summary>One value in scaled coordinates.</summary>
    [MethodImpl(Compile.Inline)]
    public float Place(double value, int column) => (float)((value - origin[column]) * Scale);

    /// <summary>Writes a row in scaled coordinates, rounding each value once.</summary>
    [MethodImpl(Compile.Inline)]
    public void Place(in Row row, float* target)
    {
        Debug.Assert(row.Length == Dimensions);
        if (!(row.IsSingle && SuitsSingles && row.Scale == 1 && row.Length >= 8))
        {
            PlaceThroughDouble(row, target);
            return;
        }
        ref var source = ref Unsafe.As<byte, float>(ref row.First);
        ref var zero = ref SingleOrigin[0];
        var scale = Vector256.Create((float)Scale);
        var last = (nuint)row.Length - 8;
        for (nuint i = 0; i < last; i += 8)
            ((Vector256.LoadUnsafe(ref source, i) - Vector256.LoadUnsafe(ref zero, i)) * scale).Store(target + i);
        ((Vector256.LoadUnsafe(ref source, last) - Vector256.LoadUnsafe(ref zero, last)) * scale).Store(target + last);
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void PlaceThroughDouble(Row row, float* target)
    {
        var i = 0;
        for (; i + 8 <= row.Length; i += 8)
        {
            Exact.Load(row, i, out var low, out var high);
            low = (low - Vector256.LoadUnsafe(ref origin[i])) * Scale;
            high = (high - Vector256.LoadUnsafe(ref origin[i + 4])) * Scale;
            Vector256.Narrow(low, high).Store(target + i);
        }
        for (; i < row.Length; i++)
            target[i] = Place(row[i], i);
    }
}
