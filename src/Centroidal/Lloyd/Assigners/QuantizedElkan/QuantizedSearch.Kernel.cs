using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Finds rows' exact nearest centres by sieves: stored bounds name the centres worth a look, bytes bound those afresh,
/// second bytes part the close ones, and only those still in contention are measured in double. One thread's scratch.
/// </summary>
internal sealed unsafe partial class QuantizedSearch
{
    private const float Down = 0.999999f, Up = 1.000001f;

    private readonly QuantizedRows rows;
    private readonly QuantizedCentroids rounded;
    private readonly ElkanBounds bounds;
    private readonly AlignedBuffer<int> memory;
    private readonly int* measured, picked, groups, contenders, names, refined, waiting;
    private readonly float* placed;
    private readonly int layers, pitch;
    private int waitingCount;

    /// <param name="rows">The rows.</param>
    /// <param name="rounded">The centres' bytes.</param>
    /// <param name="bounds">The rows' bounds.</param>
    /// <param name="layers">The places for centres in each group.</param>
    public QuantizedSearch(QuantizedRows rows, QuantizedCentroids rounded, ElkanBounds bounds, int layers)
    {
        (this.rows, this.rounded, this.bounds, this.layers) = (rows, rounded, bounds, layers);
        pitch = (layers * bounds.Groups) + 48;
        memory = new AlignedBuffer<int>(
            ((QuantizedCentroids.RowGroup + 5L) * pitch) + rows.Grid.Stride + QuantizedCentroids.RowGroup, isApart: true);
        measured = memory.First;
        picked = measured + ((nint)QuantizedCentroids.RowGroup * pitch);
        groups = picked + pitch;
        contenders = groups + pitch;
        names = contenders + pitch;
        refined = names + pitch;
        placed = (float*)(refined + pitch);
        waiting = (int*)(placed + rows.Grid.Stride);
    }

    /// <summary>
    /// Rows searched, and pairs measured: in bytes, all at once or one by one; in second bytes; and in double.
    /// </summary>
    public (long Rows, long Dense, long Picked, long Refined, long Exact) Counts;

    public void Round(int centre, MetricView centres) => rounded.Set(centre, centres[centre], placed);

    /// <summary>Rounds rows to the grid and labels them, with no earlier bounds to go by.</summary>
    [MethodImpl(Compile.Hot)]
    public void Start(int first, int end, MetricView centres, int[] labels)
    {
        var reader = rows.View.Reader;
        for (var row = first; row < end; row++)
        {
            var facts = rows.Grid.Round(reader[row], rows[row], placed);
            rows.Facts(row) = new(QuantizedCentroids.RowTerm(facts), facts.Rounding, facts.Error, 0);
            Queue(row, centres, labels);
        }
        Flush(centres, labels);
    }

    /// <summary>Labels a few hundred rows again, after the centres moved by these distances.</summary>
    [MethodImpl(Compile.Hot)]
    public void Continue(int first, int end, MetricView centres, float[] moves, int[] labels)
    {
        // A picked pair costs about as much as two among all the others, and more when rows are short.
        var most = (int)(centres.Count * (rows.Grid.Stride + 40.0) / ((2 * rows.Grid.Stride) + 600) / layers) + 1;
        Span<int> few = stackalloc int[end - first + 2], many = stackalloc int[end - first + 1];
        var (fewCount, manyCount) = (0, 0);
        for (var row = first; row < end; row++)
        {
            ref var facts = ref rows.Facts(row);
            var upper = facts.Upper = (facts.Upper + moves[labels[row]]) * Up;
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
            RowAccessor.Prefetch(rows[many[Math.Min(i + QuantizedCentroids.RowGroup, manyCount - 1)]], rows.Grid.Stride);
            Queue(many[i], centres, labels);
        }
        Flush(centres, labels);
    }

    /// <summary>Measures a row against the groups that its bounds leave open, and fetches a row ahead.</summary>
    [MethodImpl(Compile.Hot)]
    private void SearchPicked(int row, int ahead, MetricView centres, int[] labels)
    {
        ref var facts = ref rows.Facts(row);
        var count = bounds.Open(row, facts.Upper, layers == 1 ? labels[row] : labels[row] % bounds.Groups, groups);
        var width = (count + 7) & -8;
        Vector256<int>.Zero.Store(groups + count);
        for (var layer = 0; layer < layers; layer++)
        {
            rounded.Measure(rows[row], groups, count, layer * bounds.Groups, picked + (layer * width), rows[ahead]);
            Branchless.Pad(picked + (layer * width) + width - 8, count + 8 - width);
        }
        Counts.Picked += count * layers;
        var squares = new ElkanBounds.Layers(picked, layers, width, facts.Term);
        labels[row] = Decide(row, centres, squares, groups);
        bounds.Set(row, groups, count, squares, facts.Rounding + rounded.Rounding);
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
        rounded.MeasureAll(starts, centres.Dimensions, measured, pitch);
        Counts.Dense += (long)count * centres.Count;
        for (var i = 0; i < count; i++)
        {
            var row = waiting[i];
            var squares = new ElkanBounds.Layers(
                measured + ((nint)i * pitch), layers, bounds.Groups, rows.Facts(row).Term);
            labels[row] = Decide(row, centres, squares, null);
            if (rows.AreKept)
                bounds.SetAll(row, squares, rows.Facts(row).Rounding + rounded.Rounding);
        }
    }
}
