using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Up to 64 rows in scaled float coordinates, transposed so that each row has a vector lane, and their scores against
/// <see cref="PackedCentroids"/>. A score plus the row's offset estimates the scaled squared distance D from a row x to
/// a target c. Up to four dimensions the score is |x - c|^2 and the offset 0; with more they are |c|^2 - 2 x.c and
/// |x|^2. An instance is one thread's scratch space.
/// </summary>
/// <remarks>
/// An estimate is within slack + Relative * D of D, where slack = absolute * |x|^2. With u = 2^-24:
/// For products the error is at most g (|x| + |c|)^2, where g = (dimensions + 10) u. Since |c| is at most |x| +
/// sqrt(D), that is at most g (6 |x|^2 + 3 D).
/// For differences, rounding the inputs adds 4u sqrt(D) (2 |x| + sqrt(D)), which is at most u (|x|^2 / 16 + 260 D).
/// </remarks>
internal sealed unsafe partial class Tile
{
    public const int Width = 64;

    /// <summary>
    /// Estimates of scaled squared distances mean nothing beyond this, so such rows and targets are left to exact
    /// arithmetic.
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

    /// <summary>The lengths of rows, from their squares, made a little longer so that none is 0.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector256<float> PaddedLengths(Vector256<float> squares) =>
        Vector256.Sqrt(squares) + Vector256.Create(1e-10f);

    /// <summary>
    /// Stands for 64 rows within the horizon that were scored elsewhere, from their squared lengths. Those scores may
    /// be off by so much times a row's length, beyond the error of floats.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Assume(float* squares, float slackPerLength)
    {
        Count = Width;
        for (var lane = 0; lane < Width; lane += 8)
        {
            var squared = Vector256.Load(squares + lane);
            squared.Store(offsets + lane);
            ((squared * absolute) + (PaddedLengths(squared) * slackPerLength) + Vector256.Create(Underflow))
                .Store(slack + lane);
        }
    }

    /// <summary>Names the rows of the next tile, to be fetched while this one is scored.</summary>
    [MethodImpl(Compile.Inline)]
    public void Expect(MetricView view, ReadOnlySpan<int> rows)
    {
        if (rows.Length < Width || IsNarrow(dimensions))
            return;
        Locate(rows, view.Reader.Address(0), (nint)view.Points.RowBytes, ahead->Starts);
        ahead->Begin(view.Points.RowBytes);
    }

    /// <summary>Finishes prefetching the next tile's rows, if scoring was too short to do so.</summary>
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
        Debug.Assert(IsNarrow(dimensions));
        // Leftovers in unused lanes can only make the box larger.
        for (var column = 0; column < 4; column++)
        {
            var values = Values + (column * Width);
            low = low.WithElement(column, Branchless.Min(low[column], Branchless.Least(values, 1)));
            high = high.WithElement(column, Branchless.Max(high[column], -Branchless.Least(values, -1)));
        }
        return Branchless.Least(slack, -1) > -Horizon;
    }

    /// <summary>Sets scores[i * 64 + lane] to that row's score against the packed target targets[i].</summary>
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
    /// Converts a true, unscaled squared distance to a limit on one row's scores: a target that is within the distance
    /// scores below the limit.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public float ScoreLimit(int lane, double squaredDistance)
    {
        Debug.Assert((uint)lane < Width);
        var placed = squaredDistance * FloatScaling.Scale * FloatScaling.Scale;
        return placed < Horizon && slack[lane] < Horizon
            ? (float)((placed * (1 + Relative)) + slack[lane] - offsets[lane])
            : float.PositiveInfinity;
    }

    /// <summary><see cref="ScoreLimit"/> for as many lanes as there are distances.</summary>
    [MethodImpl(Compile.Hot)]
    public void ScoreLimits(ReadOnlySpan<double> squaredDistances, Span<float> limits)
    {
        Debug.Assert(squaredDistances.Length <= Width);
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
    private void Differences<V>(PackedCentroids packed, int* picks, int count, float* output)
        where V : struct, ILanes<V, float>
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
