using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Copies some of the rows side by side for an inner fit, reusing its memory. One thread's scratch space.
/// </summary>
internal sealed class RowBuffer(MetricView rows)
{
    private Points? memory;

    /// <summary>The indices of the rows whose weight is above 0.</summary>
    [MethodImpl(Compile.Hot)]
    public static int[] RowsWithWeight(Points points)
    {
        var (indices, count) = (HugePages.Array<int>(points.Count), 0);
        for (var row = 0; row < indices.Length; row++)
        {
            if (points.Weight(row) > 0)
                indices[count++] = row;
        }
        return count == indices.Length ? indices : indices[..count];
    }

    /// <summary>The picked rows, which all have weight, with their weights. They last until the next call.</summary>
    public MetricView Take(ReadOnlyMemory<int> picks, FitContext context)
    {
        var source = rows.Points;
        if (source.IsSparse)
            return MetricView.AsStored(source.Take(picks.Span), rows.Metric, context);
        if (memory is null || memory.Count < picks.Length)
            memory = Points.Allocate(picks.Length, source.Dimensions, source.IsSingle);
        var weights = source.RowWeights is null ? null : new double[picks.Length];
        var taken = memory.Slice(0, picks.Length).Reweighted(weights);
        context.ForRanges(
            picks.Length, FitContext.RangeSize(4L * source.Dimensions), [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            var indices = picks.Span;
            for (var i = first; i < end; i++)
            {
                if (source.IsSingle)
                    source.Singles(indices[i]).CopyTo(taken.Singles(i));
                else
                    source.Doubles(indices[i]).CopyTo(taken.Doubles(i));
                weights?[i] = source.Weight(indices[i]);
            }
        });
        return MetricView.Of(taken, rows.Metric, context);
    }
}
