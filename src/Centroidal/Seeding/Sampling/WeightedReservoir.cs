using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Draws rows without replacement, in proportion to weight times cost to the nearest of some centres. Each row's rank
/// is that share over an exponential variate which depends on the key and the row's index alone (Efraimidis and
/// Spirakis, 2006). So one read suffices, and it does not matter how the rows are cut into pieces.
/// </summary>
/// <param name="centres">The centres so far, or null to draw by weight alone.</param>
/// <param name="count">The most rows to draw.</param>
/// <param name="key">Chooses the variates.</param>
internal sealed class WeightedReservoir(Points? centres, int count, ulong key)
{
    private const int ChunkBytes = 1 << 21;

    private NearestCentroids? nearest;

    public Points? Centres { get; } = centres;

    public int Count { get; } = count;

    public ulong Key { get; } = key;

    /// <summary>The rank of the row at an index among all rows, whose weight times cost is the share.</summary>
    public double Rank(long index, double share) => share / -Math.Log(SeededRandom.DoubleAt(Key, index));

    /// <summary>Offers a piece, which starts at the given row, to a ranking of <see cref="Count"/> rows.</summary>
    /// <remarks>
    /// A row's cost to the first centre bounds its rank. Once the ranking is full that rules out most rows, and only
    /// the others are measured against every centre.
    /// </remarks>
    public void Offer(MetricView rows, long firstRow, TopK ranking, FitContext context)
    {
        nearest ??= Centres is null ? null : new NearestCentroids(rows.Beside(Centres));
        var chunk = (int)Math.Clamp(ChunkBytes / rows.Points.RowBytes, 64, 1 << 14);
        var (bounds, picks) = (new double[chunk], new int[chunk]);
        var buffer = new RowBuffer(rows);
        for (var start = 0; start < rows.Count;)
        {
            var (length, picked) = (Math.Min(chunk, rows.Count - start), 0);
            context.ForRanges(length, FitContext.RangeSize(4L * rows.Dimensions), [MethodImpl(Compile.Hot)] (first, end, _) =>
            {
                for (var row = start + first; row < start + end; row++)
                {
                    var cost = nearest is null ? 1 : rows.Cost(row, nearest.Centres, 0) * (1 + 1e-9);
                    bounds[row - start] = Rank(firstRow + row, rows.Points.Weight(row) * cost);
                }
            });
            for (var i = 0; i < length; i++)
            {
                if (bounds[i] >= ranking.Floor)
                    picks[picked++] = start + i;
            }
            start += length;
            if (picked > 0)
                OfferPicks(buffer.Take(picks.AsMemory(0, picked), context), picks, firstRow, ranking, context);
        }
    }

    private void OfferPicks(MetricView picked, int[] picks, long firstRow, TopK ranking, FitContext context)
    {
        var costs = nearest is null
            ? null
            : NearestCentroids.Costs(picked, nearest.Centres, nearest.Label(picked, context), context);
        for (var i = 0; i < picked.Count; i++)
        {
            var (index, cost) = (firstRow + picks[i], costs?[i] ?? 1);
            ranking.Offer(picked, i, index, Rank(index, picked.Points.Weight(i) * cost), 0, cost);
        }
    }
}
