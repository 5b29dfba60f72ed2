namespace Centroidal;

/// <summary>
/// Chooses how to skip work, from the shape and from counted work. Every choice gives the dense pass's labels.
/// </summary>
/// <remarks>
/// Bytes suit many centres at high dimension, tiles many centres otherwise, and a margin per row the rest. One that
/// turns out not to pay gives way to the next.
/// </remarks>
internal sealed class AdaptiveAssigner(MetricView rows, FitContext context, long? memoryBudget) : IAssigner
{
    private const long BudgetBeyondData = 64 << 20;

    /// <summary>The most that one buffer can hold.</summary>
    private const long MaxBudget = 15L << 30;

    /// <summary>Below these a dense pass takes microseconds.</summary>
    private const int FewPairs = 1 << 15, FewRows = 1024;

    private readonly long budget = Math.Min(MaxBudget, memoryBudget ?? DefaultBudget(rows.Points.ByteCount));
    private QuantizedElkanAssigner? bytes;
    private IAssigner? other;

    public void Assign(MetricView centres, int[] labels)
    {
        if (other is null && bytes is null)
        {
            if ((long)rows.Count * centres.Count < FewPairs || rows.Count < FewRows)
                other = new DenseAssigner(rows, context);
            else
                bytes = QuantizedElkanAssigner.TryCreate(rows, centres, budget, context);
        }
        if (bytes is not null && bytes.TryAssign(centres, labels))
            return;
        bytes = null;
        other ??= (SuitsTiles(centres) ? TileBoundsAssigner.TryCreate(rows, budget, context) : null) ?? ByRow();
        if (other is TileBoundsAssigner { Pays: false })
            other = ByRow();
        other.Assign(centres, labels);
    }

    // With fewer centres a tile rules out too few to repay sorting and gathering. A grid sorts for less.
    private bool SuitsTiles(MetricView centres) => rows.Count >= 4 * FewRows && centres.Count >=
        (Tile.IsNarrow(rows.Dimensions) ? Math.Max(48, 24 * rows.Dimensions) : 64 + (512 / rows.Dimensions));

    private IAssigner ByRow() => budget >= (long)HamerlyAssigner.BytesPerRow * rows.Count
        ? new HamerlyAssigner(rows, context)
        : new DenseAssigner(rows, context);

    /// <summary>A little more than the data's size, but at most half of the memory that the data leaves.</summary>
    private static long DefaultBudget(long dataBytes) => dataBytes < BudgetBeyondData
        ? dataBytes + BudgetBeyondData
        : Math.Min(dataBytes + BudgetBeyondData, (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - dataBytes) / 2);
}
