using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Finds the exact nearest target for each row of a tile. Float scores decide wherever the best is clear of the
/// second by more than rounding; the other rows are settled in double. One thread's scratch space.
/// </summary>
internal sealed unsafe class TileSearch
{
    /// <summary>
    /// Scores are reduced in blocks of this many targets, while they are still in the first-level cache.
    /// </summary>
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
        memory = new AlignedBuffer<float>((3 * Tile.Width) + Tile.ScoreLength(capacity));
        best = memory.First;
        second = best + Tile.Width;
        winners = (int*)(second + Tile.Width);
        scores = second + (2 * Tile.Width);
    }

    public Tile Tile { get; }

    /// <summary>For each row, its nearest target; ties go to the lowest.</summary>
    public ReadOnlySpan<int> Nearest => new(winners, Tile.Count);

    /// <summary>
    /// For each row, a squared distance in the frame that the target with the best score lies within.
    /// </summary>
    public ReadOnlySpan<float> Upper => new(best, Tile.Count);

    /// <summary>
    /// For each row, one that all the other targets lie beyond. Unless it is the larger, they may tie.
    /// </summary>
    public ReadOnlySpan<float> Lower => new(second, Tile.Count);

    /// <summary>The dense pass: labels every row with the nearest of the centres, which head the panel.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="centres">The centres.</param>
    /// <param name="panel">Their copy in the frame.</param>
    /// <param name="labels">Receives the labels.</param>
    /// <param name="searches">A place for each thread's search, which may be kept for the same panel.</param>
    /// <param name="work">The threads.</param>
    /// <param name="afterTile">Sees each finished search, and its first row.</param>
    public static void Label(
        Space rows, Space centres, Panel panel, int[] labels, TileSearch?[] searches, Work work,
        Action<TileSearch, int>? afterTile = null)
    {
        var size = Work.RangeSize((long)centres.Count * rows.Dimensions / 64);
        work.ForRanges(rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, worker) =>
        {
            var search = searches[worker] ??= new TileSearch(panel.Frame, panel.Count);
            Span<int> indices = stackalloc int[Tile.Width];
            for (; first < end; first += Tile.Width)
            {
                var count = Math.Min(Tile.Width, end - first);
                for (var i = 0; i < Tile.Width; i += 8)
                    (Vector256<int>.Indices + Vector256.Create(first + i)).StoreUnsafe(ref indices[i]);
                search.Tile.Pack(rows, indices[..count]);
                if (end - first > Tile.Width)
                {
                    var next = Unsafe.AsPointer(ref rows[first + Tile.Width].First);
                    search.Tile.Expect(next, Tile.Width * rows.Points.RowBytes, centres.Count);
                }
                search.FindPacked(rows, indices[..count], centres, panel, panel.All[..centres.Count]);
                search.Nearest.CopyTo(labels.AsSpan(first));
                afterTile?.Invoke(search, first);
            }
        });
    }

    /// <summary>Packs between 1 and 64 rows for <see cref="FindPacked"/>.</summary>
    public void Find(Space space, ReadOnlySpan<int> rows, Space centres, Panel panel, ReadOnlySpan<int> targets)
    {
        Tile.Pack(space, rows);
        FindPacked(space, rows, centres, panel, targets);
    }

    /// <param name="space">The rows.</param>
    /// <param name="rows">Those that the <see cref="Tile"/> holds.</param>
    /// <param name="centres">The targets.</param>
    /// <param name="panel">Their copy in the frame.</param>
    /// <param name="targets">Those to search, in ascending order.</param>
    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    [MethodImpl(Compile.Hot)]
    public void FindPacked(Space space, ReadOnlySpan<int> rows, Space centres, Panel panel, ReadOnlySpan<int> targets)
    {
        if ((uint)(targets.Length - 1) >= (uint)capacity || panel.Frame != Tile.Frame)
            throw new ArgumentOutOfRangeException(nameof(targets));
        var sure = Lanes.Bits == 512 ? Search<Lanes512<float>>(panel, targets)
            : Lanes.Bits == 256 ? Search<Lanes256<float>>(panel, targets)
            : Search<Lanes128<float>>(panel, targets);
        for (var unsure = ~sure & Tile.Occupied; unsure != 0; unsure &= unsure - 1)
        {
            var lane = BitOperations.TrailingZeroCount(unsure);
            Settle(lane, space, rows[lane], centres, targets);
        }
    }

    /// <summary>
    /// After <see cref="Find"/>: for each target, a distance in the frame by which every row is farther from it than
    /// from its nearest, or 0. With <paramref name="keepLower"/> a lower margin that is already there stays.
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
    /// After <see cref="Find"/> among all targets, whose results it spoils: for each row, roughly its second nearest
    /// target times <paramref name="rings"/>, plus how close that came, from 0 up to the rings.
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
        ClearPodiums();
        if (Lanes.Bits == 512)
            Reduce<Lanes512<float>>(scores, targets);
        else if (Lanes.Bits == 256)
            Reduce<Lanes256<float>>(scores, targets);
        else
            Reduce<Lanes128<float>>(scores, targets);
        for (var lane = 0; lane < keys.Length; lane++)
            keys[lane] = (winners[lane] * rings) + closeness[lane];
    }

    [MethodImpl(Compile.Inline)]
    private void ClearPodiums()
    {
        for (var i = 0; i < 2 * Tile.Width; i += 8)
            Vector256.Create(float.MaxValue).Store(best + i);
    }

    /// <summary>
    /// Leaves squared distances in the frame: in best one that the winner lies within, and in second one that the
    /// others lie beyond. Returns a bit for each row where those prove the winner.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private ulong Search<V>(Panel panel, ReadOnlySpan<int> targets) where V : struct, ILanes<V, float>
    {
        ClearPodiums();
        for (var first = 0; first < targets.Length; first += TargetBlock)
        {
            var some = targets.Slice(first, Math.Min(TargetBlock, targets.Length - first));
            var block = scores + ((nint)first * Tile.Width);
            Tile.Score(panel, some, new Span<float>(block, TargetBlock * Tile.Width));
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

    [MethodImpl(Compile.Hot)]
    private void Reduce<V>(float* block, ReadOnlySpan<int> targets) where V : struct, ILanes<V, float>
    {
        for (var lane = 0; lane < Tile.Count; lane += 2 * V.Count)
        {
            Podium<V> left = new(this, lane), right = new(this, lane + V.Count);
            var score = block + lane;
            foreach (var target in MemoryMarshal.Cast<int, float>(targets))
            {
                var name = V.All(target);
                left.Offer(V.Load(score), name);
                right.Offer(V.Load(score + V.Count), name);
                score += Tile.Width;
            }
            left.Store(this, lane);
            right.Store(this, lane + V.Count);
        }
    }

    // With G the least excess of a squared distance over the winner's, and R the largest distance to a winner, every
    // row's excess of distance is at least sqrt(G + R^2) - R. So a target costs one root, not one per row.
    [MethodImpl(Compile.Hot)]
    private void Margins<V>(int targets, float* margins, bool keepLower) where V : struct, ILanes<V, float>
    {
        // The second-best scores have served, so their place holds what turns a score into an excess.
        float* floors = second, score = scores;
        V shrink = V.All(1 - Tile.Relative), cap = V.All(Tile.Horizon / 2);
        fixed (float* offsets = Tile.Offsets, slack = Tile.Slack)
        {
            for (var lane = 0; lane < Tile.Width; lane += V.Count)
            {
                var offset = (V.Load(offsets + lane) - V.Load(slack + lane)) * shrink;
                V.Store(offset - V.Load(best + lane), floors + lane);
            }
        }
        for (var lane = Tile.Count; lane < Tile.Width; lane++)
            (best[lane], floors[lane]) = (0, float.PositiveInfinity);
        var squaredReach = Scan.Max(-Scan.Least(best, -1), 0);
        if (!(squaredReach < Tile.Horizon / 2))
        {
            new Span<float>(margins, targets).Clear();
            return;
        }

        var (reach, bar) = (MathF.Sqrt(squaredReach), keepLower ? 0 : float.PositiveInfinity);
        for (var i = 0; i < targets; i++, score += Tile.Width)
        {
            var least = cap;
            for (var lane = 0; lane < Tile.Width; lane += 2 * V.Count)
            {
                least = V.Min(least, V.Min(
                    V.MultiplyAdd(V.Load(score + lane), shrink, V.Load(floors + lane)),
                    V.MultiplyAdd(V.Load(score + lane + V.Count), shrink, V.Load(floors + lane + V.Count))));
            }
            var margin = (MathF.Sqrt(Scan.Max(V.Least(least), 0) + squaredReach) * 0.999999f) - reach;
            margins[i] = Scan.Min(margins[i] + bar, Scan.Max(margin, 0));
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Settle(int lane, Space space, int row, Space centres, ReadOnlySpan<int> targets)
    {
        var scale = Tile.Frame.Scale;
        var limit = Tile.ScoreLimit(lane, best[lane] / scale / scale);
        var contest = new Contest(space, row, centres);
        for (var i = 0; i < targets.Length; i++)
        {
            if (scores[((nint)i * Tile.Width) + lane] <= limit)
                contest.Enter(targets[i]);
        }
        winners[lane] = contest.Winner;
    }

    /// <summary>
    /// The two lowest scores in each lane, and the target with the lowest, whose bits travel in a float.
    /// </summary>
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
