using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// Scalar quantization: rounds rows to a uniform grid with one byte a value, and measures how far each is displaced.
/// With q(x) for the grid point of x, and all distances in grid steps, the triangle inequality gives
///     d(x, c) >= d(q(x), q(c)) - Rounding(x) - Rounding(c),
///     d(q(x), q(c)) + Error(x) + Error(c) >= d(x, c).
/// </summary>
/// <remarks>
/// Values beyond the grid are clipped to it. Clipping never lengthens a distance, so only the upper bound has to allow
/// for it: Error includes it, and Rounding does not.
/// </remarks>
internal sealed unsafe class Quantizer
{
    /// <summary>With more dimensions, a squared distance on the grid would not fit in 30 bits.</summary>
    public const int MaxDimensions = 16384;

    /// <summary>The second bytes count in units of one step divided by this.</summary>
    public const int Fine = 128;

    private const int SampleSize = 256;

    private readonly FloatScaling scaling;
    private readonly float[] corner;
    private readonly float stepsPerUnit, cornerLength;

    /// <summary>Spans a sample of the rows. Values outside it are clipped, which only raises upper bounds.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="isPortable">
    /// Whether to use 7 bits, which give the same bytes on every processor, instead of as many as this one can take.
    /// </param>
    [MethodImpl(Compile.Hot)]
    public Quantizer(MetricView rows, bool isPortable = false)
    {
        Debug.Assert(rows.Dimensions <= MaxDimensions);
        Top = isPortable ? 127 : ByteLanes.MaxByte;
        scaling = new FloatScaling(rows);
        Stride = (rows.Dimensions + 31) & -32;
        corner = new float[Stride];
        float[] far = new float[Stride], placed = new float[Stride];
        fixed (float* low = corner, high = far, values = placed)
        {
            for (int i = 0, samples = Math.Min(SampleSize, rows.Count); i < samples; i++)
            {
                scaling.Place(rows[(int)((long)i * rows.Count / samples)], values);
                for (var column = 0; column < Stride; column += 8)
                {
                    Vector256<float> x = Vector256.Load(values + column), endless = Vector256.Create(float.MaxValue);
                    (-ByteLanes.Clamp(-x, -Vector256.Load(low + column), endless)).Store(low + column);
                    ByteLanes.Clamp(x, Vector256.Load(high + column), endless).Store(high + column);
                }
            }
        }
        double span = 0, squared = 0;
        for (var column = 0; column < Stride; column++)
            span = Math.Max(span, far[column] - corner[column]);
        stepsPerUnit = span is > 1e-15 and < 1e15 ? (float)(Top / span) : 1;
        for (var column = 0; column < Stride; column++)
        {
            // A column that is narrower than the widest has steps to spare. They go below and above it in proportion
            // to its reach on each side of its median, and in whole steps, so that integer data stays on the grid.
            var range = far[column] - corner[column];
            var below = MathF.Floor((Top - (range * stepsPerUnit)) * -corner[column] / range);
            corner[column] -= below > 0 ? below / stepsPerUnit : 0;
            squared += (double)corner[column] * corner[column];
        }
        cornerLength = (float)(Math.Sqrt(squared) * stepsPerUnit);
    }

    /// <summary>The bytes in a quantized row: its dimensions, padded with zeros to a multiple of 32.</summary>
    public int Stride { get; }

    /// <summary>A distance in grid steps is the true one times this.</summary>
    public double Scale => scaling.Scale * stepsPerUnit;

    /// <summary>The largest byte on the grid.</summary>
    private int Top { get; }

