using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Draws rows in proportion to their weight times a factor, which must not change while it is in use.
/// </summary>
internal sealed class WeightedDraw
{
    private const int Block = 256;

    private readonly Points points;
    private readonly double[]? factors;
    private readonly double[] cumulative;

    public WeightedDraw(Points points, double[]? factors, FitContext context)
    {
        (this.points, this.factors) = (points, factors);
        cumulative = new double[FitContext.RangeCount(points.Count, Block)];
        context.ForRanges(cumulative.Length, 64, (first, end, _) => SumBlocks(first, end));
        for (var block = 1; block < cumulative.Length; block++)
            cumulative[block] += cumulative[block - 1];
    }

    public double Total => cumulative[^1];

    /// <summary>A row whose share is above 0. <see cref="Total"/> must be.</summary>
    [MethodImpl(Compile.Hot)]
    public int Next(SeededRandom random)
    {
        var target = Math.Min(random.NextDouble() * Total, Math.BitDecrement(Total));
        var block = 0;
        for (var last = cumulative.Length - 1; block < last;)
        {
            var middle = (block + last) / 2;
            (block, last) = cumulative[middle] > target ? (block, middle) : (middle + 1, last);
        }
        target -= block == 0 ? 0 : cumulative[block - 1];
        var drawn = -1;
        for (int row = block * Block, end = End(block); row < end && target >= 0; row++)
        {
            if (Share(row) > 0)
                (drawn, target) = (row, target - Share(row));
        }
        return drawn;
    }

    [MethodImpl(Compile.Inline)]
    private double Share(int row) => points.Weight(row) * (factors is null ? 1 : factors[row]);

    private int End(int block) => (int)Math.Min(points.Count, (block + 1L) * Block);

    [MethodImpl(Compile.Hot)]
    private void SumBlocks(int firstBlock, int endBlock)
    {
        for (var block = firstBlock; block < endBlock; block++)
        {
            var sum = 0.0;
            for (int row = block * Block, end = End(block); row < end; row++)
                sum += Share(row);
            cumulative[block] = sum;
        }
    }
}
