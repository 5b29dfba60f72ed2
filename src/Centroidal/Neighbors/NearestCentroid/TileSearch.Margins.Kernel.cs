using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

// What the scores of a finished search say about the targets that lost, so that later passes can skip them.
internal sealed unsafe partial class TileSearch
{
    /// <summary>
    /// After <see cref="FindPacked"/>, writes each target's margin: a lower bound, over the tile's rows, on d(row,
    /// target) - d(row, nearest) in scaled units, or 0 if none is positive. With <paramref name="keepLower"/>, a lower
    /// margin that is already there stays.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Margins(int targets, float* margins, bool keepLower)
    {
        Debug.Assert(targets <= capacity);
        if (Lanes.Bits == 512)
            Margins<Lanes512<float>>(targets, margins, keepLower);
        else if (Lanes.Bits == 256)
            Margins<Lanes256<float>>(targets, margins, keepLower);
        else
            Margins<Lanes128<float>>(targets, margins, keepLower);
    }

    /// <summary>
    /// After a search among all centres, writes each row's gap for Hamerly's bound: a lower bound on d(row, second
    /// nearest) - d(row, nearest) in scaled units. It is not above 0 for a row that needed the exact recheck. There
    /// must be room for 64.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public void Gaps(float* gaps)
    {
        if (Lanes.Bits == 512)
            Gaps<Lanes512<float>>(gaps);
        else if (Lanes.Bits == 256)
            Gaps<Lanes256<float>>(gaps);
        else
            Gaps<Lanes128<float>>(gaps);
    }

    [MethodImpl(Compile.Inline)]
    private void Gaps<V>(float* gaps) where V : struct, ILanes<V, float>
    {
        for (var lane = 0; lane < Tile.Width; lane += V.Count)
            V.Store((V.Sqrt(V.Load(second + lane)) * V.All(0.999999f)) - V.Sqrt(V.Load(best + lane)), gaps + lane);
    }

    [MethodImpl(Compile.Hot)]
    private void Margins<V>(int targets, float* margins, bool keepLower) where V : struct, ILanes<V, float>
    {
        // The two bounds are overwritten. A score times shrink, plus the row's floor, is a lower bound on a squared
        // distance, and the row's reach is minus an upper bound on the distance to its winner.
        float* floors = second, reaches = best, score = scores;
        V shrink = V.All(1 - Tile.Relative), near = V.All(Tile.Horizon / 100);
        for (var lane = Tile.Count; lane < Tile.Width; lane++)
            best[lane] = 0;
        ulong areNear = 0;
        fixed (float* offsets = Tile.Offsets, slack = Tile.Slack)
        {
            for (var lane = 0; lane < Tile.Width; lane += V.Count)
            {
                areNear |= V.Less(V.Load(best + lane), near) << lane;
                V.Store((V.Load(offsets + lane) - V.Load(slack + lane)) * shrink, floors + lane);
                V.Store(V.Sqrt(V.Max(V.Load(best + lane), default)) * V.All(-1.000001f), reaches + lane);
            }
        }
        if (areNear != ulong.MaxValue)
        {
            new Span<float>(margins, targets).Clear();
            return;
        }
        for (var lane = Tile.Count; lane < Tile.Width; lane++)
            (floors[lane], reaches[lane]) = (0, 1e20f);

        var bar = keepLower ? 0 : float.PositiveInfinity;
        for (var i = 0; i < targets; i++, score += Tile.Width)
        {
            // Scores mean nothing beyond a distance of sqrt(Horizon) = 1e10. Every row is within 1e9 of its winner, so
            // capping a margin at 5e9 keeps it true for such far targets.
            var least = V.All(5e9f);
            for (var lane = 0; lane < Tile.Width; lane += V.Count)
            {
                var squared = V.Max(V.MultiplyAdd(V.Load(score + lane), shrink, V.Load(floors + lane)), default);
                least = V.Min(least, V.MultiplyAdd(V.Sqrt(squared), V.All(0.999999f), V.Load(reaches + lane)));
            }
            margins[i] = Branchless.Min(margins[i] + bar, Branchless.Max(V.Least(least), 0));
        }
    }

    /// <summary>
    /// After a search among all centres, whose results it overwrites, writes a key to sort each row by: its second
    /// nearest centre times <paramref name="rings"/>, plus the ratio of its two least squared distances, scaled to
    /// below rings.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void SortKeys(ReadOnlySpan<int> targets, int rings, Span<int> keys)
    {
        var closeness = stackalloc int[Tile.Width];
        for (var lane = 0; lane < Tile.Width; lane += 8)
        {
            var ratio = Vector256.Load(best + lane) / Vector256.Load(second + lane);
            ratio &= Vector256.GreaterThan(ratio, default);
            Vector256.Min(Vector256.ConvertToInt32(ratio * rings), Vector256.Create(rings - 1)).Store(closeness + lane);
        }
        for (var lane = 0; lane < keys.Length; lane++)
            scores[((nint)winners[lane] * Tile.Width) + lane] = float.MaxValue;
        ClearTop2();
        if (Lanes.Bits == 512)
            Reduce<Lanes512<float>>(scores, targets);
        else if (Lanes.Bits == 256)
            Reduce<Lanes256<float>>(scores, targets);
        else
            Reduce<Lanes128<float>>(scores, targets);
        for (var lane = 0; lane < keys.Length; lane++)
            keys[lane] = (winners[lane] * rings) + closeness[lane];
    }
}
