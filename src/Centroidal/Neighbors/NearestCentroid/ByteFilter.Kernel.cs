using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// Lower bounds on the squared distances from one row to all centres, from a byte for each value. Thread-safe.
/// </summary>
/// <remarks>
/// With the centres' mean as the origin, each vector v is rounded to q(v), whole multiples of a step of its own, and
/// e(v) is the length of v - q(v). By the Cauchy-Schwarz inequality,
///     |x - c|^2 >= |x|^2 + |c|^2 - 2 (q(x).q(c) + (|x| + e(x)) e(c) + e(x) |c|),
/// where q(x).q(c) is exact in integers. <see cref="Quantizer"/> has one grid for all vectors, which must be fitted to
/// the rows. A model has seen none, and a grid that spanned only its centres would clip the rows that it is given.
/// </remarks>
internal sealed unsafe class ByteFilter
{
    /// <summary>A panel interleaves this many centres, four bytes of each at a time.</summary>
    private const int PanelWidth = 32;

    /// <summary>Squared lengths shrink by this factor, which covers every rounding in double many times over.</summary>
    private const double Shrink = 1 - 1e-9;

    private readonly double[] origin;
    private readonly int stride;
    private readonly AlignedBuffer<sbyte> panels;

    // For each panel: its centres' squared lengths, steps, errors and lengths, and the sums of their bytes.
    private readonly AlignedBuffer<double> terms;
    private readonly AlignedBuffer<int> sums;

    public ByteFilter(MetricView centres)
    {
        var places = FitContext.RangeCount(centres.Count, PanelWidth) * PanelWidth;
        stride = (centres.Dimensions + 7) & -8;
        origin = new double[stride];
        (panels, terms, sums) = (new((long)places * stride), new(4L * places), new(places));
        var (values, bytes) = (new double[stride], new sbyte[stride]);
        for (var centre = 0; centre < centres.Count; centre++)
        {
            centres[centre].CopyTo(values);
            VectorMath.AddScaled(origin, values, 1.0 / centres.Count);
        }
        for (var centre = 0; centre < centres.Count; centre++)
        {
            var (first, lane) = (centre & -PanelWidth, centre % PanelWidth);
            var own = terms.First + (4L * first) + lane;
            var rounded = Round(centres[centre], sbyte.MaxValue, 0, values, MemoryMarshal.AsBytes(bytes.AsSpan()));
            (own[0], own[PanelWidth], own[2 * PanelWidth]) = (rounded.Squared * Shrink, rounded.Step, rounded.Error);
            own[3 * PanelWidth] = Math.Sqrt(rounded.Squared);
            var target = panels.First + ((nint)first * stride) + (4 * lane);
            for (var i = 0; i < stride; i++)
            {
                target[((i & -4) * PanelWidth) + (i & 3)] = bytes[i];
                sums.First[centre] += bytes[i];
            }
        }
    }

    /// <summary>The doubles of scratch that <see cref="LowerBounds"/> needs.</summary>
    public int ScratchLength => stride + (stride / 8);

    /// <summary>Whether the filter is quicker than measuring every centre, and its sums fit in an integer.</summary>
    public static bool Suits(int k, int dimensions) =>
        ByteLanes.IsAccelerated && k >= PanelWidth && dimensions is >= 16 and <= 1 << 15;

