using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Up to 64 rows in a frame, transposed so that they lie across the lanes, and their scores against a panel's targets.
/// A score plus <see cref="Offsets"/> estimates a squared distance in the frame. One thread's scratch space.
/// </summary>
/// <remarks>
/// With u = 2^-24, a row x and a true squared distance D, an estimate is within Absolute * |x|^2 + Relative * D.
/// Products: the error is at most g (|x| + |c|)^2 for g = (longest run of additions + 10) u, and since
/// |c| is at most |x| + sqrt(D), that is at most g (6 |x|^2 + 3 D).
/// Differences: rounding the inputs adds 4u sqrt(D) (2 |x| + sqrt(D)), at most u (|x|^2 / 16 + 260 D).
/// </remarks>
internal sealed unsafe class Tile
{
    public const int Width = 64;

    /// <summary>Estimates mean nothing beyond this, in the frame: far rows and targets are left to exact arithmetic.</summary>
    public const float Horizon = 1e20f;

    private const float Rounding = 1f / (1 << 24);
    private const float Underflow = 1e-30f;
    private const int StagedRows = 16;

    private readonly AlignedBuffer<float> memory;
    private readonly float* staged, offsets, slack;
    private readonly int dimensions, depth;
    private readonly float absolute;

    public Tile(Frame frame)
    {
        Frame = frame;
        dimensions = frame.Dimensions;
        depth = (dimensions + 3) & -4;
        memory = new AlignedBuffer<float>(((long)depth * (Width + StagedRows)) + (2 * Width));
        offsets = memory.First + ((nint)depth * Width);
        slack = offsets + Width;
        staged = slack + Width;
        // The squared length is summed in four runs of a quarter of the depth each.
        var run = Math.Max(Math.Min(dimensions, TileProduct.DepthBlock) + (dimensions / TileProduct.DepthBlock), depth / 4);
        absolute = IsNarrow(dimensions) ? Rounding / 8 : 6.1f * (run + 10) * Rounding;
        Relative = IsNarrow(dimensions) ? 300 * Rounding : 3.1f * (run + 10) * Rounding;
    }

    public Frame Frame { get; }

    /// <summary>The rows packed. The other lanes hold leftovers, to be ignored.</summary>
    public int Count { get; private set; }

    /// <summary>A bit for each row packed.</summary>
    public ulong Occupied => ulong.MaxValue >> (Width - Count);

    /// <summary>The relative part of an estimate's error.</summary>
    public float Relative { get; }

    /// <summary>For each lane, what to add to a score to estimate the squared distance.</summary>
    public ReadOnlySpan<float> Offsets => new(offsets, Width);

    /// <summary>For each lane, the absolute part of an estimate's error; infinite for a row beyond the horizon.</summary>
    public ReadOnlySpan<float> Slack => new(slack, Width);

    /// <summary>dimensions x <see cref="Width"/>.</summary>
    public float* Values => memory.First;

    /// <summary>At so few dimensions true differences cost no more than products, and round far less.</summary>
    public static bool IsNarrow(int dimensions) => dimensions <= 4;

    /// <summary>The floats that <see cref="Score"/> needs for this many targets.</summary>
    public static int ScoreLength(int targets) => checked(TileProduct.RoundUp(targets) * Width);

    /// <summary>Packs between 1 and 64 consecutive rows.</summary>
    public void Pack(Space space, int first, int count)
    {
        Span<int> rows = stackalloc int[Width];
        for (var i = 0; i < count; i++)
            rows[i] = first + i;
        Pack(space, rows[..count]);
    }

    /// <summary>Packs between 1 and 64 rows from anywhere.</summary>
    public void Pack(Space space, ReadOnlySpan<int> rows)
    {
        if ((uint)(rows.Length - 1) >= Width || space.Dimensions != dimensions)
            throw new ArgumentOutOfRangeException(nameof(rows));
        Count = rows.Length;
        if (Lanes.Bits == 512)
            Pack<Lanes512<float>>(space, rows);
        else if (Lanes.Bits == 256)
            Pack<Lanes256<float>>(space, rows);
        else
            Pack<Lanes128<float>>(space, rows);
    }

    /// <summary>scores[i * 64 + lane] is that row's score against targets[i], which must be targets of the panel.</summary>
    public void Score(Panel panel, ReadOnlySpan<int> targets, Span<float> scores)
    {
        if (scores.Length < ScoreLength(targets.Length) || panel.Frame != Frame)
            throw new ArgumentOutOfRangeException(nameof(scores));
        fixed (int* picks = targets)
        fixed (float* output = scores)
        {
            if (!IsNarrow(dimensions))
                TileProduct.Multiply(Values, dimensions, panel.Values, panel.Stride, picks, targets.Length, panel.Biases, output);
            else if (Lanes.Bits == 512)
                Differences<Lanes512<float>>(panel, picks, targets.Length, output);
            else if (Lanes.Bits == 256)
                Differences<Lanes256<float>>(panel, picks, targets.Length, output);
            else
                Differences<Lanes128<float>>(panel, picks, targets.Length, output);
        }
        GC.KeepAlive(panel);
    }

    /// <summary>A score that every target within the true squared distance stays below, for <see cref="Below"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public float ScoreLimit(int lane, double squaredDistance)
    {
        var placed = squaredDistance * Frame.Scale * Frame.Scale;
        return placed < Horizon && slack[lane] < Horizon
            ? (float)((placed * (1 + Relative)) + slack[lane] - offsets[lane])
            : float.PositiveInfinity;
    }

