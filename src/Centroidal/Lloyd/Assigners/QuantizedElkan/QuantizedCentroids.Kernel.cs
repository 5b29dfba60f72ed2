using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// Centres on a <see cref="Quantizer"/>, and their squared distances to rows on it. Thread-safe once set.
/// </summary>
/// <remarks>
/// The instructions multiply unsigned by signed bytes, so centres are stored less 128. A second byte for each value,
/// stored as a further centre, refines the distances of close contests.
/// </remarks>
internal sealed unsafe class QuantizedCentroids
{
    /// <summary>The rows that <see cref="MeasureAll"/> takes at once.</summary>
    public const int RowGroup = 6;

    private const int PanelWidth = 16;

    private readonly Quantizer grid;
    private readonly AlignedBuffer<byte> plain, panels; // centre x byte; panel x group of four bytes x centre x byte
    private readonly AlignedBuffer<int> squares;
    private readonly float[] roundings, errors;
    private readonly int stride, capacity;

    /// <param name="grid">The grid.</param>
    /// <param name="capacity">A multiple of 16.</param>
    public QuantizedCentroids(Quantizer grid, int capacity)
    {
        (this.grid, this.capacity) = (grid, capacity);
        stride = grid.Stride;
        plain = new AlignedBuffer<byte>(2L * capacity * stride);
        panels = new AlignedBuffer<byte>((long)capacity * stride);
        squares = new AlignedBuffer<int>(2 * capacity);
        roundings = new float[2 * capacity];
        errors = new float[2 * capacity];
    }

    public int Count { get; private set; }

    /// <summary>The most that any centre moved by rounding.</summary>
    public float Rounding { get; private set; }

    /// <summary>How far a centre lies from its grid point.</summary>
    public float Error(int centre) => errors[centre];

    /// <summary>How far a centre was moved to its refined point: by rounding, and by clipping too.</summary>
    [MethodImpl(Compile.Inline)]
    public (float Rounding, float Error) Refined(int centre) =>
        (roundings[capacity + centre], errors[capacity + centre]);

    /// <summary>Ends a round of <see cref="Set"/>. Places from this count on become farther than any centre.</summary>
    [MethodImpl(Compile.Hot)]
    public void Complete(int count)
    {
        Count = count;
        Rounding = 0;
        for (var centre = 0; centre < count; centre++)
            Rounding = Branchless.Max(Rounding, roundings[centre]);
        for (var centre = count; centre < capacity; centre++)
        {
            if (squares.First[centre] == int.MaxValue)
                continue;
            squares.First[centre] = int.MaxValue;
            for (var i = 0; i < stride / 4; i++)
                InPanel(centre)[i * PanelWidth] = Plain(centre)[i] = 0;
        }
    }

    /// <summary>The part of a squared distance that depends on the row alone; never above 0.</summary>
    public static int RowTerm(Quantizer.Rounded row) => row.Squares - (256 * row.Sum);

    [MethodImpl(Compile.Hot)]
    public void Set(int centre, in Row values, float* scratch)
    {
        uint* bytes = Plain(centre), panel = InPanel(centre);
        (squares.Span[centre], _, roundings[centre], errors[centre]) = grid.Round(values, (byte*)bytes, scratch);
        var second = capacity + centre;
        (squares.First[second], _, roundings[second], errors[second]) =
            grid.Refine(scratch, squares.First[centre], (sbyte*)Plain(second));
        for (var i = 0; i < stride / 4; i++)
            panel[i * PanelWidth] = bytes[i] ^= 0x80808080;
    }

    /// <summary>
    /// output[r * pitch + centre] is the squared distance less the row's term, for six rows and every centre, from a
    /// tile of 6 x 16 held in registers.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void MeasureAll(byte** rows, int dimensions, int* output, nint pitch)
    {
        int* r0 = (int*)rows[0], r1 = (int*)rows[1], r2 = (int*)rows[2];
        int* r3 = (int*)rows[3], r4 = (int*)rows[4], r5 = (int*)rows[5];
        nint depth = (dimensions + 3) / 4;
        for (var first = 0; first < Count; first += PanelWidth, output += PanelWidth)
        {
            Vector256<int> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
            Vector256<int> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
            var source = (sbyte*)panels.First + ((nint)first * stride);
            for (nint i = 0; i < depth; i++, source += 4 * PanelWidth)
            {
                Vector256<sbyte> a = Vector256.Load(source), b = Vector256.Load(source + 32);
                AddBoth(ref a0, ref b0, r0 + i, a, b);
                AddBoth(ref a1, ref b1, r1 + i, a, b);
                AddBoth(ref a2, ref b2, r2 + i, a, b);
                AddBoth(ref a3, ref b3, r3 + i, a, b);
                AddBoth(ref a4, ref b4, r4 + i, a, b);
                AddBoth(ref a5, ref b5, r5 + i, a, b);
            }
            var square = squares.First + first;
            Store(a0, b0, square, output);
            Store(a1, b1, square, output + pitch);
            Store(a2, b2, square, output + (2 * pitch));
            Store(a3, b3, square, output + (3 * pitch));
            Store(a4, b4, square, output + (4 * pitch));
            Store(a5, b5, square, output + (5 * pitch));
        }
    }

