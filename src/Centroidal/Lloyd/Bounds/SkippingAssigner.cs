namespace Centroidal;

/// <summary>
/// Chooses how to skip work, from the shape and from counted work. Every choice gives the dense pass's labels.
/// </summary>
internal sealed class SkippingAssigner(Space rows, Work work, long? memoryBudget) : IAssigner
{
    private const long BudgetBeyondData = 64 << 20;

    /// <summary>The most that one buffer can hold.</summary>
    private const long MaxBudget = 15L << 30;

    /// <summary>Below these a dense pass takes microseconds.</summary>
    private const int FewPairs = 1 << 15, FewRows = 1024;

    /// <summary>With fewer centres a tile can rule out too few to repay the sorting.</summary>
    private const int FewCentres = 24;

    /// <summary>Sorting a row costs as much as a few dense passes of this many centres x (dimensions + 6).</summary>
    private const int CheapRow = 768;

    private readonly long budget = Math.Min(MaxBudget, memoryBudget ?? DefaultBudget(rows.Points.ByteCount));
    private IAssigner? current;

    public void Assign(Space centres, int[] labels)
    {
        current ??= (long)rows.Count * centres.Count < FewPairs || rows.Count < FewRows ? Dense()
            : CentreBoundsAssigner.TryCreate(rows, centres, budget, work) ?? WithoutBytes(centres);
        // A narrow loss means little structure, where tiles cannot skip either. A wide one means too coarse a grid.
        if (current is CentreBoundsAssigner { Pays: false } bytes)
            current = bytes.LastCost < 3 ? Dense() : WithoutBytes(centres);
        current.Assign(centres, labels);
    }

    private IAssigner WithoutBytes(Space centres) =>
        (SuitsTiles(centres) ? TileBoundsAssigner.TryCreate(rows, budget, work) : null) ?? (IAssigner)Dense();

    private bool SuitsTiles(Space centres) => centres.Count >= FewCentres && rows.Count >= 4 * FewRows
        && centres.Count * (rows.Dimensions + 6L) >= CheapRow;

    private DenseAssigner Dense() => new(rows, work);

    /// <summary>A little more than the data's size, but at most half of the memory that the data leaves.</summary>
    private static long DefaultBudget(long dataBytes) => dataBytes < BudgetBeyondData
        ? dataBytes + BudgetBeyondData
        : Math.Min(dataBytes + BudgetBeyondData, (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - dataBytes) / 2);
}