    /// <summary>Writes a bound for each centre, for a row whose values are usable.</summary>
    [MethodImpl(Compile.Hot)]
    public void LowerBounds(Row row, Span<double> bounds, Span<double> scratch)
    {
        // The instructions take the row's bytes as unsigned, so its levels are shifted up by this much.
        var zero = (ByteLanes.MaxByte + 1) / 2;
        var bytes = MemoryMarshal.AsBytes(scratch[stride..ScratchLength]);
        var (squared, step, error) = Round(row, zero - 1, zero, scratch[..stride], bytes);
        // The constant stands for whatever underflows.
        var (own, reach) = ((squared * Shrink) - 1e-290, Math.Sqrt(squared) + error);
        var products = stackalloc int[PanelWidth];
        var spare = stackalloc double[PanelWidth];
        fixed (double* output = bounds)
        fixed (byte* levels = bytes)
        {
            for (var first = 0; first < bounds.Length; first += PanelWidth)
            {
                Multiply((int*)levels, first, zero - ByteLanes.Bias, products);
                var target = first + PanelWidth <= bounds.Length ? output + first : spare;
                var term = terms.First + (4L * first);
                for (var lane = 0; lane < PanelWidth; lane += 4, term += 4)
                {
                    var most = (ToDouble(Vector128.Load(products + lane)) * step * Vector256.Load(term + PanelWidth))
                        + (Vector256.Load(term + (2 * PanelWidth)) * reach)
                        + (Vector256.Load(term + (3 * PanelWidth)) * error);
                    (Vector256.Create(own) + Vector256.Load(term) - (most + most)).Store(target + lane);
                }
                if (target == spare)
                    new Span<double>(spare, bounds.Length - first).CopyTo(bounds[first..]);
            }
        }
        GC.KeepAlive(this);
    }

    [MethodImpl(Compile.Inline)]
    private static Vector256<double> ToDouble(Vector128<int> values) => Avx.IsSupported
        ? Avx.ConvertToVector256Double(values)
        : Vector256.ConvertToDouble(Vector256.WidenLower(values.ToVector256Unsafe()));

    /// <summary>The products of a panel's levels with the row's, stored <paramref name="shift"/> up.</summary>
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private void Multiply(int* row, int first, int shift, int* products)
    {
        var source = panels.First + ((nint)first * stride);
        var sum = sums.First + first;
        Vector256<int> a = Vector256.Load(sum) * -shift, b = Vector256.Load(sum + 8) * -shift;
        Vector256<int> c = Vector256.Load(sum + 16) * -shift, d = Vector256.Load(sum + 24) * -shift;
        for (var end = row + (stride / 4); row < end; row++, source += 4 * PanelWidth)
        {
            var x = Vector256.Create(*row).AsByte();
            a = ByteLanes.Dot(a, x, Vector256.Load(source));
            b = ByteLanes.Dot(b, x, Vector256.Load(source + 32));
            c = ByteLanes.Dot(c, x, Vector256.Load(source + 64));
            d = ByteLanes.Dot(d, x, Vector256.Load(source + 96));
        }
        a.Store(products);
        b.Store(products + 8);
        c.Store(products + 16);
        d.Store(products + 24);
    }

    /// <summary>
    /// Rounds a vector to the levels from -top to top, and writes each plus <paramref name="zero"/> as a byte.
    /// </summary>
    /// <returns>Its squared length from the origin, the size of a level, and how far rounding moved it.</returns>
    [MethodImpl(Compile.Hot)]
    private (double Squared, double Step, double Error) Round(
        Row row, int top, int zero, Span<double> values, Span<byte> bytes)
    {
        Vector256<double> squares = default, largest = default, errors = default;
        for (var i = 0; i < stride; i += 4)
        {
            var x = i + 4 <= row.Length ? Exact.LoadFour(row, i) : i < row.Length ? Exact.LoadRest(row, 0) : default;
            x -= Vector256.Create(origin, i);
            x.CopyTo(values[i..]);
            squares += x * x;
            largest = Vector256.MaxNative(largest, Vector256.Abs(x));
        }
        // The floor keeps the step's inverse finite.
        var step = Math.Max(Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3])), 1e-150) / top;
        var inverse = 1 / step;
        var words = MemoryMarshal.Cast<byte, long>(bytes);
        for (var i = 0; i < stride; i += 8)
        {
            var (low, high) = (Vector256.Create<double>(values[i..]), Vector256.Create<double>(values[(i + 4)..]));
            (low, high) = (low * inverse, high * inverse);
            var levels = ByteLanes.Round(Vector256.Narrow(low, high));
            (low, high) = (low - ToDouble(levels.GetLower()), high - ToDouble(levels.GetUpper()));
            errors += (low * low) + (high * high);
            words[i / 8] = ByteLanes.LowBytes(levels + Vector256.Create(zero));
        }
        return (Exact.Total(squares), step, Math.Sqrt(Exact.Total(errors)) * step);
    }
}
