using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// Rounds rows to a grid of one byte per value, and measures how far each was moved. Distances between grid points
/// are exact in integers, so by the triangle inequality they bound the true ones. All distances are in grid steps.
/// </summary>
/// <remarks>
/// Clipping to the grid never lengthens a distance, so lower bounds need allow only for the rounding.
/// </remarks>
internal sealed unsafe class Quantizer
{
    /// <summary>Squared distances must fit in 30 bits.</summary>
    public const int MaxDimensions = 16384;

    /// <summary>The parts of a step that <see cref="Refine"/> counts in.</summary>
    public const int Fine = 128;

    private const int SampleSize = 256;

    private readonly FloatScaling scaling;
    private readonly float[] corner;
    private readonly float stepsPerUnit, cornerLength;

    /// <summary>Spans a sample of the rows. Values outside it are clipped, which only raises upper bounds.</summary>
    [MethodImpl(Compile.Hot)]
    public Quantizer(MetricView rows)
    {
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
                    Avx.Min(Vector256.Load(values + column), Vector256.Load(low + column)).Store(low + column);
                    Avx.Max(Vector256.Load(values + column), Vector256.Load(high + column)).Store(high + column);
                }
            }
        }
        double span = 0, squared = 0;
        for (var column = 0; column < Stride; column++)
            span = Math.Max(span, far[column] - corner[column]);
        stepsPerUnit = span is > 1e-15 and < 1e15 ? (float)(Top / span) : 1;
        for (var column = 0; column < Stride; column++)
        {
            // A narrower column shares its spare steps between its two tails, as they lie about the median at 0.
            // Whole steps keep whole numbers on the grid.
            var range = far[column] - corner[column];
            var below = MathF.Floor((Top - (range * stepsPerUnit)) * -corner[column] / range);
            corner[column] -= below > 0 ? below / stepsPerUnit : 0;
            squared += (double)corner[column] * corner[column];
        }
        cornerLength = (float)(Math.Sqrt(squared) * stepsPerUnit);
    }

    public static bool IsSupported => Avx2.IsSupported;

    /// <summary>The bytes in a row, the last of them zeros.</summary>
    public int Stride { get; }

    /// <summary>A distance in grid steps is the true one times this.</summary>
    public double Scale => scaling.Scale * stepsPerUnit;

    // Without VNNI, pairs of products are added in 16 bits, which only 7-bit rows cannot overflow.
    private static int Top => AvxVnni.IsSupported ? 255 : 127;

    /// <summary>
    /// Writes a row's bytes. The scratch has <see cref="Stride"/> floats, zero beyond the row's length.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public Rounded Round(in Row row, byte* target, float* scratch)
    {
        scaling.Place(row, scratch);
        Vector256<float> errors = default, roundings = default;
        Vector256<float> scale = Vector256.Create(stepsPerUnit), top = Vector256.Create((float)Top);
        Vector256<int> sums = default, squares = default;
        fixed (float* low = corner)
        {
            for (var i = 0; i < Stride; i += 16)
            {
                var a = (Vector256.Load(scratch + i) - Vector256.Load(low + i)) * scale;
                var b = (Vector256.Load(scratch + i + 8) - Vector256.Load(low + i + 8)) * scale;
                var clippedA = Avx.Min(Avx.Max(a, default), top);
                var clippedB = Avx.Min(Avx.Max(b, default), top);
                var first = Avx.ConvertToVector256Int32(clippedA);
                var second = Avx.ConvertToVector256Int32(clippedB);
                var wholeA = Avx.ConvertToVector256Single(first);
                var wholeB = Avx.ConvertToVector256Single(second);
                errors += Square(a - wholeA) + Square(b - wholeB);
                roundings += Square(clippedA - wholeA) + Square(clippedB - wholeB);
                var words = Avx2.Permute4x64(Avx2.PackSignedSaturate(first, second).AsInt64(), 0b11_01_10_00).AsInt16();
                sums += first + second;
                squares += Avx2.MultiplyAddAdjacent(words, words);
                Sse2.PackUnsignedSaturate(words.GetLower(), words.GetUpper()).Store(target + i);
            }
        }
        var squared = Vector256.Sum(squares);
        return new Rounded(squared, Vector256.Sum(sums), Length(roundings, squared), Length(errors, squared));
    }

    /// <summary>
    /// Right after <see cref="Round"/>: writes what it rounded away, in signed parts of a step. The squares returned
    /// are what those add to the row's, times <see cref="Fine"/>; the distances are from the refined point.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public Rounded Refine(float* scratch, int squares, sbyte* target)
    {
        Vector256<float> errors = default, roundings = default, top = Vector256.Create((float)Top);
        Vector256<int> products = default, own = default;
        for (var i = 0; i < Stride; i += 8)
        {
            var exact = (Vector256.Load(scratch + i) - Vector256.LoadUnsafe(ref corner[i])) * stepsPerUnit;
            var clipped = Avx.Min(Avx.Max(exact, default), top);
            var whole = Avx.ConvertToVector256Int32(clipped);
            var parts = Avx.ConvertToVector256Int32((clipped - Avx.ConvertToVector256Single(whole)) * Fine);
            var refined = Avx.ConvertToVector256Single((whole * Fine) + parts) * (1f / Fine);
            errors += Square(exact - refined);
            roundings += Square(clipped - refined);
            products += whole * parts;
            own += parts * parts;
            var words = Sse2.PackSignedSaturate(parts.GetLower(), parts.GetUpper());
            *(long*)(target + i) = Sse2.PackSignedSaturate(words, words).AsInt64().ToScalar();
        }
        // The division drops less than 1 / Fine from a squared distance, so less than its root from a distance.
        const float Dropped = 0.09f;
        return new Rounded((2 * Vector256.Sum(products)) + (Vector256.Sum(own) / Fine), 0,
            Length(roundings, squares) + Dropped, Length(errors, squares) + Dropped);
    }

    /// <summary>At least the length of a move, given the float arithmetic on a row of so many squared steps.</summary>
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
    /// The sum of a row's squared bytes, the sum of its bytes, and how far it moved: by rounding, and by clipping too.
    /// </summary>
    internal readonly record struct Rounded(int Squares, int Sum, float Rounding, float Error);
}
