using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Finds the exact nearest target for each row of a tile. Float scores decide wherever the best is clear of the
/// second by more than rounding; the other rows are settled in double. One thread's scratch space.
/// </summary>
internal sealed unsafe class TileSearch
{
    /// <summary>Scores are reduced in blocks of this many targets, while they are still in the first-level cache.</summary>
    private const int TargetBlock = 48;

    private readonly AlignedBuffer<float> memory;
    private readonly float* best, second, scores;
    private readonly int* winners;
    private readonly int capacity;

    /// <param name="frame">The frame of the panels to come.</param>
    /// <param name="capacity">The most targets in one search.</param>
    public TileSearch(Frame frame, int capacity)
    {
        Tile = new Tile(frame);
        this.capacity = capacity;
        memory = new AlignedBuffer<float>((3 * Tile.Width) + (Tile.IsNarrow(frame.Dimensions) ? 0 : Tile.ScoreLength(capacity)));
        best = memory.First;
        second = best + Tile.Width;
        winners = (int*)(second + Tile.Width);
        scores = second + (2 * Tile.Width);
    }

    public Tile Tile { get; }

    /// <summary>For each row, its nearest target; ties go to the lowest.</summary>
    public ReadOnlySpan<int> Nearest => new(winners, Tile.Count);

    /// <summary>For each row, a distance in the frame that its nearest target lies within.</summary>
    public ReadOnlySpan<float> Upper => new(best, Tile.Count);

    /// <summary>For each row, a distance in the frame that all the other targets searched lie beyond.</summary>
    public ReadOnlySpan<float> Lower => new(second, Tile.Count);

    /// <param name="space">The rows.</param>
    /// <param name="rows">Between 1 and 64 of them.</param>
    /// <param name="centres">The targets.</param>
    /// <param name="panel">Their copy in the frame.</param>
    /// <param name="targets">Those to search, in ascending order.</param>
    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    [MethodImpl(Compile.Hot)]
    public void Find(Space space, ReadOnlySpan<int> rows, Space centres, Panel panel, ReadOnlySpan<int> targets)
    {
        if ((uint)(targets.Length - 1) >= (uint)capacity || panel.Frame != Tile.Frame)
            throw new ArgumentOutOfRangeException(nameof(targets));
        Tile.Pack(space, rows);
        fixed (int* picks = targets)
        {
            var sure = Lanes.Bits == 512 ? Search<Lanes512<float>>(panel, picks, targets.Length)
                : Lanes.Bits == 256 ? Search<Lanes256<float>>(panel, picks, targets.Length)
                : Search<Lanes128<float>>(panel, picks, targets.Length);
            for (var unsure = ~sure & Tile.Occupied; unsure != 0; unsure &= unsure - 1)
            {
                var lane = BitOperations.TrailingZeroCount(unsure);
                Settle(lane, space, rows[lane], centres, targets);
            }
        }
        GC.KeepAlive(panel);
    }

    /// <summary>Leaves bounds in best and second, and returns a bit for each row whose winner is certain.</summary>
    [MethodImpl(Compile.Hot)]
    private ulong Search<V>(Panel panel, int* picks, int count) where V : struct, ILanes<V, float>
    {
        var dimensions = Tile.Frame.Dimensions;
        for (var lane = 0; lane < Tile.Width; lane += V.Count)
        {
            V.Store(V.All(float.MaxValue), best + lane);
            V.Store(V.All(float.MaxValue), second + lane);
        }
        if (Tile.IsNarrow(dimensions))
            ReduceDifferences<V>(panel, picks, count);
        for (var first = 0; !Tile.IsNarrow(dimensions) && first < count; first += TargetBlock)
        {
            var length = Math.Min(TargetBlock, count - first);
            var block = scores + ((nint)first * Tile.Width);
            TileProduct.Multiply(Tile.Values, dimensions, panel.Values, panel.Stride, picks + first, length, panel.Biases, block);
            ReduceScores<V>(block, picks + first, length);
        }

        ulong sure = 0;
        V horizon = V.All(Tile.Horizon), grow = V.All(Tile.Relative < 0.1f ? 1 + (1.2f * Tile.Relative) : float.PositiveInfinity);
        fixed (float* offsets = Tile.Offsets, slack = Tile.Slack)
        {
            for (var lane = 0; lane < Tile.Width; lane += V.Count)
            {
                var upper = (V.Load(best + lane) + V.Load(offsets + lane) + V.Load(slack + lane)) * grow;
                var lower = V.Load(second + lane) + V.Load(offsets + lane) - V.Load(slack + lane);
                lower = V.Max(V.Min(lower, horizon), default) * V.All(1 - Tile.Relative);
                sure |= V.Less(upper, lower) << lane;
                V.Store(V.Sqrt(upper), best + lane);
                V.Store(V.Sqrt(lower), second + lane);
            }
        }
        return sure;
    }