    /// <summary>
    /// The same for one row and the centres groups[i] + offset, four at a time. Both lists run to a multiple of four.
    /// Meanwhile, a row ahead is fetched.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Measure(byte* row, int* groups, int count, int offset, int* output, byte* ahead)
    {
        var first = (sbyte*)Plain(offset);
        var square = squares.First + offset;
        for (nint i = 0, length = stride; i < count; i += 4)
        {
            nint p0 = groups[i], p1 = groups[i + 1], p2 = groups[i + 2], p3 = groups[i + 3];
            sbyte* c0 = first + (p0 * length), c1 = first + (p1 * length);
            sbyte* c2 = first + (p2 * length), c3 = first + (p3 * length);
            Vector256<int> a = default, b = default, c = default, d = default;
            for (nint j = 0; j < length; j += 32)
            {
                RowAccessor.Prefetch(ahead + j);
                var x = Vector256.Load(row + j);
                a = Add(a, x, Vector256.Load(c0 + j));
                b = Add(b, x, Vector256.Load(c1 + j));
                c = Add(c, x, Vector256.Load(c2 + j));
                d = Add(d, x, Vector256.Load(c3 + j));
            }
            Vector256<int> even = Avx2.UnpackLow(a, c) + Avx2.UnpackHigh(a, c);
            Vector256<int> odd = Avx2.UnpackLow(b, d) + Avx2.UnpackHigh(b, d);
            var halves = Avx2.UnpackLow(even, odd) + Avx2.UnpackHigh(even, odd);
            var products = halves.GetLower() + halves.GetUpper();
            (Vector128.Create(square[p0], square[p1], square[p2], square[p3]) - (products << 1)).Store(output + i);
        }
    }

    /// <summary>What refining the listed centres adds to a row's squared distances, in parts of a step.</summary>
    [MethodImpl(Compile.Inline)]
    public void Refine(byte* row, int* centres, int count, int* output) =>
        Measure(row, centres, count, capacity, output, row);

    /// <summary>At least the distance between two centres.</summary>
    [MethodImpl(Compile.Hot)]
    public float Separation(int one, int other)
    {
        sbyte* x = (sbyte*)Plain(one), y = (sbyte*)Plain(other);
        Vector256<int> sums = default;
        for (nint i = 0; i < stride; i += 16)
        {
            var gaps = Avx2.ConvertToVector256Int16(x + i) - Avx2.ConvertToVector256Int16(y + i);
            sums += Avx2.MultiplyAddAdjacent(gaps, gaps);
        }
        return (MathF.Sqrt(Vector256.Sum(sums)) + errors[one] + errors[other]) * 1.000001f;
    }

    [MethodImpl(Compile.Inline)]
    private uint* Plain(int centre) => (uint*)(plain.First + ((nint)centre * stride));

    [MethodImpl(Compile.Inline)]
    private uint* InPanel(int centre) =>
        (uint*)(panels.First + ((nint)(centre & -PanelWidth) * stride)) + (centre % PanelWidth);

    [MethodImpl(Compile.Inline)]
    private static void AddBoth(
        ref Vector256<int> left, ref Vector256<int> right, int* four, Vector256<sbyte> a, Vector256<sbyte> b)
    {
        var x = Avx2.BroadcastScalarToVector256(four).AsByte();
        left = Add(left, x, a);
        right = Add(right, x, b);
    }

    [MethodImpl(Compile.Inline)]
    private static Vector256<int> Add(Vector256<int> sum, Vector256<byte> x, Vector256<sbyte> y) => AvxVnni.IsSupported
        ? AvxVnni.MultiplyWideningAndAdd(sum, x, y)
        : sum + Avx2.MultiplyAddAdjacent(Avx2.MultiplyAddAdjacent(x, y), Vector256<short>.One);

    [MethodImpl(Compile.Inline)]
    private static void Store(Vector256<int> left, Vector256<int> right, int* squares, int* target)
    {
        (Vector256.Load(squares) - (left << 1)).Store(target);
        (Vector256.Load(squares + 8) - (right << 1)).Store(target + 8);
    }
}
