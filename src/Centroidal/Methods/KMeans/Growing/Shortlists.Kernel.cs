using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Draws up each item's shortlist afresh: the clusters, among all, that it could join most cheaply. This is the only
/// step of a <see cref="GrowingSearch"/> whose cost grows with rows times clusters, so it runs on 7-bit copies of the
/// items and the means. Their distances are exact integers, the same on every processor.
/// </summary>
/// <remarks>
/// Rounding displaces a row by about 0.3 sqrt(d) grid steps. Where an item's nearest mean is only a few times farther
/// than that, the grid cannot rank the means around it, and those are measured again in floats.
/// </remarks>
internal sealed unsafe class Shortlists
{
    private const int Group = QuantizedCentroids.RowGroup;

    /// <summary>The grid ranks means whose squared distance, in steps, is above this times the dimensions.</summary>
    private const int NoiseFloor = 6;

    private readonly Partition partition;
    private readonly SearchRows rows;
    private readonly FitContext context;
    private readonly Quantizer quantizer;
    private readonly QuantizedCentroids quantized;
    private readonly AlignedBuffer<int>?[] scratch;
    private readonly int pitch;

    // By place among the live clusters: joining one at squared distance D, in steps, costs factor * D + offset.
    private readonly AlignedBuffer<float> factors, offsets;
    private int[] live = [];
    private long remeasured;

    public Shortlists(Partition partition, FitContext context)
    {
        (this.partition, rows, this.context) = (partition, partition.Rows, context);
        quantizer = new Quantizer(rows.Sample, isPortable: true);
        pitch = (partition.Means.Capacity + 31) & -32;
        (quantized, factors, offsets) = (new QuantizedCentroids(quantizer, pitch), new(pitch), new(pitch));
        scratch = new AlignedBuffer<int>?[context.Threads];
    }

    /// <summary>The distances so far that the grid was too coarse for.</summary>
    public long Remeasured => remeasured;

    private int Width => (live.Length + 31) & -32;

    /// <summary>
    /// Renews the list of every active item. An item without a cluster is labelled with its cheapest.
    /// </summary>
    public void Refresh()
    {
        Prepare();
        var size = Group * (int)Math.Clamp((1L << 24) / ((live.Length + 64L) * rows.Stride), 2, 64);
        context.ForRanges(partition.Active.Length, size, (first, end, worker) =>
        {
            var memory = scratch[worker] ??= new(((Group + 2L) * pitch) + (Group * rows.Stride / 4) + 8, isApart: true);
            Refresh(partition.Active.AsSpan(first..end), memory.First, rows.Scratch(worker));
        });
    }