    [MethodImpl(Compile.Inline)]
    private void ReduceDifferences<V>(Panel panel, int* picks, int count) where V : struct, ILanes<V, float>
    {
        var planar = Tile.Frame.Dimensions <= 2;
        float* values = panel.Values, biases = panel.Biases;
        nint stride = panel.Stride;
        for (var lane = 0; lane < Tile.Count; lane += 2 * V.Count)
        {
            Podium<V> left = new(this, lane), right = new(this, lane + V.Count);
            var x = Tile.Values + lane;
            for (var i = 0; i < count; i++)
            {
                var target = values + (picks[i] * stride);
                var name = V.All(((float*)picks)[i]);
                left.Offer(Tile.Difference<V>(x, target, biases[picks[i]], planar), name);
                right.Offer(Tile.Difference<V>(x + V.Count, target, biases[picks[i]], planar), name);
            }
            left.Store(this, lane);
            right.Store(this, lane + V.Count);
        }
    }

    [MethodImpl(Compile.Inline)]
    private void ReduceScores<V>(float* block, int* picks, int count) where V : struct, ILanes<V, float>
    {
        for (var lane = 0; lane < Tile.Count; lane += 2 * V.Count)
        {
            Podium<V> left = new(this, lane), right = new(this, lane + V.Count);
            var score = block + lane;
            for (var i = 0; i < count; i++, score += Tile.Width)
            {
                var name = V.All(((float*)picks)[i]);
                left.Offer(V.Load(score), name);
                right.Offer(V.Load(score + V.Count), name);
            }
            left.Store(this, lane);
            right.Store(this, lane + V.Count);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Settle(int lane, Space space, int row, Space centres, ReadOnlySpan<int> targets)
    {
        var scale = Tile.Frame.Scale;
        var reach = best[lane] * 1.000001 / scale;
        var limit = Tile.IsNarrow(space.Dimensions) ? float.PositiveInfinity : Tile.ScoreLimit(lane, reach * reach);
        var contest = new Contest(space, row, centres);
        for (var i = 0; i < targets.Length; i++)
        {
            if (float.IsInfinity(limit) || scores[((nint)i * Tile.Width) + lane] <= limit)
                contest.Enter(targets[i]);
        }
        // Targets that were not entered lie beyond the reach.
        winners[lane] = contest.Winner;
        best[lane] = (float)(Math.Sqrt(contest.Least) * scale * 1.000001) + float.Epsilon;
        var others = Math.Sqrt(contest.RunnerUp) * scale;
        second[lane] = (float)(Math.Min(others, float.IsInfinity(limit) ? Tile.Horizon : reach * scale) * 0.999998);
    }

    /// <summary>The two lowest scores in each lane, and the target with the lowest, whose bits travel in a float.</summary>
    [method: MethodImpl(Compile.Inline)]
    private struct Podium<V>(TileSearch search, int lane) where V : struct, ILanes<V, float>
    {
        private V first = V.Load(search.best + lane);
        private V next = V.Load(search.second + lane);
        private V winner = V.Load((float*)search.winners + lane);

        [MethodImpl(Compile.Inline)]
        public void Offer(V score, V name)
        {
            winner = V.IfLess(score, first, name, winner);
            next = V.Min(next, V.Max(first, score));
            first = V.Min(first, score);
        }

        [MethodImpl(Compile.Inline)]
        public readonly void Store(TileSearch target, int place)
        {
            V.Store(first, target.best + place);
            V.Store(next, target.second + place);
            V.Store(winner, (float*)target.winners + place);
        }
    }
}
