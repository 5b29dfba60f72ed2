using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// A float filter over the rows of one cluster, for one thread. With
///     margin(x, j) = |x - centre j|² - |x - own centre|²,
/// it reports every row whose margin to some centre j may be below that centre's limit. For the other rows it keeps a
/// lower bound on the least margin to each centre, which allows for the float error.
/// </summary>
internal sealed unsafe class MarginScan(FloatScaling scaling, int centres)
{
    private readonly Tile tile = new(scaling);
    private readonly AlignedBuffer<float> scores = new(Tile.ScoreLength(centres));
    private readonly AlignedBuffer<float> least = new((long)centres * Tile.Width);
    private readonly float[] limits = new float[centres];
    private int own;

    /// <summary>Starts on a cluster, with a limit for each centre.</summary>
    public void Begin(int cluster, ReadOnlySpan<double> marginLimits)
    {
        Debug.Assert((uint)cluster < (uint)limits.Length && marginLimits.Length == limits.Length);
        own = cluster;
        for (var centre = 0; centre < limits.Length; centre++)
            limits[centre] = MathF.BitIncrement((float)(marginLimits[centre] * scaling.Scale * scaling.Scale));
        limits[own] = float.NegativeInfinity;
        least.Span.Fill(float.PositiveInfinity);
    }

    /// <summary>A bit for each of up to 64 rows that may have a margin below its limit.</summary>
    [MethodImpl(Compile.Hot)]
    public ulong Close(MetricView view, ReadOnlySpan<int> rows, PackedCentroids packed)
    {
        Debug.Assert(rows.Length is > 0 and <= Tile.Width && packed.All.Length == limits.Length);
        tile.Pack(view, rows);
        tile.Score(packed, packed.All, scores.Span);
        return Lanes.Bits == 512 ? Sift<Lanes512<float>>()
            : Lanes.Bits == 256 ? Sift<Lanes256<float>>()
            : Sift<Lanes128<float>>();
    }

    /// <summary>No more than the least margin to a centre among the rows that were not close.</summary>
    [MethodImpl(Compile.Hot)]
    public double Floor(int centre)
    {
        var floor = float.PositiveInfinity;
        foreach (var margin in least.Span.Slice(centre * Tile.Width, Tile.Width))
            floor = float.MinNative(floor, margin);
        return floor / scaling.Scale / scaling.Scale;
    }

    // The tile's error bounds are doubled, which also covers the rounding here.
    [MethodImpl(Compile.Hot)]
    private ulong Sift<V>() where V : struct, ILanes<V, float>
    {
        var spare = stackalloc float[Tile.Width];
        for (var lane = 0; lane < Tile.Width; lane++)
            spare[lane] = lane < tile.Count ? float.PositiveInfinity : float.NegativeInfinity;
        V horizon = V.All(Tile.Horizon), never = V.All(float.PositiveInfinity), shrink = V.All(1 - (2 * tile.Relative));
        ulong close = 0;
        fixed (float* offsets = tile.Offsets, slack = tile.Slack, limit = limits)
        {
            for (var lane = 0; lane < tile.Count; lane += V.Count)
            {
                float* score = scores.First + lane, lowest = least.First + lane;
                V offset = V.Load(offsets + lane), error = V.Load(slack + lane) * V.All(2);
                var home = (V.Load(score + ((nint)own * Tile.Width)) + offset + error) * V.All(1 + (2 * tile.Relative));
                home = V.IfLess(home, horizon, home + error, never);
                // Negative in the lanes that are close or empty.
                var clearance = V.Load(spare + lane);
                for (nint centre = 0; centre < limits.Length; centre++)
                {
                    var margin = (V.Min(V.Load(score + (centre * Tile.Width)) + offset, horizon) * shrink) - home;
                    V.Store(margin, score + (centre * Tile.Width));
                    clearance = V.IfLess(V.All(limit[centre]), margin, clearance, V.All(-1));
                }
                close |= V.Less(clearance, default) << lane;
                var excluded = V.IfLess(clearance, default, never, V.All(float.NegativeInfinity));
                for (nint i = 0; i < (nint)limits.Length * Tile.Width; i += Tile.Width)
                    V.Store(V.Min(V.Load(lowest + i), V.Max(V.Load(score + i), excluded)), lowest + i);
            }
        }
        return close & tile.Occupied;
    }
}
