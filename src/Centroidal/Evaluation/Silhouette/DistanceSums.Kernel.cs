using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// The silhouette's inner loop, for one thread. It measures each pair of a batch row x and a target y once, and adds
/// weight(y) d(x, y) to x's sum and weight(x) d(x, y) to y's. Batch rows lie across the SIMD lanes. Distances come from
/// true differences in double, so they are accurate for duplicates and for data far from the origin.
/// </summary>
internal sealed unsafe class DistanceSums : IDistanceSums
{
    /// <summary>A batch fills tiles of this many rows.</summary>
    public const int Width = 16;

    // The other rows are read in runs that stay in cache while each tile passes over them.
    private const int Run = 32, MaxLanes = 8;

    private static readonly double[] ArcsineSeries = Arcsine(terms: 24);

    private readonly MetricView rows;
    private readonly AlignedBuffer<double> tiles, batchWeights, batchSums, others, otherWeights, otherSums;
    private int count;

    // The batch's rows, for a metric that has to be asked about each pair.
    private int[] pairwise = [];

    /// <param name="rows">The rows, in any metric but the dot product.</param>
    /// <param name="batchSize">The most rows in a batch, a multiple of <see cref="Width"/>.</param>
    public DistanceSums(MetricView rows, int batchSize)
    {
        Debug.Assert(batchSize > 0 && batchSize % Width == 0);
        this.rows = rows;
        tiles = new((long)batchSize * rows.Dimensions); // tile x dimension x lane
        batchWeights = new(batchSize);
        batchSums = new(batchSize);
        others = new((long)Run * rows.Dimensions);
        otherWeights = new(Run);
        otherSums = new(Run * MaxLanes);
    }

    private interface IMeasure<V> where V : struct, ILanes<V, double>
    {
        static abstract V Add(V gap, V cost, double power);

        static abstract V Distance(V cost, double power);
    }

    [MethodImpl(Compile.Hot)]
    public void Load(ReadOnlySpan<int> batch)
    {
        Debug.Assert(batch.Length <= batchWeights.Span.Length);
        count = batch.Length;
        if (rows.Metric.IsPairwise)
        {
            pairwise = batch.ToArray();
            return;
        }
        batchWeights.Span[count..].Clear();
        for (var i = 0; i < count; i++)
        {
            var row = rows[batch[i]];
            batchWeights.First[i] = rows.Points.Weight(batch[i]);
            var target = tiles.First + ((nint)(i / Width) * Width * row.Length) + (i % Width);
            for (var column = 0; column < row.Length; column++)
                target[(nint)column * Width] = row[column];
        }
    }

    [MethodImpl(Compile.Hot)]
    public void Measure(ReadOnlySpan<int> targets, Span<double> fromBatch, Span<double> fromTargets)
    {
        if (rows.Metric.IsPairwise)
        {
            MeasurePairwise(targets, fromBatch, fromTargets);
            return;
        }
        batchSums.Span[..(FitContext.RangeCount(count, Width) * Width)].Clear();
        for (var first = 0; first < targets.Length; first += Run)
        {
            var run = targets.Slice(first, Math.Min(Run, targets.Length - first));
            Read(run);
            otherSums.Span[..(FitContext.RangeCount(run.Length, 4) * 4 * MaxLanes)].Clear();
            if (Lanes.Bits == 512)
                Add<Lanes512<double>>(run.Length);
            else if (Lanes.Bits == 256)
                Add<Lanes256<double>>(run.Length);
            else
                Add<Lanes128<double>>(run.Length);
            for (var i = 0; i < run.Length && !fromTargets.IsEmpty; i++)
            {
                var lanes = otherSums.First + (i * MaxLanes);
                fromTargets[first + i] += Exact.Total(Vector256.Load(lanes) + Vector256.Load(lanes + 4));
            }
        }
        batchSums.Span[..count].CopyTo(fromBatch);
    }

    /// <summary>The coefficients of asin(x) / x in powers of x². 24 reach double precision up to x = 1/2.</summary>
    private static double[] Arcsine(int terms)
    {
        var series = new double[terms];
        for (var n = 0; n < terms; n++)
            series[n] = n == 0 ? 1 : series[n - 1] * ((2 * n) - 1) * ((2 * n) - 1) / (2 * n) / ((2 * n) + 1);
        return series;
    }

