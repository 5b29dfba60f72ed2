using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

// What the scores of a finished search say about the targets that lost, so that later passes can skip them.
internal sealed unsafe partial class TileSearch
{
    /// <summary>
    /// After <see cref="FindPacked"/>: for each target, a distance in the frame by which every row is farther from it
    /// than from its nearest, or 0. With <paramref name="keepLower"/> a lower margin that is already there stays.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Margins(int targets, float* margins, bool keepLower)
    {
        if (Lanes.Bits == 512)
            Margins<Lanes512<float>>(targets, margins, keepLower);
        else if (Lanes.Bits == 256)
            Margins<Lanes256<float>>(targets, margins, keepLower);
        else
            Margins<Lanes128<float>>(targets, margins, keepLower);
    }

    /// <summary>
    /// After a search among all targets: for each row, a distance in the frame by which every other target is farther
    /// than its nearest. It is not above 0 where rounding left that open.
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
        // The bounds have served, so their places hold what turns a score into a squared distance, and minus each
        // row's distance to its winner.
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
            // Every row lies within a tenth of the horizon's root of its winner, so half of it is a safe cap.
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
    /// After <see cref="FindPacked"/> among all targets, whose results it spoils: for each row, roughly its second
    /// nearest target times <paramref name="rings"/>, plus how close that came, from 0 up to the rings.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Directions(ReadOnlySpan<int> targets, int rings, Span<int> keys)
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
