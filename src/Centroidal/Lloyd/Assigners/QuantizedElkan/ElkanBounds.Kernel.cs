using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// For each row and each group of centres, one byte: a number of units that the group's centres, other than the row's
/// own, lie beyond. Centre j is in group j mod <see cref="Groups"/>; memory permitting, it is alone there.
/// </summary>
/// <remarks>
/// Moves are taken off in whole units, rounded up, and what was overpaid is kept as the group's credit for next time.
/// So byte x unit + credit never exceeds the true distance, and small moves do not cost a unit each.
/// </remarks>
internal sealed unsafe class ElkanBounds
{
    /// <summary>The number of groups is a multiple of this.</summary>
    public const int Lane = 32;

    private readonly AlignedBuffer<byte> bounds, steps;
    private readonly AlignedBuffer<float> credits; // in units
    private readonly float unitsPerDistance;

    /// <summary>
    /// Bounds mean nothing until they are set. Distances beyond <paramref name="horizon"/> all look alike.
    /// </summary>
    public ElkanBounds(int rows, int groups, float horizon)
    {
        Groups = groups;
        bounds = new AlignedBuffer<byte>((long)rows * groups);
        steps = new AlignedBuffer<byte>(groups);
        credits = new AlignedBuffer<float>(groups);
        unitsPerDistance = byte.MaxValue / horizon;
    }

    public int Groups { get; }

    /// <summary>Works out what <see cref="Decay"/> takes off in this pass.</summary>
    [MethodImpl(Compile.Hot)]
    public void Prepare(ReadOnlySpan<float> moves)
    {
        for (var group = 0; group < Groups; group++)
        {
            var move = 0f;
            for (var centre = group; centre < moves.Length; centre += Groups)
                move = Branchless.Max(move, moves[centre]);
            var owed = move == 0 ? -credits.First[group] : (move * unitsPerDistance) + 1e-3f - credits.First[group];
            var paid = Branchless.Min(MathF.Ceiling(owed), byte.MaxValue);
            steps.First[group] = (byte)(int)Branchless.Max(paid, 0);
            credits.First[group] = Branchless.Min(Branchless.Max(steps.First[group] - owed, 0), 0.999f);
        }
    }

    /// <summary>Lowers a row's bounds, and returns how many are now within <paramref name="upper"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public int Decay(int row, float upper)
    {
        byte* own = Of(row), step = steps.First;
        var (limit, count) = (Limit(upper), 0);
        for (nint i = 0, end = Groups; i < end; i += Lane)
        {
            var lowered = Avx2.SubtractSaturate(Vector256.Load(own + i), Vector256.Load(step + i));
            lowered.Store(own + i);
            count += BitOperations.PopCount(Within(lowered, limit));
        }
        return count;
    }

    /// <summary>Lists the row's own group and those whose bound is within <paramref name="upper"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public int Open(int row, float upper, int ownGroup, int* groups)
    {
        var own = Of(row);
        var limit = Limit(upper);
        var count = 0;
        for (var i = 0; i < Groups; i += 2 * Lane)
        {
            ulong bits = Within(Vector256.Load(own + i), limit);
            if (i + Lane < Groups)
                bits |= (ulong)Within(Vector256.Load(own + i + Lane), limit) << Lane;
            bits |= ((uint)(ownGroup - i) < 2 * Lane ? 1UL : 0) << ownGroup;
            count += IndexList.OfBits(bits, i, groups + count);
        }
        return count;
    }

    /// <summary>Sets all of a row's bounds.</summary>
    [MethodImpl(Compile.Hot)]
    public void SetAll(int row, Layers measured, float slack)
    {
        var own = Of(row);
        var credit = credits.First;
        var (groups, scale) = (Groups, unitsPerDistance);
        for (var i = 0; !Avx512F.IsSupported && i < groups; i += 8)
            *(long*)(own + i) = Bytes(measured, i, slack, Vector256.Load(credit + i));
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

    /// <summary>Sets the bounds of listed groups. The list runs to a multiple of eight.</summary>
    [MethodImpl(Compile.Inline)]
    public void Set(int row, int* groups, int count, Layers measured, float slack)
    {
        var own = Of(row);
        for (var first = 0; first < count; first += 8, groups += 8)
        {
            var credit = credits.First;
            var eight = Vector256.Create(
                credit[groups[0]], credit[groups[1]], credit[groups[2]], credit[groups[3]],
                credit[groups[4]], credit[groups[5]], credit[groups[6]], credit[groups[7]]);
            var bytes = Bytes(measured, first, slack, eight);
            for (int i = 0, end = Math.Min(8, count - first); i < end; i++, bytes >>= 8)
                own[groups[i]] = (byte)bytes;
        }
    }

    /// <summary>
    /// Eight groups' bounds. What is negative saturates to 0, as does NaN, which converts to the lowest integer.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private long Bytes(Layers measured, int first, float slack, Vector256<float> credit)
    {
        var least = Vector256.Load(measured.Values + first);
        for (var layer = 1; layer < measured.Count; layer++)
            least = Avx2.Min(least, Vector256.Load(measured.Values + (layer * measured.Width) + first));
        var distance = Avx.Sqrt(Avx.ConvertToVector256Single(least + Vector256.Create(measured.Term)));
        var beyond = (distance * 0.999999f) - Vector256.Create(slack);
        var units = (beyond * unitsPerDistance) - credit - Vector256.Create(1e-3f);
        var whole = Avx.ConvertToVector256Int32WithTruncation(Avx.Min(Vector256.Create(255f), units));
        var words = Sse2.PackSignedSaturate(whole.GetLower(), whole.GetUpper());
        return Sse2.PackUnsignedSaturate(words, words).AsInt64().ToScalar();
    }

    [MethodImpl(Compile.Inline)]
    private static uint Within(Vector256<byte> values, Vector256<byte> limit) =>
        Vector256.LessThanOrEqual(values, limit).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    private Vector256<byte> Limit(float upper) => Vector256.Create((byte)Sse.ConvertToInt32WithTruncation(
        Vector128.CreateScalarUnsafe(Branchless.Min((upper * unitsPerDistance) + 1e-3f, byte.MaxValue))));

    [MethodImpl(Compile.Inline)]
    private byte* Of(int row) => bounds.First + ((nint)row * Groups);

    /// <summary>
    /// One row's squared distances on the grid, less its term. Each column is a group, and each of the layers holds one
    /// of its centres. The width is a multiple of eight.
    /// </summary>
    internal readonly struct Layers(int* values, int count, int width, int term)
    {
        public readonly int* Values = values;
        public readonly int Count = count, Width = width, Term = term;
    }
}
