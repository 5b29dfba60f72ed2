using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Up to 64 rows in a frame, transposed so that they lie across the lanes, and their scores against a panel's targets.
/// A score plus <see cref="Offsets"/> estimates a squared distance in the frame. One thread's scratch space.
/// </summary>
/// <remarks>
/// With u = 2^-24, a row x and a true squared distance D, an estimate is within Absolute * |x|^2 + Relative * D.
/// Products: the error is at most g (|x| + |c|)^2 for g = (dimensions + 10) u, and since
/// |c| is at most |x| + sqrt(D), that is at most g (6 |x|^2 + 3 D).
/// Differences: rounding the inputs adds 4u sqrt(D) (2 |x| + sqrt(D)), at most u (|x|^2 / 16 + 260 D).
/// </remarks>
internal sealed unsafe partial class Tile
{
    public const int Width = 64;

    /// <summary>
    /// Estimates mean nothing beyond this, in the frame: far rows and targets are left to exact arithmetic.
    /// </summary>
    public const float Horizon = 1e20f;

    private const float Rounding = 1f / (1 << 24);
    private const float Underflow = 1e-30f;
    private const int StagedRows = 16;

    private readonly AlignedBuffer<float> memory;
    private readonly float* staged, unpacked, offsets, slack;
    private readonly int dimensions, depth;
    private readonly float absolute;
    private readonly float[] noOrigin;
    private readonly RowPrefetcher* ahead;

    public Tile(FloatScaling scaling)
    {
        FloatScaling = scaling;
        dimensions = scaling.Dimensions;
        noOrigin = new float[dimensions];
        depth = (dimensions + 3) & -4;
        var unpackedLength = (long)RowProduct.Rows * PackedCentroids.StrideFor(dimensions);
        memory = new AlignedBuffer<float>(((long)depth * (Width + StagedRows)) + unpackedLength + (5 * Width), true);
        offsets = memory.First + ((nint)depth * Width);
        slack = offsets + Width;
        ahead = (RowPrefetcher*)(slack + Width);
        ahead->Starts = (byte**)(slack + (2 * Width));
        staged = slack + (4 * Width);
        unpacked = staged + ((nint)depth * StagedRows);
        absolute = IsNarrow(dimensions) ? Rounding / 8 : 6.1f * (dimensions + 10) * Rounding;
        Relative = IsNarrow(dimensions) ? 300 * Rounding : 3.1f * (dimensions + 10) * Rounding;
    }

    public FloatScaling FloatScaling { get; }

    /// <summary>The rows packed. The other lanes hold leftovers, to be ignored.</summary>
    public int Count { get; private set; }

    /// <summary>A bit for each row packed.</summary>
    public ulong Occupied => ulong.MaxValue >> (Width - Count);

    /// <summary>The relative part of an estimate's error.</summary>
    public float Relative { get; }

    /// <summary>For each lane, what to add to a score to estimate the squared distance.</summary>
    public ReadOnlySpan<float> Offsets => new(offsets, Width);

    /// <summary>
    /// For each lane, the absolute part of an estimate's error; infinite for a row beyond the horizon.
    /// </summary>
    public ReadOnlySpan<float> Slack => new(slack, Width);

    /// <summary>dimensions x <see cref="Width"/>.</summary>
    public float* Values => memory.First;

    /// <summary>At so few dimensions true differences cost no more than products, and round far less.</summary>
    public static bool IsNarrow(int dimensions) => dimensions <= 4;

    /// <summary>The floats that <see cref="Score"/> needs for this many targets.</summary>
    public static int ScoreLength(int targets) => checked(GemmMicrokernel.RoundUp(targets) * Width);

    /// <summary>Names the rows of the next tile, to be fetched while this one is scored.</summary>
    [MethodImpl(Compile.Inline)]
    public void Expect(MetricView view, ReadOnlySpan<int> rows)
    {
        if (rows.Length < Width || IsNarrow(dimensions))
            return;
        Locate(rows, view.Reader.Address(0), (nint)view.Points.RowBytes, ahead->Starts);
        ahead->Begin(view.Points.RowBytes);
    }

    /// <summary>Fetches what scoring few targets left of the next tile's rows.</summary>
    [MethodImpl(Compile.Inline)]
    public void FetchRest()
    {
        var starts = ahead->Starts;
        for (nint step = ahead->Next, end = ahead->End; step < end; step++)
            RowPrefetcher.Fetch(starts, step);
    }

