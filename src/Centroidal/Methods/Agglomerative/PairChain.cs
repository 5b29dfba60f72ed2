using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>Complete and average linkage, over the distance between every pair of clusters.</summary>
internal sealed class PairChain : NeighborChain
{
    private readonly bool isComplete;

    // distances[i][j] for j below i.
    private readonly double[][] distances;

    // The clusters that are left, in order.
    private readonly int[] live;
    private int liveCount;

    public PairChain(Space rows, Linkage linkage, Work work) : base(rows.Points, work)
    {
        (isComplete, live, liveCount) = (linkage == Linkage.Complete, Numbering.Identity(rows.Count), rows.Count);
        distances = new double[rows.Count][];
        var table = new CostTable(rows);
        work.ForRanges(rows.Count, 16, (first, end, worker) =>
        {
            if (worker == 0)
                work.Report("distances", first, rows.Count);
            Measure(rows, table, first, end);
        });
    }

    public static void RequireRoom(int rows, AgglomerativeOptions options) => MemoryLimit.Require(
        rows * (rows - 1.0) / 2 * sizeof(double), options.MemoryBudget, $"{options.Linkage} linkage of {rows} rows",
        options.Metric == Metric.Euclidean
            ? "Use Ward or single linkage, which keep no table of pairs, or fewer rows."
            : "Use single linkage, which keeps no table of pairs, or fewer rows.");

    [MethodImpl(Compile.Hot)]
    protected override int Nearest(int cluster, int preferred)
    {
        var (nearest, least) = (preferred, preferred == None ? double.PositiveInfinity : Distance(cluster, preferred));
        foreach (var other in live.AsSpan(0, liveCount))
        {
            if (other != cluster && Distance(cluster, other) is var distance && distance < least)
                (nearest, least) = (other, distance);
        }
        return nearest;
    }

    [MethodImpl(Compile.Hot)]
    protected override double Join(int gone, int kept)
    {
        var place = Array.BinarySearch(live, 0, liveCount, gone);
        Array.Copy(live, place + 1, live, place, --liveCount - place);
        // A power of two keeps the products in range without changing how they round.
        var scale = Math.ScaleB(1, -Math.Max(Math.ILogB(Weights[gone] + Weights[kept]), -1000));
        double a = Weights[gone] * scale, b = Weights[kept] * scale;
        foreach (var other in live.AsSpan(0, liveCount))
        {
            if (other == kept)
                continue;
            ref var y = ref Distance(kept, other);
            var x = Distance(gone, other);
            y = isComplete ? double.MaxNative(x, y) : ((a * x) + (b * y)) / (a + b);
        }
        (Weights[kept], Weights[gone]) = (Weights[gone] + Weights[kept], 0);
        return Distance(gone, kept);
    }

    [MethodImpl(Compile.Inline)]
    private ref double Distance(int x, int y) => ref x > y ? ref distances[x][y] : ref distances[y][x];

    /// <summary>The rows take each stretch of the table in turn, while it is in cache.</summary>
    [MethodImpl(Compile.Hot)]
    private void Measure(Space rows, CostTable table, int first, int end)
    {
        const int Stretch = 8 * CostTable.Block;
        for (var row = first; row < end; row++)
            distances[row] = GC.AllocateUninitializedArray<double>(row, pinned: true);
        for (var start = 0; start < end; start += Stretch)
        {
            for (var row = Math.Max(first, start); row < end; row++)
            {
                var costs = distances[row].AsSpan(start, Math.Min(Stretch, row - start));
                table.Costs(rows[row], costs, start);
                foreach (ref var cost in costs)
                    cost = rows.ToDistance(cost);
            }
        }
    }
}