    /// <summary>
    /// Writes a row's bytes. The scratch has <see cref="Stride"/> floats, zero beyond the row's length.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public Rounded Round(in Row row, byte* target, float* scratch)
    {
        Debug.Assert(row.Length == scaling.Dimensions);
        scaling.Place(row, scratch);
        // Rows mostly come in order, so the one after the next is fetched meanwhile.
        nint size = row.IsSingle ? sizeof(float) : sizeof(double);
        var ahead = (byte*)Unsafe.AsPointer(ref row.First) + (2 * row.Length * size);
        Vector256<float> errors = default, roundings = default;
        Vector256<float> scale = Vector256.Create(stepsPerUnit), top = Vector256.Create((float)Top);
        Vector256<int> sums = default, squares = default;
        fixed (float* low = corner)
        {
            nint end = Stride;
            if (Avx512F.IsSupported)
            {
                // The loop below, sixteen values at a time.
                Vector512<float> wideErrors = default, wideRoundings = default;
                Vector512<int> wideSums = default, wideSquares = default;
                Vector512<float> wideScale = Vector512.Create(stepsPerUnit), wideTop = Vector512.Create((float)Top);
                for (nint i = 0; i < end; i += 16)
                {
                    RowAccessor.Prefetch(ahead + (i * size));
                    var exact = (Vector512.Load(scratch + i) - Vector512.Load(low + i)) * wideScale;
                    var clipped = Avx512F.Min(Avx512F.Max(exact, default), wideTop);
                    var whole = Avx512F.ConvertToVector512Int32(clipped);
                    Vector512<float> rounded = Avx512F.ConvertToVector512Single(whole);
                    wideErrors = Avx512F.FusedMultiplyAdd(exact - rounded, exact - rounded, wideErrors);
                    wideRoundings = Avx512F.FusedMultiplyAdd(clipped - rounded, clipped - rounded, wideRoundings);
                    wideSums += whole;
                    wideSquares += whole * whole;
                    Avx512F.ConvertToVector128Byte(whole).Store(target + i);
                }
                errors = wideErrors.GetLower() + wideErrors.GetUpper();
                roundings = wideRoundings.GetLower() + wideRoundings.GetUpper();
                sums = wideSums.GetLower() + wideSums.GetUpper();
                squares = wideSquares.GetLower() + wideSquares.GetUpper();
            }
            for (nint i = 0; !Avx512F.IsSupported && i < end; i += 8)
            {
                RowAccessor.Prefetch(ahead + (i * size));
                var exact = (Vector256.Load(scratch + i) - Vector256.Load(low + i)) * scale;
                var clipped = ByteLanes.Clamp(exact, default, top);
                var whole = ByteLanes.Round(clipped);
                errors += Square(exact - Vector256.ConvertToSingle(whole));
                roundings += Square(clipped - Vector256.ConvertToSingle(whole));
                sums += whole;
                squares += whole * whole;
                *(long*)(target + i) = ByteLanes.LowBytes(whole);
            }
        }
        var squared = Vector256.Sum(squares);
        return new Rounded(squared, Vector256.Sum(sums), Length(roundings, squared), Length(errors, squared));
    }

    /// <summary>
    /// Writes the second bytes of the row that <see cref="Round"/> has just left in the scratch: what rounding dropped,
    /// signed, in steps / <see cref="Fine"/>. The result's Squares is what they add to the row's squared length, times
    /// Fine, and its distances are from the refined point.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public Rounded Refine(float* scratch, int squares, sbyte* target)
    {
        Vector256<float> errors = default, roundings = default, top = Vector256.Create((float)Top);
        Vector256<int> products = default, own = default;
        for (var i = 0; i < Stride; i += 8)
        {
            var exact = (Vector256.Load(scratch + i) - Vector256.LoadUnsafe(ref corner[i])) * stepsPerUnit;
            var clipped = ByteLanes.Clamp(exact, default, top);
            var whole = ByteLanes.Round(clipped);
            var parts = ByteLanes.Round((clipped - Vector256.ConvertToSingle(whole)) * Fine);
            var refined = Vector256.ConvertToSingle((whole * Fine) + parts) * (1f / Fine);
            errors += Square(exact - refined);
            roundings += Square(clipped - refined);
            products += whole * parts;
            own += parts * parts;
            *(long*)(target + i) = ByteLanes.LowBytes(parts);
        }
        // The division drops less than 1 / Fine from a squared distance, so less than its root from a distance.
        const float Dropped = 0.09f;
        return new Rounded((2 * Vector256.Sum(products)) + (Vector256.Sum(own) / Fine), 0,
            Length(roundings, squares) + Dropped, Length(errors, squares) + Dropped);
    }

    /// <summary>
    /// An upper bound on a displacement's length, from its squared parts. It allows for float rounding, which grows
    /// with the row's squared length on the grid, <paramref name="squares"/>.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private float Length(Vector256<float> squaredMoves, int squares)
    {
        var length = (MathF.Sqrt(Vector256.Sum(squaredMoves)) * 1.001f)
            + (4e-7f * (MathF.Sqrt(squares) + cornerLength)) + 1e-6f;
        return length < 1e15f ? length : float.PositiveInfinity;
    }

    [MethodImpl(Compile.Inline)]
    private static Vector256<float> Square(Vector256<float> x) => x * x;

    /// <summary>
    /// The sum of a quantized row's squared bytes and the sum of its bytes. Rounding bounds the distance from the
    /// clipped row to its grid point, and Error the distance from the row itself.
    /// </summary>
    internal readonly record struct Rounded(int Squares, int Sum, float Rounding, float Error);
}