    /// <summary>For each of the first masks.Length targets, a bit for each row whose score is below its limit.</summary>
    public void Below(ReadOnlySpan<float> scores, ReadOnlySpan<float> limits, Span<ulong> masks)
    {
        if (limits.Length < Width || scores.Length < masks.Length * Width)
            throw new ArgumentOutOfRangeException(nameof(masks));
        fixed (float* score = scores, limit = limits)
        {
            if (Lanes.Bits == 512)
                Below<Lanes512<float>>(score, limit, masks);
            else if (Lanes.Bits == 256)
                Below<Lanes256<float>>(score, limit, masks);
            else
                Below<Lanes128<float>>(score, limit, masks);
        }
    }

    /// <summary>The squared distances from a vector of rows, at x, to one narrow target. Unused dimensions hold zeros.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Difference<V>(float* x, float* target, float bias, bool planar) where V : struct, ILanes<V, float>
    {
        V a = V.Load(x) - V.All(target[0]), b = V.Load(x + Width) - V.All(target[1]);
        var sum = V.MultiplyAdd(a, a, V.MultiplyAdd(b, b, V.All(bias)));
        if (planar)
            return sum;
        V c = V.Load(x + (2 * Width)) - V.All(target[2]), d = V.Load(x + (3 * Width)) - V.All(target[3]);
        return V.MultiplyAdd(c, c, V.MultiplyAdd(d, d, sum));
    }

    [MethodImpl(Compile.Hot)]
    private void Differences<V>(Panel panel, int* picks, int count, float* output) where V : struct, ILanes<V, float>
    {
        for (var i = 0; i < count; i++, output += Width)
        {
            var target = panel.Values + ((nint)picks[i] * panel.Stride);
            for (var lane = 0; lane < Width; lane += V.Count)
                V.Store(Difference<V>(Values + lane, target, panel.Biases[picks[i]], dimensions <= 2), output + lane);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Below<V>(float* scores, float* limits, Span<ulong> masks) where V : struct, ILanes<V, float>
    {
        var occupied = Occupied;
        for (var i = 0; i < masks.Length; i++, scores += Width)
        {
            ulong mask = 0;
            for (var lane = 0; lane < Width; lane += V.Count)
                mask |= V.Less(V.Load(scores + lane), V.Load(limits + lane)) << lane;
            masks[i] = mask & occupied;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Pack<V>(Space space, ReadOnlySpan<int> rows) where V : struct, ILanes<V, float>
    {
        var isNarrow = IsNarrow(dimensions);
        for (var first = 0; first < rows.Length; first += V.Count)
        {
            var output = Values + first;
            for (int i = 0, count = Math.Min(V.Count, rows.Length - first); i < count; i++)
            {
                var row = space[rows[first + i]];
                if (!isNarrow)
                    Frame.Place(row, staged + ((nint)i * depth));
                for (var column = 0; isNarrow && column < row.Length; column++)
                    output[(column * Width) + i] = Frame.Place(row[column], column);
            }
            if (!isNarrow)
                Transpose<V>(output);
        }
        for (var lane = 0; lane < rows.Length; lane += V.Count)
        {
            V a = default, b = default, c = default, d = default;
            for (float* x = Values + lane, end = offsets; x < end; x += 4 * Width)
            {
                a = V.MultiplyAdd(V.Load(x), V.Load(x), a);
                b = V.MultiplyAdd(V.Load(x + Width), V.Load(x + Width), b);
                c = V.MultiplyAdd(V.Load(x + (2 * Width)), V.Load(x + (2 * Width)), c);
                d = V.MultiplyAdd(V.Load(x + (3 * Width)), V.Load(x + (3 * Width)), d);
            }
            V squared = a + b + (c + d), horizon = V.All(Horizon);
            var error = V.MultiplyAdd(squared, V.All(absolute), V.All(Underflow));
            V.Store(V.IfLess(squared, horizon, isNarrow ? default : squared, default), offsets + lane);
            V.Store(V.IfLess(squared, horizon, error, V.All(float.PositiveInfinity)), slack + lane);
            if (V.Less(squared, horizon) != (1UL << V.Count) - 1)
                ClearRemoteRows(lane, lane + V.Count);
        }
    }

    // A cleared row has finite scores, which lie below its infinite limit, so every target stays a candidate for it.
    private void ClearRemoteRows(int first, int end)
    {
        for (var lane = first; lane < end; lane++)
        {
            for (nint column = 0; float.IsInfinity(slack[lane]) && column < dimensions; column++)
                Values[(column * Width) + lane] = 0;
        }
    }

    // Each vector gathers four columns from every fourth staged row; two rounds of zips turn them into columns.
    [MethodImpl(Compile.Inline)]
    private void Transpose<V>(float* output) where V : struct, ILanes<V, float>
    {
        nint stride = depth;
        for (float* source = staged, end = staged + stride; source < end; source += 4, output += 4 * Width)
        {
            V a = V.LoadFours(source, 4 * stride), b = V.LoadFours(source + stride, 4 * stride);
            V c = V.LoadFours(source + (2 * stride), 4 * stride), d = V.LoadFours(source + (3 * stride), 4 * stride);
            V lowAC = V.ZipLow(a, c), highAC = V.ZipHigh(a, c), lowBD = V.ZipLow(b, d), highBD = V.ZipHigh(b, d);
            V.Store(V.ZipLow(lowAC, lowBD), output);
            V.Store(V.ZipHigh(lowAC, lowBD), output + Width);
            V.Store(V.ZipLow(highAC, highBD), output + (2 * Width));
            V.Store(V.ZipHigh(highAC, highBD), output + (3 * Width));
        }
    }
}