    /// <summary>Widens a box to hold a narrow tile's rows, unless one lies beyond the horizon.</summary>
    [MethodImpl(Compile.Hot)]
    public bool TryEnclose(ref Vector128<float> low, ref Vector128<float> high)
    {
        // Leftovers in unused lanes can only make the box larger.
        for (var column = 0; column < 4; column++)
        {
            low = low.WithElement(column, Branchless.Min(low[column], Branchless.Least(Values + (column * Width), 1)));
            high = high.WithElement(column, Branchless.Max(high[column], -Branchless.Least(Values + (column * Width), -1)));
        }
        return Branchless.Least(slack, -1) > -Horizon;
    }

    /// <summary>
    /// scores[i * 64 + lane] is that row's score against targets[i], which must be targets of the panel.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Score(PackedCentroids packed, ReadOnlySpan<int> targets, Span<float> scores)
    {
        if (scores.Length < ScoreLength(targets.Length) || packed.FloatScaling != FloatScaling)
            throw new ArgumentOutOfRangeException(nameof(scores));
        fixed (int* picks = targets)
        fixed (float* output = scores)
        {
            if (!IsNarrow(dimensions))
                GemmMicrokernel.Multiply(Values, dimensions, packed.Values, packed.Stride, picks, targets.Length,
                    packed.Biases, output, ahead);
            else if (Lanes.Bits == 512)
                Differences<Lanes512<float>>(packed, picks, targets.Length, output);
            else if (Lanes.Bits == 256)
                Differences<Lanes256<float>>(packed, picks, targets.Length, output);
            else
                Differences<Lanes128<float>>(packed, picks, targets.Length, output);
        }
        GC.KeepAlive(packed);
    }

    /// <summary>
    /// A score that every target within the true squared distance stays below, for <see cref="Below"/>.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public float ScoreLimit(int lane, double squaredDistance)
    {
        var placed = squaredDistance * FloatScaling.Scale * FloatScaling.Scale;
        return placed < Horizon && slack[lane] < Horizon
            ? (float)((placed * (1 + Relative)) + slack[lane] - offsets[lane])
            : float.PositiveInfinity;
    }

    /// <summary>The same for the first lanes.</summary>
    [MethodImpl(Compile.Hot)]
    public void ScoreLimits(ReadOnlySpan<double> squaredDistances, Span<float> limits)
    {
        var lane = 0;
        for (var scale = FloatScaling.Scale; lane + 8 <= squaredDistances.Length; lane += 8)
        {
            var placed = Vector256.Narrow(
                Vector256.Create(squaredDistances[lane..]) * scale * scale,
                Vector256.Create(squaredDistances[(lane + 4)..]) * scale * scale);
            var widened = placed * (1 + Relative + (4 * Rounding));
            var limit = widened + Vector256.Load(slack + lane) - Vector256.Load(offsets + lane);
            var isNear = Vector256.LessThan(placed, Vector256.Create(Horizon));
            Vector256.ConditionalSelect(isNear, limit, Vector256.Create(float.PositiveInfinity)).CopyTo(limits[lane..]);
        }
        for (; lane < squaredDistances.Length; lane++)
            limits[lane] = ScoreLimit(lane, squaredDistances[lane]);
    }

    /// <summary>
    /// For each of the first masks.Length targets, a bit for each row whose score is below its limit.
    /// </summary>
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

    // Dimensions beyond the last hold zeros, in rows and targets alike.
    [MethodImpl(Compile.Hot)]
    private void Differences<V>(PackedCentroids packed, int* picks, int count, float* output) where V : struct, ILanes<V, float>
    {
        float* targets = packed.Values, biases = packed.Biases;
        nint stride = packed.Stride;
        var isPlanar = dimensions <= 2;
        for (var lane = 0; lane < Width; lane += 2 * V.Count)
        {
            float* x = Values + lane, y = x + V.Count, score = output + lane;
            V x0 = V.Load(x), x1 = V.Load(x + Width), x2 = V.Load(x + (2 * Width)), x3 = V.Load(x + (3 * Width));
            V y0 = V.Load(y), y1 = V.Load(y + Width), y2 = V.Load(y + (2 * Width)), y3 = V.Load(y + (3 * Width));
            for (var i = 0; i < count; i++, score += Width)
            {
                var target = targets + (picks[i] * stride);
                V bias = V.All(biases[picks[i]]), a = V.All(target[0]), b = V.All(target[1]);
                V left = AddSquares(x0 - a, x1 - b, bias), right = AddSquares(y0 - a, y1 - b, bias);
                if (!isPlanar)
                {
                    V c = V.All(target[2]), d = V.All(target[3]);
                    left = AddSquares(x2 - c, x3 - d, left);
                    right = AddSquares(y2 - c, y3 - d, right);
                }
                V.Store(left, score);
                V.Store(right, score + V.Count);
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private static V AddSquares<V>(V x, V y, V sum) where V : struct, ILanes<V, float> =>
        V.MultiplyAdd(x, x, V.MultiplyAdd(y, y, sum));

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
}