    private void Prepare()
    {
        var means = partition.Means;
        live = means.Live();
        context.ForRanges(live.Length, FitContext.RangeSize(16L * rows.Stride), (first, end, worker) =>
        {
            var mean = new double[rows.View.Dimensions];
            for (var place = first; place < end; place++)
            {
                means.Unscale(live[place], mean);
                quantized.Set(place, new Row(ref Unsafe.As<double, byte>(ref mean[0]), mean.Length, false, 1),
                    rows.Scratch(worker));
            }
        });
        quantized.Complete(live.Length);

        // The costs are those of an item of the mean weight. They are raised alike, so that none is negative.
        var (weight, steps) = (Total.Of(means.Weights) / partition.Active.Length, quantizer.Scale / rows.Scaling.Scale);
        var least = 0f;
        foreach (var cluster in live)
            least = Math.Min(least, Offset(cluster));
        factors.Span.Clear();
        offsets.Span.Fill(float.PositiveInfinity);
        for (var place = 0; place < live.Length; place++)
        {
            var (slopes, size) = (means.Slopes(live[place]), means.Weights[live[place]]);
            factors.First[place] = (float)(slopes.ByScatter * size / (size + weight));
            offsets.First[place] = (float)((Offset(live[place]) - least) * steps * steps);
        }

        float Offset(int cluster)
        {
            var size = means.Weights[cluster];
            return means.Slopes(cluster).ByWeight * (weight > size ? (float)(size / (size + weight)) : 1);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Refresh(ReadOnlySpan<int> items, int* squares, float* x)
    {
        var bytes = stackalloc byte*[Group];
        var terms = stackalloc int[Group];
        var costs = (float*)squares + (Group * pitch);
        var places = squares + ((Group + 1) * pitch);
        for (var i = 0; i < Group; i++)
            bytes[i] = (byte*)(places + pitch + 8) + (i * rows.Stride);
        for (var first = 0; first < items.Length; first += Group)
        {
            var count = Math.Min(Group, items.Length - first);
            for (var i = 0; i < count; i++)
                terms[i] = QuantizedCentroids.RowTerm(quantizer.Round(rows.Fetch(items, first + i), bytes[i], x));
            quantized.MeasureAll(bytes, rows.View.Dimensions, squares, pitch);
            for (var i = 0; i < count; i++)
            {
                var nearest = Weigh(squares + (i * pitch), terms[i], costs);
                if (nearest < NoiseFloor * rows.View.Dimensions)
                {
                    rows.Read(items, first + i, x);
                    Remeasure(x, squares + (i * pitch), terms[i], nearest, costs, places);
                }
                Choose(items[first + i], costs, places);
            }
        }
    }

    /// <summary>Turns one item's quantized distances into costs, and returns the least squared distance.</summary>
    [MethodImpl(Compile.Hot)]
    private int Weigh(int* squares, int term, float* costs)
    {
        for (var place = live.Length; place < Width; place++)
            squares[place] = int.MaxValue;
        Vector256<int> least = Vector256.Create(int.MaxValue), terms = Vector256.Create(term);
        float* factor = factors.First, offset = offsets.First;
        for (nint i = 0, end = Width; i < end; i += 8)
        {
            var squared = Vector256.Load(squares + i) + terms;
            least = Vector256.Min(least, squared);
            ((Vector256.ConvertToSingle(squared) * Vector256.Load(factor + i)) + Vector256.Load(offset + i))
                .Store(costs + i);
        }
        return Branchless.Least(least);
    }

    /// <summary>Replaces the costs of the means that are within a few times the rounding of the nearest.</summary>
    [MethodImpl(Compile.Hot)]
    private void Remeasure(float* x, int* squares, int term, int nearest, float* costs, int* places)
    {
        var reach = MathF.Sqrt(nearest) + MathF.Sqrt(rows.View.Dimensions);
        var count = IndexList.AtMost(squares, live.Length, (int)(reach * reach) - term, places);
        var steps = (float)(quantizer.Scale / rows.Scaling.Scale);
        var clusters = stackalloc int[4];
        var distances = stackalloc float[4];
        for (var first = 0; first < count; first += 4)
        {
            for (var i = 0; i < 4; i++)
                clusters[i] = live[places[Math.Min(first + i, count - 1)]];
            FloatRows.Distances(x, partition.Means[0], rows.Stride, clusters, 4, distances, (byte*)x, 0);
            for (var i = first; i < Math.Min(first + 4, count); i++)
            {
                var squared = distances[i - first] * steps * steps;
                costs[places[i]] = (squared * factors.First[places[i]]) + offsets.First[places[i]];
            }
        }
        Interlocked.Add(ref remeasured, count);
    }

    [MethodImpl(Compile.Hot)]
    private void Choose(int item, float* costs, int* places)
    {
        // Costs are not negative, so their bits order as they do. Each of eight lanes holds a cost that is at most the
        // greatest of the lanes' least, so the eight cheapest are at most that too.
        Vector256<int> low = Vector256.Create(int.MaxValue), high = low;
        for (nint i = 0, end = Width; i < end; i += 16)
        {
            low = Vector256.Min(low, Vector256.Load((int*)costs + i));
            high = Vector256.Min(high, Vector256.Load((int*)costs + i + 8));
        }
        var count = IndexList.AtMost((int*)costs, live.Length, ~Branchless.Least(~Vector256.Min(low, high)), places);
        var cheapest = new CheapestClusters();
        for (var i = 0; i < count; i++)
            cheapest.Offer(CheapestClusters.Key(costs[places[i]], live[places[i]]));
        var list = partition.List(item);
        cheapest.Store(list);
        ref var own = ref partition.Labels[item];
        if (own < 0)
            own = list[0];
        else if (!Vector256.EqualsAny(Vector256.Load(list), Vector256.Create(own)))
            list[Partition.ListLength - 1] = own;
    }
}
