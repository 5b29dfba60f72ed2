using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Sorts rows of up to four dimensions by Morton (Z-order) code: the interleaved bits of their cell's coordinates on a
/// grid. Near rows then tend to be adjacent, with no search. Only speed depends on the order.
/// </summary>
internal static class MortonOrder
{
    /// <summary>Rows are sorted in blocks of this many per cluster, which keeps gathering within the cache.</summary>
    private const int RowsPerCluster = 2048;

    private const int SampleSize = 128, Tail = 6, RowsPerCell = 8, MaxBits = 18;

    /// <summary>Fills <see cref="SortedTiles.Order"/>, by a counting sort within each block of rows.</summary>
    public static void Sort(SortedTiles tiles, int clusters, FitContext context)
    {
        var rows = tiles.Rows;
        var size = TileOrder.BlockSize(rows.Count, (long)RowsPerCluster * clusters);
        var bits = Math.Min(BitOperations.Log2((uint)size / RowsPerCell) + 1, MaxBits);
        var axes = Axes(rows, bits);
        context.ForRanges(rows.Count, 1 << 12, (first, end, _) =>
        {
            for (var column = 0; column < axes.Length; column++)
                axes[column].AddKeys(rows, column, first, tiles.Spare[first..end]);
        });
        context.ForRanges(rows.Count, size, [MethodImpl(Compile.Hot)] (first, end, _) =>
        {
            Span<int> keys = tiles.Spare[first..end], places = tiles.Order[first..end];
            var next = TileOrder.Starts(keys, 1 << bits);
            for (var i = 0; i < keys.Length; i++)
                places[next[keys[i]]++] = first + i;
        });
    }

    /// <summary>Each bit of a key, from the highest, halves the cells along the column where they are widest.</summary>
    private static Axis[] Axes(MetricView rows, int bits)
    {
        var axes = new Axis[rows.Dimensions];
        for (var column = 0; column < axes.Length; column++)
            axes[column] = Spanning(rows, column);
        for (var bit = bits - 1; bit >= 0; bit--)
        {
            var widest = axes[0];
            foreach (var axis in axes)
                widest = axis.Cell > widest.Cell ? axis : widest;
            widest.Halve(1 << bit);
        }
        return axes;
    }

    /// <summary>An axis over a sample of the column, leaving out extremes that lie far beyond the rest.</summary>
    private static Axis Spanning(MetricView rows, int column)
    {
        var sorted = new double[SampleSize];
        rows.SortedSample(column, sorted);
        var reach = sorted[^(Tail + 1)] - sorted[Tail];
        var low = Math.Max(sorted[0], sorted[Tail] - reach);
        return new Axis(low, Math.Min(sorted[^1], sorted[^(Tail + 1)] + reach) - low);
    }

    /// <summary>
    /// One column's cells, and the bits that each adds to a row's code. Values out of range count as the nearest cell.
    /// </summary>
    private sealed class Axis(double low, double range)
    {
        private int[] cells = [0];

        public double Cell => range / cells.Length;

        public void Halve(int bit)
        {
            var halves = new int[2 * cells.Length];
            for (var i = 0; i < halves.Length; i++)
                halves[i] = cells[i / 2] | (bit * (i % 2));
            cells = halves;
        }

        /// <summary>
        /// Adds this column's bits to the codes of consecutive rows. Column 0 overwrites them instead.
        /// </summary>
        [MethodImpl(Compile.Hot)]
        public void AddKeys(MetricView rows, int column, int first, Span<int> keys)
        {
            var reader = rows.Reader;
            var (table, origin, scale, kept) = (cells, low, range > 0 ? 1 / Cell : 0, column == 0 ? 0 : -1);
            for (var i = 0; i < keys.Length; i++)
            {
                var cell = Branchless.Truncate((reader[first + i][column] - origin) * scale);
                keys[i] = (keys[i] & kept) | table[Math.Min((uint)(cell & ~(cell >> 31)), (uint)table.Length - 1)];
            }
        }
    }
}
