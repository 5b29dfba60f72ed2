using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Gathers each query's nearest targets until their weight reaches a given amount.</summary>
/// <param name="tree">The targets.</param>
/// <param name="list">The queries' rows.</param>
/// <param name="needed">The weight to gather.</param>
/// <param name="skipSelf">Whether a query passes over the target with its own row index.</param>
/// <param name="deliver">Takes a query's row and what was gathered, on any thread.</param>
internal sealed class NearestCollector(
    KdTree tree, int[] list, double needed, bool skipSelf, Action<int, NeighborHeap> deliver) : NeighborCollector
{
    private readonly NeighborHeap[] heaps = new NeighborHeap[RowBlocks.Width];
    private readonly int[] skipped = new int[RowBlocks.Width];

    [MethodImpl(Compile.Hot)]
    public override void Begin(int first, int count)
    {
        for (var lane = 0; lane < count; lane++)
        {
            (heaps[lane] ??= new NeighborHeap(needed)).Clear();
            skipped[lane] = skipSelf ? list[first + lane] : -1;
            Limits[lane] = double.PositiveInfinity;
        }
    }

    public override bool WantsTie(int lane, int lowestRow) => lowestRow < heaps[lane].WorstRow;

    [MethodImpl(Compile.Hot)]
    public override void Meet(int lane, int place, double cost)
    {
        var row = tree.Rows[place];
        var weight = tree.View.Points.Weight(row);
        if (row == skipped[lane] || weight == 0)
            return;
        heaps[lane].Offer(cost, row, weight);
        Limits[lane] = heaps[lane].Limit;
    }

    [MethodImpl(Compile.Hot)]
    public override void End(int first, int count)
    {
        for (var lane = 0; lane < count; lane++)
            deliver(list[first + lane], heaps[lane]);
    }
}