    [MethodImpl(Compile.Hot)]
    private void MeasurePairwise(ReadOnlySpan<int> targets, Span<double> fromBatch, Span<double> fromTargets)
    {
        for (var i = 0; i < count; i++)
        {
            fromBatch[i] = 0;
            for (var j = 0; j < targets.Length; j++)
            {
                var distance = rows.Cost(pairwise[i], rows, targets[j]);
                fromBatch[i] += rows.Points.Weight(targets[j]) * distance;
                if (!fromTargets.IsEmpty)
                    fromTargets[j] += rows.Points.Weight(pairwise[i]) * distance;
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Read(ReadOnlySpan<int> run)
    {
        Debug.Assert(run.Length <= Run);
        var target = others.First;
        for (var index = 0; index < run.Length; index++, target += rows.Dimensions)
        {
            var row = rows[run[index]];
            otherWeights.First[index] = rows.Points.Weight(run[index]);
            var i = 0;
            for (; i + 8 <= row.Length; i += 8)
            {
                Exact.Load(row, i, out var low, out var high);
                low.Store(target + i);
                high.Store(target + i + 4);
            }
            for (; i < row.Length; i++)
                target[i] = row[i];
        }
    }

    private void Add<V>(int length) where V : struct, ILanes<V, double>
    {
        switch (rows.Metric.Kind)
        {
            case MetricKind.Euclidean: Add<V, Straight<V>>(length); break;
            case MetricKind.Cosine: Add<V, Angular<V>>(length); break;
            case MetricKind.Chord: Add<V, GreatCircle<V>>(length); break;
            case MetricKind.Manhattan: Add<V, Absolute<V>>(length); break;
            case MetricKind.Minkowski: Add<V, Power<V>>(length); break;
            default: throw new InvalidOperationException("The dot product is no distance.");
        }
    }

    // A register block of two vectors of batch rows by four targets. Where fewer than four targets are left, the last
    // is repeated with weight 0.
    [MethodImpl(Compile.Hot)]
    private void Add<V, TMeasure>(int length) where V : struct, ILanes<V, double> where TMeasure : struct, IMeasure<V>
    {
        Debug.Assert(length is > 0 and <= Run && V.Count <= MaxLanes);
        nint depth = rows.Dimensions;
        var power = rows.Metric.Power;
        for (var i = length; i % 4 != 0; i++)
            otherWeights.First[i] = 0;
        for (var lane = 0; lane < count; lane += 2 * V.Count)
        {
            var tile = tiles.First + (lane / Width * Width * depth) + (lane % Width);
            var weights = batchWeights.First + lane;
            V low = default, high = default;
            for (int other = 0, last = length - 1; other < length; other += 4)
            {
                var r0 = others.First + (other * depth);
                var r1 = others.First + (Math.Min(other + 1, last) * depth);
                var r2 = others.First + (Math.Min(other + 2, last) * depth);
                var r3 = others.First + (Math.Min(other + 3, last) * depth);
                Pair<V, TMeasure> c0 = default, c1 = default, c2 = default, c3 = default;
                var source = tile;
                for (nint i = 0; i < depth; i++, source += Width)
                {
                    V x = V.Load(source), y = V.Load(source + V.Count);
                    c0.Add(x, y, V.All(r0[i]), power);
                    c1.Add(x, y, V.All(r1[i]), power);
                    c2.Add(x, y, V.All(r2[i]), power);
                    c3.Add(x, y, V.All(r3[i]), power);
                }
                double* weight = otherWeights.First + other, sums = otherSums.First + (other * MaxLanes);
                c0.AddTo(ref low, ref high, weight[0], sums, weights, power);
                c1.AddTo(ref low, ref high, weight[1], sums + MaxLanes, weights, power);
                c2.AddTo(ref low, ref high, weight[2], sums + (2 * MaxLanes), weights, power);
                c3.AddTo(ref low, ref high, weight[3], sums + (3 * MaxLanes), weights, power);
            }
            V.Store(V.Load(batchSums.First + lane) + low, batchSums.First + lane);
            V.Store(V.Load(batchSums.First + lane + V.Count) + high, batchSums.First + lane + V.Count);
        }
    }

    /// <summary>The costs from two vectors of the batch to one other row.</summary>
    private struct Pair<V, TMeasure> where V : struct, ILanes<V, double> where TMeasure : struct, IMeasure<V>
    {
        private V first, second;

        [MethodImpl(Compile.Inline)]
        public void Add(V x, V y, V value, double power)
        {
            first = TMeasure.Add(x - value, first, power);
            second = TMeasure.Add(y - value, second, power);
        }

        [MethodImpl(Compile.Inline)]
        public readonly void AddTo(ref V low, ref V high, double weight, double* sums, double* weights, double power)
        {
            V x = TMeasure.Distance(first, power), y = TMeasure.Distance(second, power);
            low = V.MultiplyAdd(x, V.All(weight), low);
            high = V.MultiplyAdd(y, V.All(weight), high);
            V.Store(V.MultiplyAdd(y, V.Load(weights + V.Count), V.MultiplyAdd(x, V.Load(weights), V.Load(sums))), sums);
        }
    }

    private readonly struct Straight<V> : IMeasure<V> where V : struct, ILanes<V, double>
    {
        [MethodImpl(Compile.Inline)]
        public static V Add(V gap, V cost, double power) => V.MultiplyAdd(gap, gap, cost);

        [MethodImpl(Compile.Inline)]
        public static V Distance(V cost, double power) => V.Sqrt(cost);
    }

    private readonly struct Angular<V> : IMeasure<V> where V : struct, ILanes<V, double>
    {
        [MethodImpl(Compile.Inline)]
        public static V Add(V gap, V cost, double power) => V.MultiplyAdd(gap, gap, cost);

        [MethodImpl(Compile.Inline)]
        public static V Distance(V cost, double power) => cost * V.All(0.5);
    }

    private readonly struct GreatCircle<V> : IMeasure<V> where V : struct, ILanes<V, double>
    {
        [MethodImpl(Compile.Inline)]
        public static V Add(V gap, V cost, double power) => V.MultiplyAdd(gap, gap, cost);

        // The arc of Globe. Above 1/2, where its series is slow, asin(x) = pi/2 - 2 asin(sqrt((1 - x) / 2)).
        [MethodImpl(Compile.Inline)]
        public static V Distance(V cost, double power)
        {
            V one = V.All(1), half = V.All(0.5), x = V.Min(V.Sqrt(cost) * V.All(0.5 / Globe.Radius), one);
            V small = V.Min(x, V.Sqrt((one - x) * half)), square = small * small, fourth = square * square;
            // Horner's rule in four chains, which the processor runs side by side.
            V eighth = fourth * fourth, a = default, b = default, c = default, d = default;
            var series = ArcsineSeries;
            for (var n = series.Length - 4; n >= 0; n -= 4)
            {
                a = V.MultiplyAdd(a, eighth, V.All(series[n]));
                b = V.MultiplyAdd(b, eighth, V.All(series[n + 1]));
                c = V.MultiplyAdd(c, eighth, V.All(series[n + 2]));
                d = V.MultiplyAdd(d, eighth, V.All(series[n + 3]));
            }
            var sum = V.MultiplyAdd(V.MultiplyAdd(d, square, c), fourth, V.MultiplyAdd(b, square, a));
            V angle = small * sum, isAbove = V.Min(V.Max((x - half) * V.All(1e300), default), one);
            return V.MultiplyAdd(isAbove, V.All(Math.PI / 2) - (V.All(3) * angle), angle) * V.All(2 * Globe.Radius);
        }
    }

    private readonly struct Absolute<V> : IMeasure<V> where V : struct, ILanes<V, double>
    {
        [MethodImpl(Compile.Inline)]
        public static V Add(V gap, V cost, double power) => cost + V.Max(gap, default(V) - gap);

        [MethodImpl(Compile.Inline)]
        public static V Distance(V cost, double power) => cost;
    }

    private readonly struct Power<V> : IMeasure<V> where V : struct, ILanes<V, double>
    {
        [MethodImpl(Compile.Inline)]
        public static V Add(V gap, V cost, double power) => cost + Raise(V.Max(gap, default(V) - gap), power);

        // Only a row of weight 0 can be this far away, and infinity times its weight would be NaN.
        [MethodImpl(Compile.Inline)]
        public static V Distance(V cost, double power) =>
            Raise(V.Min(cost, V.All(double.MaxValue / 4)), 1 / power);

        [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
        private static V Raise(V values, double power)
        {
            var room = Vector512<double>.Zero;
            var lanes = (double*)&room;
            V.Store(values, lanes);
            for (var i = 0; i < V.Count; i += 4)
                Powers.Raise(Vector256.Load(lanes + i), power).Store(lanes + i);
            return V.Load(lanes);
        }
    }
}
