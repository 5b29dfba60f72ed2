using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// The centres on a <see cref="Quantizer"/>'s grid, and their exact integer squared distances to quantized rows.
/// Thread-safe once set.
/// </summary>
/// <remarks>
/// The instructions multiply unsigned by signed bytes, so a centre c is stored as c - 128, and
///     |x - c|^2 = (|x|^2 - 256 sum(x)) + |c|^2 - 2 x.(c - 128).
/// The first part is the row's term, which the methods here leave out. Each value also has a second byte, which holds
/// what rounding dropped; those of centre j are stored as if they were centre capacity + j.
/// </remarks>
internal sealed unsafe class QuantizedCentroids
{
    /// <summary>The rows that <see cref="MeasureAll"/> takes at once.</summary>
    public const int RowGroup = 6;

    private const int PanelWidth = 16;

    private readonly Quantizer quantizer;

    // The same bytes twice. Plain has one centre after another. A panel interleaves 16 centres, four bytes at a time.
    private readonly AlignedBuffer<byte> plain, panels;
    private readonly AlignedBuffer<int> squares;
    private readonly float[] roundings, errors;
    private readonly int stride, capacity;

    /// <param name="quantizer">Defines the grid.</param>
    /// <param name="capacity">The most centres, a multiple of 16.</param>
    public QuantizedCentroids(Quantizer quantizer, int capacity)
    {
        Debug.Assert(capacity % PanelWidth == 0);
        (this.quantizer, this.capacity) = (quantizer, capacity);
        stride = quantizer.Stride;
        plain = new AlignedBuffer<byte>(2L * capacity * stride);
        panels = new AlignedBuffer<byte>((long)capacity * stride);
        squares = new AlignedBuffer<int>(2 * capacity);
        roundings = new float[2 * capacity];
        errors = new float[2 * capacity];
    }

    public int Count { get; private set; }

    /// <summary>The farthest that rounding, without clipping, displaced any centre.</summary>
    public float Rounding { get; private set; }

    /// <summary>The distance from a centre to its grid point, clipping included.</summary>
    public float Error(int centre) => errors[centre];

    /// <summary>As <see cref="Rounding"/> and <see cref="Error"/>, for one centre with its second bytes.</summary>
    [MethodImpl(Compile.Inline)]
    public (float Rounding, float Error) Refined(int centre) =>
        (roundings[capacity + centre], errors[capacity + centre]);

