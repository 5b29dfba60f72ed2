using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Finds each row's exact nearest centre in four stages, each dearer than the last and applied to fewer centres:
///     1. The stored <see cref="ElkanBounds"/> rule out groups of centres, or skip the row.
///     2. Quantized distances give new bounds for the open groups.
///     3. The centres' second bytes tighten the bounds of those that can still win, the contenders.
///     4. If more than one is left, <see cref="ExactArgMin"/> decides in double.
/// An instance is one thread's scratch space.
/// </summary>
internal sealed unsafe partial class QuantizedSearch
{
    /// <summary>Factors that keep a lower or an upper bound valid through a few float roundings.</summary>
    private const float Down = 0.999999f, Up = 1.000001f;

    private readonly QuantizedRows rows;
    private readonly QuantizedCentroids quantized;
    private readonly ElkanBounds bounds;
    private readonly AlignedBuffer<int> memory;
    private readonly int* measured, picked, groups, contenders, centreIds, refined, waiting;
    private readonly float* placed;
    private readonly int layers, pitch;
    private int waitingCount;

    /// <param name="rows">The rows.</param>
    /// <param name="quantized">The quantized centres.</param>
    /// <param name="bounds">The rows' bounds.</param>
    /// <param name="layers">The most centres in one group.</param>
    public QuantizedSearch(QuantizedRows rows, QuantizedCentroids quantized, ElkanBounds bounds, int layers)
    {
        (this.rows, this.quantized, this.bounds, this.layers) = (rows, quantized, bounds, layers);
        pitch = (layers * bounds.Groups) + 48;
        var length = ((QuantizedCentroids.RowGroup + 5L) * pitch) + rows.Quantizer.Stride + QuantizedCentroids.RowGroup;
        memory = new AlignedBuffer<int>(length, isApart: true);
        measured = memory.First;
        picked = measured + ((nint)QuantizedCentroids.RowGroup * pitch);
        groups = picked + pitch;
        contenders = groups + pitch;
        centreIds = contenders + pitch;
        refined = centreIds + pitch;
        placed = (float*)(refined + pitch);
        waiting = (int*)(placed + rows.Quantizer.Stride);
    }

    /// <summary>The work done since the owner last cleared this.</summary>
    public QuantizedWork Counts;

    public QuantizedRows Rows => rows;

    public void Round(int centre, MetricView centres) => quantized.Set(centre, centres[centre], placed);

    /// <summary>Quantizes a range of rows and searches each among all centres, as there are no bounds yet.</summary>
    [MethodImpl(Compile.Hot)]
    public void Start(int first, int end, MetricView centres, int[] labels)
    {
        Debug.Assert(first >= 0 && end <= rows.View.Count);
        var reader = rows.View.Reader;
        for (var row = first; row < end; row++)
        {
            var facts = rows.Quantizer.Round(reader[row], rows[row], placed);
            rows.Facts(row) = new(QuantizedCentroids.RowTerm(facts), facts.Rounding, facts.Error, 0);
            Queue(row, centres, labels);
        }
        Flush(centres, labels);
    }

    /// <summary>
    /// Labels a range of rows again after the centres have shifted. The range must be short, a few hundred rows, since
    /// its lists are on the stack.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Continue(int first, int end, MetricView centres, float[] shifts, int[] labels)
    {
        Debug.Assert(rows.AreKept && first >= 0 && end <= rows.View.Count);
        // A row with more open groups than this is measured against all centres. That costs about half as much for
        // each pair as picking them out does, and less still when rows are short.
        var stride = rows.Quantizer.Stride;
        var most = (int)(centres.Count * (stride + 40.0) / ((2 * stride) + 600) / layers) + 1;
        Span<int> few = stackalloc int[end - first + 2], many = stackalloc int[end - first + 1];
        var (fewCount, manyCount) = (0, 0);
        for (var row = first; row < end; row++)
        {
            ref var facts = ref rows.Facts(row);
            var upper = facts.Upper = (facts.Upper + shifts[labels[row]]) * Up;
            var open = bounds.Decay(row, upper) + (labels[row] < centres.Count ? 0 : most + 1);
            few[fewCount] = many[manyCount] = row;
            fewCount += (uint)(open - 1) < (uint)most ? 1 : 0;
            manyCount += open > most ? 1 : 0;
        }
        few[fewCount] = few[fewCount + 1] = first;

        for (var i = 0; i < fewCount; i++)
            SearchPicked(few[i], few[i + 2], centres, labels);
        for (var i = 0; i < manyCount; i++)
        {
            var ahead = many[Math.Min(i + QuantizedCentroids.RowGroup, manyCount - 1)];
            RowAccessor.Prefetch(rows[ahead], stride);
            Queue(many[i], centres, labels);
        }
        Flush(centres, labels);
    }

    /// <summary>Searches a row among its open groups, and prefetches the row <paramref name="ahead"/>.</summary>
    [MethodImpl(Compile.Hot)]
    private void SearchPicked(int row, int ahead, MetricView centres, int[] labels)
    {
        ref var facts = ref rows.Facts(row);
        var count = bounds.Open(row, facts.Upper, layers == 1 ? labels[row] : labels[row] % bounds.Groups, groups);
        var width = (count + 7) & -8;
        Vector256<int>.Zero.Store(groups + count);
        for (var layer = 0; layer < layers; layer++)
        {
            quantized.Measure(rows[row], groups, count, layer * bounds.Groups, picked + (layer * width), rows[ahead]);
            Branchless.Pad(picked + (layer * width) + width - 8, count + 8 - width);
        }
        Counts.Picked += count * layers;
        var squares = new ElkanBounds.Layers(picked, layers, width, facts.Term);
        labels[row] = Decide(row, centres, squares, groups);
        bounds.Set(row, groups, count, squares, facts.Rounding + quantized.Rounding);
    }

    [MethodImpl(Compile.Inline)]
    private void Queue(int row, MetricView centres, int[] labels)
    {
        waiting[waitingCount++] = row;
        if (waitingCount == QuantizedCentroids.RowGroup)
            Flush(centres, labels);
    }

    /// <summary>Measures the waiting rows against every centre.</summary>
    [MethodImpl(Compile.Hot)]
    private void Flush(MetricView centres, int[] labels)
    {
        var count = waitingCount;
        if (count == 0)
            return;
        waitingCount = 0;
        var starts = stackalloc byte*[QuantizedCentroids.RowGroup];
        for (var i = 0; i < QuantizedCentroids.RowGroup; i++)
        {
            starts[i] = rows[waiting[Math.Min(i, count - 1)]];
            for (var centre = centres.Count & -8; centre < layers * bounds.Groups; centre += 8)
                Vector256.Create(int.MaxValue).Store(measured + ((nint)i * pitch) + centre);
        }
        quantized.MeasureAll(starts, centres.Dimensions, measured, pitch);
        Counts.Dense += (long)count * centres.Count;
        for (var i = 0; i < count; i++)
        {
            var row = waiting[i];
            var squares = new ElkanBounds.Layers(
                measured + ((nint)i * pitch), layers, bounds.Groups, rows.Facts(row).Term);
            labels[row] = Decide(row, centres, squares, null);
            if (rows.AreKept)
                bounds.SetAll(row, squares, rows.Facts(row).Rounding + quantized.Rounding);
        }
    }
}
