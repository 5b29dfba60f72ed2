using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Finds the exact nearest centre for each row of a <see cref="Tile"/>. Float scores, widened by the tile's bound on
/// their error, give an upper bound on the distance to the best centre and a lower bound on that to all others. If the
/// upper is below the lower, the best has won. Otherwise the exact recheck follows: <see cref="ExactArgMin"/> measures
/// in double every centre whose score is within the error of the best.
/// </summary>
/// <remarks>
/// The targets of a search are the centres that take part in it. <see cref="Centroidal.Tile"/> defines a score and
/// derives the bound on its error. An instance is one thread's scratch space.
/// </remarks>
internal sealed unsafe partial class TileSearch
{
    /// <summary>
    /// Scores are reduced in blocks of this many targets, while they are still in the first-level cache.
    /// </summary>
    private const int TargetBlock = 48;

    private readonly AlignedBuffer<float> memory;

    // For each row, best and second hold its two lowest scores, which the search then turns into the two bounds.
    private readonly float* best, second, scores;
    private readonly int* winners;
    private readonly int capacity;

    /// <param name="scaling">The scaling of the packed centres that will be searched.</param>
    /// <param name="capacity">The most targets in one search.</param>
    public TileSearch(FloatScaling scaling, int capacity)
    {
        Tile = new Tile(scaling);
        this.capacity = capacity;
        memory = new AlignedBuffer<float>((3 * Tile.Width) + Tile.ScoreLength(capacity), isApart: true);
        best = memory.First;
        second = best + Tile.Width;
        winners = (int*)(second + Tile.Width);
        scores = second + (2 * Tile.Width);
    }

    /// <summary>How far a tile's rows have come before they are searched.</summary>
    private enum Stage
    {
        Unpacked,
        Packed,
        Scored,
    }

    public Tile Tile { get; }

    /// <summary>Targets x <see cref="Tile.Width"/>.</summary>
    public float* Scores => scores;

    /// <summary>For each row, its nearest target; ties go to the lowest.</summary>
    public ReadOnlySpan<int> Nearest => new(winners, Tile.Count);

    /// <summary>
    /// Packs the first 64 rows of a list and searches them among all centres, which must be in the first places of
    /// <paramref name="packed"/>. The next 64 rows are prefetched.
    /// </summary>
    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    [MethodImpl(Compile.Hot)]
    public void Find(MetricView view, ReadOnlySpan<int> rows, MetricView centres, PackedCentroids packed)
    {
        if (Tile.SuitsUnpacked(view.Dimensions, centres.Count))
        {
            Search(view, rows, centres, packed, packed.All[..centres.Count], Stage.Unpacked);
            return;
        }
        var count = Math.Min(Tile.Width, rows.Length);
        Tile.Pack(view, rows[..count]);
        Tile.Expect(view, rows[count..]);
        FindPacked(view, rows, centres, packed, packed.All[..centres.Count]);
    }

    /// <summary>Searches for the rows that were last packed.</summary>
    /// <param name="view">The rows.</param>
    /// <param name="rows">Those that the <see cref="Tile"/> holds.</param>
    /// <param name="centres">The targets.</param>
    /// <param name="packed">Their scaled float copy.</param>
    /// <param name="targets">Those to search, in ascending order.</param>
    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    [MethodImpl(Compile.Inline)]
    public void FindPacked(
        MetricView view, ReadOnlySpan<int> rows, MetricView centres, PackedCentroids packed,
        ReadOnlySpan<int> targets) =>
        Search(view, rows, centres, packed, targets, Stage.Packed);

    /// <summary>
    /// Searches among all centres when the caller has filled <see cref="Scores"/> and called <see cref="Tile.Assume"/>.
    /// Returns how many rows needed the recheck.
    /// </summary>
    public int FindScored(MetricView view, ReadOnlySpan<int> rows, MetricView centres, PackedCentroids packed) =>
        Search(view, rows, centres, packed, packed.All[..centres.Count], Stage.Scored);

    [MethodImpl(Compile.Hot)]
    private int Search(
        MetricView view, ReadOnlySpan<int> rows, MetricView centres, PackedCentroids packed, ReadOnlySpan<int> targets,
        Stage stage)
    {
        Debug.Assert(centres.Count <= packed.Count && view.Dimensions == centres.Dimensions);
        if ((uint)(targets.Length - 1) >= (uint)capacity || packed.FloatScaling != Tile.FloatScaling)
            throw new ArgumentOutOfRangeException(nameof(targets));
        var sure = Lanes.Bits == 512 ? Search<Lanes512<float>>(view, rows, packed, targets, stage)
            : Lanes.Bits == 256 ? Search<Lanes256<float>>(view, rows, packed, targets, stage)
            : Search<Lanes128<float>>(view, rows, packed, targets, stage);
        for (var unsure = ~sure & Tile.Occupied; unsure != 0; unsure &= unsure - 1)
        {
            var lane = BitOperations.TrailingZeroCount(unsure);
            Recheck(lane, view, rows[lane], centres, targets);
        }
        return BitOperations.PopCount(~sure & Tile.Occupied);
    }

