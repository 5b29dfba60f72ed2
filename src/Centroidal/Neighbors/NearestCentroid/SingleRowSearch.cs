using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The exact nearest centres to one row, in any metric and without allocating. Costs are summed column by column, which
/// is what defines a label, so the first centre is the one that a batch gives. Thread-safe.
/// </summary>
/// <remarks>
/// One row cannot share the reading of a centre with other rows, so the time goes on fetching the centres. Where they
/// are many and wide, <see cref="ByteFilter"/> reads a byte for each value, and rules out all but a few.
/// </remarks>
internal sealed class SingleRowSearch
{
    private readonly MetricView centres;
    private readonly ByteFilter? filter;
    private readonly CostTable? table;

    /// <param name="centres">Checked centres, which must not change afterwards.</param>
    public SingleRowSearch(MetricView centres)
    {
        this.centres = centres;
        if (centres.IsEuclidean && ByteFilter.Suits(centres.Count, centres.Dimensions))
            filter = new ByteFilter(centres);
        else
            table = new CostTable(centres);
    }

    public bool IsFiltered => filter is not null;

    /// <summary>Finds from 1 to k nearest centres, in order.</summary>
    /// <param name="row">A usable row, scaled as the metric sees it.</param>
    /// <param name="nearest">Receives the centres.</param>
    /// <param name="costs">Receives their <see cref="MetricView.Cost"/>, unless it is empty.</param>
    /// <returns>The first centre's cost.</returns>
    [MethodImpl(Compile.Hot)]
    public double Find(Row row, Span<int> nearest, Span<double> costs)
    {
        var (k, filtering) = (centres.Count, filter?.ScratchLength ?? 0);
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], k + nearest.Length + filtering);
        Span<double> all = scratch.Values[..k], least = scratch.Values.Slice(k, nearest.Length);
        if (filter is null)
            table!.Costs(row, all);
        else
            filter.LowerBounds(row, all, scratch.Values[^filtering..]);
        var ranking = new Ranking(nearest, least);
        ranking.OfferAll(all);
        if (filter is not null)
            ranking = Recheck(row, all, nearest, least);
        ranking.Sort();
        least[..costs.Length].CopyTo(costs);
        return least[0];
    }

    /// <summary>Measures the centres of least bound, and then any other whose bound does not rule it out.</summary>
    [MethodImpl(Compile.Hot)]
    private Ranking Recheck(Row row, Span<double> bounds, Span<int> nearest, Span<double> least)
    {
        // The new heap grows over the entries of the old one that have been read.
        var ranking = new Ranking(nearest, least);
        foreach (var centre in nearest)
        {
            bounds[centre] = double.PositiveInfinity;
            ranking.Offer(centre, Exact.PlainSquaredDistance(row, centres[centre]));
        }
        var share = 1 - (2 * Exact.RelativeError(row.Length));
        for (var centre = 0; (centre = VectorMath.SkipAbove(bounds, centre, ranking.Worst)) < bounds.Length; centre++)
        {
            if (Exact.SquaredDistance(row, centres[centre]) * share <= ranking.Worst)
                ranking.Offer(centre, Exact.PlainSquaredDistance(row, centres[centre]));
        }
        return ranking;
    }
}
