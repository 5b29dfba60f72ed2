using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// The margins of <see cref="TileBoundsAssigner"/>, for each patch and centre, in scaled units (see
/// <see cref="FloatScaling"/>). A centre is open in a patch when its margin is not above 0. Only an open centre can own
/// a row there, or win one.
/// </summary>
internal sealed unsafe class TileMargins
{
    private const float Far = 1e10f;

    private readonly AlignedBuffer<float> margins, shifts;
    private int clusters;

    /// <summary>Every margin starts at 0, so every centre is searched.</summary>
    public TileMargins(int patches, int capacity)
    {
        Capacity = RoundUp(capacity);
        margins = new AlignedBuffer<float>((long)patches * Capacity);
        shifts = new AlignedBuffer<float>(Capacity);
    }

    public int Capacity { get; }

    public static int RoundUp(int clusters) => (clusters + 15) & -16;

    public Span<float> this[int patch] => new(margins.First + ((nint)patch * Capacity), clusters);

    /// <summary>
    /// Begins a pass with so many centres. The shifts include those of centres that were just removed.
    /// </summary>
    public void Prepare(int clusters, ReadOnlySpan<float> shifts)
    {
        this.clusters = clusters;
        this.shifts.Span.Clear();
        shifts.CopyTo(this.shifts.Span);
    }

    /// <summary>
    /// Lowers a patch's margins by the shifts, and lists its open centres. Returns their number, or 0 if no label can
    /// have changed. The list needs room for two more than the capacity.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public int Open(int patch, int* targets)
    {
        Debug.Assert(patch >= 0 && (patch + 1L) * Capacity <= margins.Length);
        float* margin = margins.First + ((nint)patch * Capacity), shift = shifts.First;
        var (capacity, present) = (Capacity, Vector256.Create(clusters));
        // The largest shift of a possible owner. Shifts are never negative, so they can be compared as integers.
        Vector256<int> owners = default, rivals = default;
        for (var i = 0; i < capacity; i += 8)
        {
            var mayOwn = Vector256.LessThanOrEqual(Vector256.Load(margin + i), default).AsInt32();
            owners = Vector256.Max(owners, mayOwn & Vector256.Load((int*)shift + i));
        }
        var ownShift = Vector256.Create(-Branchless.Least(-owners)).AsSingle();

        var count = 0;
        for (var first = 0; first < capacity; first += 64)
        {
            ulong open = 0;
            for (int i = first, end = Math.Min(capacity, first + 64); i < end; i += 8)
            {
                var drop = Vector256.Load(shift + i) + ownShift;
                var lowered = (Vector256.Load(margin + i) * CentroidShifts.Down) - (drop * CentroidShifts.Up);
                var isPresent = Vector256.LessThan(Vector256<int>.Indices + Vector256.Create(i), present).AsSingle();
                lowered = Vector256.ConditionalSelect(isPresent, lowered, Vector256.Create(Far));
                lowered.Store(margin + i);
                var isOpen = Vector256.LessThanOrEqual(lowered, default);
                rivals |= (isOpen & drop).AsInt32();
                open |= (ulong)isOpen.ExtractMostSignificantBits() << i;
            }
            count += IndexList.OfBits(open, first, targets + count);
        }
        return (count == 1 && ownShift.ToScalar() < CentroidShifts.Unknown) || rivals == default ? 0 : count;
    }
}
