using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// Elkan's lower bounds, as one byte for each row and each group of centres. Centre j is in group j mod
/// <see cref="Groups"/>. For every centre c of group g other than the row's own:
///     d(row, c) >= (bound[row, g] + credit[g]) * unit,    where unit = maxDistance / 255.
/// </summary>
/// <remarks>
/// Each pass subtracts a group's largest shift from its bounds, rounded up to whole units. What the rounding took in
/// excess is kept as the group's credit and set against its next shift, so that many small shifts do not cost a whole
/// unit each.
/// </remarks>
internal sealed unsafe class ElkanBounds
{
    /// <summary>The number of groups is a multiple of this, the bytes in one vector.</summary>
    public const int GroupMultiple = 32;

    private readonly AlignedBuffer<byte> bounds, steps;
    private readonly AlignedBuffer<float> credits; // in units
    private readonly float unitsPerDistance;

    /// <summary>
    /// The bounds mean nothing until <see cref="SetAll"/>. They saturate at <paramref name="maxDistance"/>.
    /// </summary>
    public ElkanBounds(int rows, int groups, float maxDistance)
    {
        Debug.Assert(groups > 0 && groups % GroupMultiple == 0);
        Groups = groups;
        bounds = new AlignedBuffer<byte>((long)rows * groups);
        steps = new AlignedBuffer<byte>(groups);
        credits = new AlignedBuffer<float>(groups);
        unitsPerDistance = byte.MaxValue / maxDistance;
    }

    public int Groups { get; }

    /// <summary>
    /// Turns the centres' shifts into the whole units that <see cref="Decay"/> subtracts in this pass.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Prepare(ReadOnlySpan<float> shifts)
    {
        for (var group = 0; group < Groups; group++)
        {
            var shift = 0f;
            for (var centre = group; centre < shifts.Length; centre += Groups)
                shift = Branchless.Max(shift, shifts[centre]);
            var owed = shift == 0 ? -credits.First[group] : (shift * unitsPerDistance) + 1e-3f - credits.First[group];
            var paid = Branchless.Min(MathF.Ceiling(owed), byte.MaxValue);
            steps.First[group] = (byte)(int)Branchless.Max(paid, 0);
            credits.First[group] = Branchless.Min(Branchless.Max(steps.First[group] - owed, 0), 0.999f);
        }
    }

    /// <summary>
    /// Lowers a row's bounds by this pass's shifts, and returns how many groups are open: those whose bound is at most
    /// <paramref name="upper"/>, so that they may hold a nearer centre.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public int Decay(int row, float upper)
    {
        byte* own = Of(row), step = steps.First;
        var (limit, count) = (Limit(upper), 0);
        for (nint i = 0, end = Groups; i < end; i += GroupMultiple)
        {
            var lowered = Vector256.SubtractSaturate(Vector256.Load(own + i), Vector256.Load(step + i));
            lowered.Store(own + i);
            count += BitOperations.PopCount(Within(lowered, limit));
        }
        return count;
    }

    /// <summary>
    /// Lists the row's own group and its open groups, and returns their number. The list needs room for 16 more than
    /// <see cref="Groups"/>.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public int Open(int row, float upper, int ownGroup, int* groups)
    {
        var own = Of(row);
        var limit = Limit(upper);
        var (count, i) = (0, 0);
        own[ownGroup] = 0; // The search that follows sets it anew.
        for (; Avx512Vbmi2.IsSupported && i + 64 <= Groups; i += 64)
        {
            // One instruction gathers the places of the open groups, where a loop over bits would be mispredicted.
            var isOpen = Vector512.LessThanOrEqual(Vector512.Load(own + i), Vector512.Create(limit.ToScalar()));
            var places = Avx512Vbmi2.Compress(default, isOpen, Vector512<byte>.Indices);
            var next = groups + count;
            count += BitOperations.PopCount(isOpen.ExtractMostSignificantBits());
            do
            {
                (Avx512F.ConvertToVector512Int32(places.GetLower().GetLower()) + Vector512.Create(i)).Store(next);
                places = Avx512F.AlignRight32(default, places.AsInt32(), 4).AsByte();
            }
            while ((next += 16) < groups + count);
        }
        for (; i < Groups; i += 2 * GroupMultiple)
        {
            ulong bits = Within(Vector256.Load(own + i), limit);
            if (i + GroupMultiple < Groups)
                bits |= (ulong)Within(Vector256.Load(own + i + GroupMultiple), limit) << GroupMultiple;
            count += IndexList.OfBits(bits, i, groups + count);
        }
        return count;
    }

