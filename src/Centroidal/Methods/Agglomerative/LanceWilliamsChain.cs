using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The nearest-neighbour chain over a table of the distance between every pair of clusters. When clusters A and B of
/// weights a and b merge, their distance to any C of weight c follows from Lance and Williams (1967):
///     complete  max(d(A, C), d(B, C))
///     average   (a d(A, C) + b d(B, C)) / (a + b)
///     Ward      sqrt(((a + c) d(A, C)² + (b + c) d(B, C)² - c d(A, B)²) / (a + b + c))
/// </summary>
internal sealed class LanceWilliamsChain : NeighborChain
{
    /// <summary>The table is cut into squares of this side, so that a column lies on as few pages as a row.</summary>
    private const int Side = CostTable.Block;

    private readonly Linkage linkage;

    // The lower triangle: bands[b] holds table rows 16b to 16b + 15, as 16 x 16 squares up to the diagonal.
    private readonly double[][] bands;

    // The clusters that are left, in order.
    private readonly int[] live;
    private int liveCount;

    public LanceWilliamsChain(MetricView rows, Linkage linkage, FitContext context) : base(rows.Points, context)
    {
        (this.linkage, live, liveCount) = (linkage, Numbering.Identity(rows.Count), rows.Count);
        bands = new double[FitContext.RangeCount(rows.Count, Side)][];
        var table = new CostTable(rows);
        context.ForRanges(rows.Count, Side, (first, end, worker) =>
        {
            if (worker == 0)
                context.Report("distances", first, rows.Count);
            Measure(rows, table, first, end);
        });
    }

    public static void RequireRoom(int rows, AgglomerativeOptions options) => MemoryLimit.Require(
        rows * (rows - 1.0) / 2 * sizeof(double), options.MemoryBudget, $"{options.Linkage} linkage of {rows} rows",
        $"Use {(options.Metric == Metric.Euclidean ? "Ward or " : "")}single linkage, whose memory grows only as the " +
        $"rows do ({new Setting("AgglomerativeOptions.Linkage")}), or fewer rows.");

    [MethodImpl(Compile.Hot)]
    protected override int Nearest(int cluster, int preferred)
    {
        var (nearest, least) = (preferred, preferred == None ? double.PositiveInfinity : Height(cluster, preferred));
        foreach (var other in live.AsSpan(0, liveCount))
        {
            if (other != cluster && Height(cluster, other) is var height && height < least)
                (nearest, least) = (other, height);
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
        double a = Weights[gone], b = Weights[kept], between = Height(gone, kept);
        foreach (var other in live.AsSpan(0, liveCount))
        {
            if (other == kept)
                continue;
            ref var y = ref Height(kept, other);
            var x = Height(gone, other);
            y = linkage switch
            {
                Linkage.Complete => double.MaxNative(x, y),
                Linkage.Average => ((a * scale * x) + (b * scale * y)) / ((a + b) * scale),
                _ => Ward(x, y, between, a, b, Weights[other]),
            };
        }
        (Weights[kept], Weights[gone]) = (a + b, 0);
        return between;
    }

    /// <summary>Ward's distance from a cluster of weight c to the union of those of weights a and b.</summary>
    [MethodImpl(Compile.Inline)]
    private static double Ward(double toA, double toB, double between, double a, double b, double c)
    {
        var part = WardIndex.Inverse(a + b + c);
        var squared = ((c + a) * part * toA * toA) + ((c + b) * part * toB * toB) - (c * part * between * between);
        return Math.Sqrt(double.MaxNative(squared, 0));
    }

    [MethodImpl(Compile.Inline)]
    private ref double Height(int x, int y)
    {
        uint row = (uint)Math.Max(x, y), column = (uint)Math.Min(x, y);
        return ref bands[row / Side][(column / Side * Side * Side) + (row % Side * Side) + (column % Side)];
    }

    [MethodImpl(Compile.Hot)]
    private void Measure(MetricView rows, CostTable table, int first, int end)
    {
        var band = bands[first / Side] = GC.AllocateUninitializedArray<double>((first + Side) * Side);
        for (var start = 0; start < end; start += Side)
        {
            for (var row = first; row < end; row++)
            {
                var costs = band.AsSpan((start + row - first) * Side, Math.Min(Side, row - start));
                table.Costs(rows[row], costs, start);
                for (var i = 0; i < costs.Length; i++)
                {
                    var factor = linkage != Linkage.Ward ? 1
                        : 2 / (WardIndex.Inverse(Weights[row]) + WardIndex.Inverse(Weights[start + i]));
                    costs[i] = rows.ToDistance(costs[i] * factor);
                }
            }
        }
    }
}
