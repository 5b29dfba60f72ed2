using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// One thread's reading of a <see cref="CostTable"/> for a known run of rows. If the call has a device, that works the
/// costs out ahead, with the same bits.
/// </summary>
internal readonly struct CostReader
{
    private readonly CostTable table;
    private readonly IEnumerator<ReadOnlyMemory<double>>? fetched;

    /// <summary>For consecutive rows. The table holds the centres.</summary>
    public CostReader(CostTable table, MetricView centres, MetricView rows, int first, int end, FitContext context) =>
        (this.table, fetched) =
            (table, context.Device?.Costs(rows.Points.Slice(first, end - first), null, centres.Points).GetEnumerator());

    /// <summary>For the picked rows.</summary>
    public CostReader(
        CostTable table, MetricView centres, MetricView rows, ReadOnlySpan<int> picks, FitContext context) =>
        (this.table, fetched) =
            (table, context.Device?.Costs(rows.Points, picks.ToArray(), centres.Points).GetEnumerator());

    /// <summary>The rows for one reader, in a loop whose results do not depend on how it is cut.</summary>
    public static int RangeSize(int rows, long operationsPerRow, FitContext context) => context.Device is null
        ? FitContext.RangeSize(operationsPerRow)
        : Math.Max(1, FitContext.RangeCount(rows, context.Threads));

    /// <summary>Fills the costs of the run's next row, which is this one.</summary>
    [MethodImpl(Compile.Inline)]
    public void Next(in Row row, Span<double> costs)
    {
        if (fetched is null)
            table.Costs(row, costs);
        else
            Fetch(fetched, costs);
    }

    private static void Fetch(IEnumerator<ReadOnlyMemory<double>> rows, Span<double> costs)
    {
        if (!rows.MoveNext())
            throw new InvalidOperationException("The run of rows has ended.");
        rows.Current.Span.CopyTo(costs);
    }
}