    [MethodImpl(Compile.Inline)]
    private void ClearTop2()
    {
        for (var i = 0; i < 2 * Tile.Width; i += 8)
            Vector256.Create(float.MaxValue).Store(best + i);
    }

    /// <summary>
    /// Scores the tile, and leaves two bounds on scaled squared distances for each row: an upper one for the winner in
    /// best, and a lower one for all other targets in second. Returns a bit for each row where they prove the winner.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private ulong Search<V>(
        MetricView view, ReadOnlySpan<int> rows, PackedCentroids packed, ReadOnlySpan<int> targets, Stage stage)
        where V : struct, ILanes<V, float>
    {
        ClearTop2();
        if (stage == Stage.Unpacked)
            Tile.ScoreUnpacked<V>(view, rows, packed, targets.Length, scores);
        for (var first = 0; first < targets.Length; first += TargetBlock)
        {
            var some = targets.Slice(first, Math.Min(TargetBlock, targets.Length - first));
            var block = scores + ((nint)first * Tile.Width);
            if (stage == Stage.Packed)
                Tile.Score(packed, some, new Span<float>(block, TargetBlock * Tile.Width));
            Reduce<V>(block, some);
        }

        ulong sure = 0;
        V grow = V.All(Tile.Relative < 0.1f ? 1 + (1.2f * Tile.Relative) : float.PositiveInfinity);
        V shrink = V.All(1 - Tile.Relative);
        fixed (float* offsets = Tile.Offsets, slack = Tile.Slack)
        {
            for (var lane = 0; lane < Tile.Width; lane += V.Count)
            {
                var upper = (V.Load(best + lane) + V.Load(offsets + lane) + V.Load(slack + lane)) * grow;
                var runnerUp = V.Load(second + lane) + V.Load(offsets + lane) - V.Load(slack + lane);
                var lower = V.Min(runnerUp, V.All(Tile.Horizon)) * shrink;
                sure |= V.Less(upper, lower) << lane;
                V.Store(upper, best + lane);
                V.Store(lower, second + lane);
            }
        }
        return sure;
    }

    /// <summary>Folds a block of scores into each row's two lowest, and its winner.</summary>
    [MethodImpl(Compile.Hot)]
    private void Reduce<V>(float* block, ReadOnlySpan<int> targets) where V : struct, ILanes<V, float>
    {
        for (var lane = 0; lane < Tile.Count; lane += 2 * V.Count)
        {
            Top2<V> left = new(this, lane), right = new(this, lane + V.Count);
            var score = block + lane;
            foreach (var target in MemoryMarshal.Cast<int, float>(targets))
            {
                var id = V.All(target);
                left.Offer(V.Load(score), id);
                right.Offer(V.Load(score + V.Count), id);
                score += Tile.Width;
            }
            left.Store(this, lane);
            right.Store(this, lane + V.Count);
        }
    }

    /// <summary>The exact recheck of one row, among the targets that its float scores cannot rule out.</summary>
    [MethodImpl(Compile.Hot)]
    private void Recheck(int lane, MetricView view, int row, MetricView centres, ReadOnlySpan<int> targets)
    {
        var scale = Tile.FloatScaling.Scale;
        var limit = Tile.ScoreLimit(lane, best[lane] / scale / scale);
        var argMin = new ExactArgMin(view, row, centres);
        for (var i = 0; i < targets.Length; i++)
        {
            if (scores[((nint)i * Tile.Width) + lane] <= limit)
                argMin.Enter(targets[i]);
        }
        winners[lane] = argMin.Winner;
    }

    /// <summary>
    /// The two lowest scores in each lane, and the index of the target with the lowest. The index is reinterpreted as a
    /// float, so that the same instructions select both.
    /// </summary>
    [method: MethodImpl(Compile.Inline)]
    private struct Top2<V>(TileSearch search, int lane) where V : struct, ILanes<V, float>
    {
        private V first = V.Load(search.best + lane);
        private V next = V.Load(search.second + lane);
        private V winner = V.Load((float*)search.winners + lane);

        [MethodImpl(Compile.Inline)]
        public void Offer(V score, V id)
        {
            winner = V.IfLess(score, first, id, winner);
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