    /// <summary>
    /// Sets each of a row's bounds to the least measured distance in its group, less <paramref name="slack"/>, which
    /// covers what quantizing can have added to a distance.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void SetAll(int row, Layers measured, float slack)
    {
        Debug.Assert(measured.Width == Groups);
        var own = Of(row);
        var credit = credits.First;
        var (groups, scale) = (Groups, unitsPerDistance);
        for (var i = 0; !Avx512F.IsSupported && i < groups; i += 8)
            *(long*)(own + i) = EightBounds(measured, i, slack, Vector256.Load(credit + i));
        // The same, sixteen at a time, with a root that is good to 14 bits.
        for (var i = 0; Avx512F.IsSupported && i < groups; i += 16)
        {
            var least = Vector512.Load(measured.Values + i);
            for (var layer = 1; layer < measured.Count; layer++)
                least = Vector512.Min(least, Vector512.Load(measured.Values + (layer * measured.Width) + i));
            var squared = Avx512F.ConvertToVector512Single(least + Vector512.Create(measured.Term));
            var units = (squared * Avx512F.ReciprocalSqrt14(squared) * (scale * 0.9999f))
                - Vector512.Create((slack * scale) + 1e-3f) - Vector512.Load(credit + i);
            var whole = Avx512F.ConvertToVector512Int32WithTruncation(
                Avx512F.Min(Avx512F.Max(units, default), Vector512.Create(255f)));
            Avx512F.ConvertToVector128Byte(whole).Store(own + i);
        }
    }

    /// <summary>
    /// As <see cref="SetAll"/>, for the listed groups. The list must be padded with valid groups to a multiple of
    /// eight.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public void Set(int row, int* groups, int count, Layers measured, float slack)
    {
        Debug.Assert(count <= measured.Width && measured.Width % 8 == 0);
        var own = Of(row);
        for (var first = 0; first < count; first += 8, groups += 8)
        {
            var credit = credits.First;
            var eight = Vector256.Create(
                credit[groups[0]], credit[groups[1]], credit[groups[2]], credit[groups[3]],
                credit[groups[4]], credit[groups[5]], credit[groups[6]], credit[groups[7]]);
            var bytes = EightBounds(measured, first, slack, eight);
            for (int i = 0, end = Math.Min(8, count - first); i < end; i++, bytes >>= 8)
                own[groups[i]] = (byte)bytes;
        }
    }

    /// <summary>The bounds of eight groups, a byte each. A negative one becomes 0, and so does NaN.</summary>
    [MethodImpl(Compile.Inline)]
    private long EightBounds(Layers measured, int first, float slack, Vector256<float> credit)
    {
        var least = Vector256.Load(measured.Values + first);
        for (var layer = 1; layer < measured.Count; layer++)
            least = Vector256.Min(least, Vector256.Load(measured.Values + (layer * measured.Width) + first));
        var distance = Vector256.Sqrt(Vector256.ConvertToSingle(least + Vector256.Create(measured.Term)));
        var beyond = (distance * 0.999999f) - Vector256.Create(slack);
        var units = (beyond * unitsPerDistance) - credit - Vector256.Create(1e-3f);
        return ByteLanes.LowBytes(ByteLanes.Truncate(ByteLanes.Clamp(units, default, Vector256.Create(255f))));
    }

    [MethodImpl(Compile.Inline)]
    private static uint Within(Vector256<byte> values, Vector256<byte> limit) =>
        Vector256.LessThanOrEqual(values, limit).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    private Vector256<byte> Limit(float upper) =>
        Vector256.Create((byte)Branchless.Truncate(Branchless.Min((upper * unitsPerDistance) + 1e-3f, byte.MaxValue)));

    [MethodImpl(Compile.Inline)]
    private byte* Of(int row) => bounds.First + ((nint)row * Groups);

    /// <summary>
    /// One row's squared distances to quantized centres, as Count x Width integers, to each of which Term must be
    /// added. A column is a group, and layer i holds the i-th centre of each group. Width is a multiple of eight.
    /// </summary>
    internal readonly struct Layers(int* values, int count, int width, int term)
    {
        public readonly int* Values = values;
        public readonly int Count = count, Width = width, Term = term;
    }
}