    /// <summary>
    /// Must follow the calls of <see cref="Set"/> in each pass. It fills the places from <paramref name="count"/> on
    /// with padding that is farther from every row than any centre.
    /// </summary>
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
        Debug.Assert((uint)centre < (uint)capacity);
        uint* bytes = Plain(centre), panel = InPanel(centre);
        (squares.Span[centre], _, roundings[centre], errors[centre]) = quantizer.Round(values, (byte*)bytes, scratch);
        var second = capacity + centre;
        (squares.First[second], _, roundings[second], errors[second]) =
            quantizer.Refine(scratch, squares.First[centre], (sbyte*)Plain(second));
        // The padding stays 0, so that a product is the same however far into the padding it runs.
        for (var i = 0; i < values.Length / 4; i++)
            bytes[i] ^= 0x80808080;
        for (var i = values.Length & -4; i < values.Length; i++)
            ((byte*)bytes)[i] ^= 0x80;
        for (var i = 0; i < stride / 4; i++)
            panel[i * PanelWidth] = bytes[i];
        // Where products are taken of x - Bias, the stored squares make up for what is missing from them.
        for (var i = 0; ByteLanes.Bias != 0 && i < stride; i++)
        {
            squares.First[centre] -= 2 * ByteLanes.Bias * ((sbyte*)bytes)[i];
            squares.First[second] -= 2 * ByteLanes.Bias * ((sbyte*)Plain(second))[i];
        }
    }

    /// <summary>
    /// Sets output[r * pitch + centre] to the squared distance less the row's term, for <see cref="RowGroup"/> rows and
    /// every centre. The sums of 6 rows x 16 centres stay in registers.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void MeasureAll(byte** rows, int dimensions, int* output, nint pitch)
    {
        Debug.Assert(dimensions <= stride && pitch >= ((Count + PanelWidth - 1) & -PanelWidth));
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
    /// Sets output[i] to the squared distance, less the row's term, from one row to centre groups[i] + offset. Both
    /// lists must be padded to a multiple of four. The row at <paramref name="ahead"/> is prefetched.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Measure(byte* row, int* groups, int count, int offset, int* output, byte* ahead)
    {
        var first = (sbyte*)Plain(offset);
        var square = squares.First + offset;
        nint i = 0, length = stride;
        RowAccessor.Prefetch(ahead, length);
        // Eight sums hide the multiplier's latency. The last few centres make do with four.
        for (; i + 4 < count; i += 8)
        {
            sbyte* c0 = first + (groups[i] * length), c1 = first + (groups[i + 1] * length);
            sbyte* c2 = first + (groups[i + 2] * length), c3 = first + (groups[i + 3] * length);
            sbyte* c4 = first + (groups[i + 4] * length), c5 = first + (groups[i + 5] * length);
            sbyte* c6 = first + (groups[i + 6] * length), c7 = first + (groups[i + 7] * length);
            Vector256<int> a = default, b = default, c = default, d = default;
            Vector256<int> e = default, f = default, g = default, h = default;
            for (nint j = 0; j < length; j += 32)
            {
                var x = Vector256.Load(row + j);
                a = ByteLanes.Dot(a, x, Vector256.Load(c0 + j));
                b = ByteLanes.Dot(b, x, Vector256.Load(c1 + j));
                c = ByteLanes.Dot(c, x, Vector256.Load(c2 + j));
                d = ByteLanes.Dot(d, x, Vector256.Load(c3 + j));
                e = ByteLanes.Dot(e, x, Vector256.Load(c4 + j));
                f = ByteLanes.Dot(f, x, Vector256.Load(c5 + j));
                g = ByteLanes.Dot(g, x, Vector256.Load(c6 + j));
                h = ByteLanes.Dot(h, x, Vector256.Load(c7 + j));
            }
            Store(ByteLanes.Totals(a, b, c, d), square, groups + i, output + i);
            Store(ByteLanes.Totals(e, f, g, h), square, groups + i + 4, output + i + 4);
        }
        if (i < count)
        {
            sbyte* c0 = first + (groups[i] * length), c1 = first + (groups[i + 1] * length);
            sbyte* c2 = first + (groups[i + 2] * length), c3 = first + (groups[i + 3] * length);
            Vector256<int> a = default, b = default, c = default, d = default;
            for (nint j = 0; j < length; j += 32)
            {
                var x = Vector256.Load(row + j);
                a = ByteLanes.Dot(a, x, Vector256.Load(c0 + j));
                b = ByteLanes.Dot(b, x, Vector256.Load(c1 + j));
                c = ByteLanes.Dot(c, x, Vector256.Load(c2 + j));
                d = ByteLanes.Dot(d, x, Vector256.Load(c3 + j));
            }
            Store(ByteLanes.Totals(a, b, c, d), square, groups + i, output + i);
        }
    }

    [MethodImpl(Compile.Inline)]
    private static void Store(Vector128<int> products, int* squares, int* four, int* target) =>
        (Vector128.Create(squares[four[0]], squares[four[1]], squares[four[2]], squares[four[3]]) - (products << 1))
            .Store(target);

    /// <summary>
    /// Sets output[i] to what the second bytes of centres[i] add to its squared distance from the row, times
    /// <see cref="Quantizer.Fine"/>.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public void Refine(byte* row, int* centres, int count, int* output) =>
        Measure(row, centres, count, capacity, output, row);

    /// <summary>An upper bound on the true distance between two centres, in grid steps.</summary>
    [MethodImpl(Compile.Hot)]
    public float Separation(int one, int other)
    {
        sbyte* x = (sbyte*)Plain(one), y = (sbyte*)Plain(other);
        Vector256<int> sums = default;
        for (nint i = 0; i < stride; i += 16)
            sums += ByteLanes.SquaredGaps(Vector128.Load(x + i), Vector128.Load(y + i));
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
        var x = Vector256.Create(*four).AsByte();
        left = ByteLanes.Dot(left, x, a);
        right = ByteLanes.Dot(right, x, b);
    }

    [MethodImpl(Compile.Inline)]
    private static void Store(Vector256<int> left, Vector256<int> right, int* squares, int* target)
    {
        (Vector256.Load(squares) - (left << 1)).Store(target);
        (Vector256.Load(squares + 8) - (right << 1)).Store(target + 8);
    }
}
