using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Draws batches of the rows that have weight, without replacement, so that each comes up about once in an epoch.
/// </summary>
/// <remarks>
/// A row of more than the mean weight has several entries, which share its weight, so that a small batch does not miss
/// the rows that matter most. That at most doubles the number of entries.
/// </remarks>
internal sealed class EpochSampler
{
    private readonly SeededRandom random;
    private readonly int[] entries;
    private int drawn;

    public EpochSampler(MetricView rows, SeededRandom random, bool byWeight = true)
    {
        (Rows, this.random, entries) = (rows, random, RowBuffer.RowsWithWeight(rows.Points));
        if (!byWeight || rows.Points.RowWeights is not { } weights)
            return;
        var (shares, copies) = ((double[])weights.Clone(), new List<int>(entries));
        // The allowance keeps equal weights, whose mean is rounded, at one copy each.
        var mean = weights.Sum() / entries.Length * (1 + 1e-6);
        foreach (var row in entries)
        {
            var count = Math.Max(1, (int)Math.Ceiling(weights[row] / mean));
            shares[row] /= count;
            for (var copy = 1; copy < count; copy++)
                copies.Add(row);
        }
        (Rows, entries) = (rows.Reweighted(shares), [.. copies]);
    }

    /// <summary>The rows, each with the weight of one of its entries.</summary>
    public MetricView Rows { get; }

    public int RowCount => entries.Length;

    /// <summary>
    /// The rows of the next entries, at most <see cref="RowCount"/>. The list lasts until the next call.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlyMemory<int> Next(int size)
    {
        var first = size > entries.Length - drawn ? 0 : drawn;
        for (drawn = first; drawn < first + size; drawn++)
        {
            var pick = drawn + random.Next(entries.Length - drawn);
            (entries[drawn], entries[pick]) = (entries[pick], entries[drawn]);
        }
        return entries.AsMemory(first, size);
    }

    /// <summary>
    /// A copy of so many rows with their weights. The sample grows until it has enough distinct rows, or all of them.
    /// </summary>
    public MetricView Sample(long size, int distinct, FitContext context)
    {
        for (; ; size *= 4)
        {
            var sample = new RowBuffer(Rows).Take(Next((int)Math.Min(size, RowCount)), context);
            if (size >= RowCount || DistinctRows.CountUpTo(sample, distinct) == distinct)
                return sample;
        }
    }
}
