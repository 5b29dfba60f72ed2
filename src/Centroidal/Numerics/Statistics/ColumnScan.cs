using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// The loop of <see cref="ColumnStatistics"/>. Each column is summed within one lane, so every vector width gives the
/// same bits.
/// </summary>
internal static unsafe class ColumnScan
{
    /// <summary>Eight columns' origins, sums, sums of squares, least values and greatest.</summary>
    private const int Block = 5 * 8;

    /// <summary>Includes rows with weight in each column's summaries. Sums are taken about the origin.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Read(
        MetricView rows, int first, int end, double[] origin, double[] sums, double[] squares, double[] low,
        double[] high)
    {
        Debug.Assert(origin.Length == rows.Dimensions && first >= 0 && end <= rows.Count);
        var blocks = new double[FitContext.RangeCount(origin.Length, 8) * (long)Block];
        double[][] summaries = [origin, sums, squares, low, high];
        for (var kind = 0; kind < summaries.Length; kind++)
        {
            for (var column = 0; column < origin.Length; column++)
                blocks[Place(column) + (8 * kind)] = summaries[kind][column];
        }
        // A few rows at a time, so that a block stays in registers meanwhile.
        var batch = origin.Length > 32 ? 8 : 64;
        var isPlain = rows.IsPlainSingle && rows.Points.RowWeights is null;
        var wide = isPlain && Avx512F.IsSupported ? origin.Length & -8 : 0;
        fixed (double* start = blocks)
        {
            for (int stop; first < end; first = stop)
            {
                stop = first + Math.Min(batch, end - first);
                if (wide > 0)
                    ReadWide(rows, first, stop, wide, start);
                if (!isPlain)
                    ReadAny(rows, first, stop, start);
                else if (wide < origin.Length)
                    ReadPlain(rows, first, stop, wide, start);
            }
        }
        for (var kind = 1; kind < summaries.Length; kind++)
        {
            for (var column = 0; column < origin.Length; column++)
                summaries[kind][column] = blocks[Place(column) + (8 * kind)];
        }
    }

    [MethodImpl(Compile.Inline)]
    private static long Place(int column) => ((long)(column >> 3) * Block) + (column & 7);

    /// <summary>The first columns of unweighted floats, eight at a time.</summary>
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void ReadWide(MetricView rows, int first, int end, int columns, double* block)
    {
        var reader = rows.Reader.PlainSingles;
        var ahead = reader.Address(end);
        var step = (end - first) * 8 * sizeof(float);
        for (var column = 0; column < columns; column += 8, block += Block, ahead += step)
        {
            RowAccessor.Prefetch(ahead, step);
            Vector512<double> zero = Vector512.Load(block), sum = default, square = default;
            Vector512<double> low = Vector512.Load(block + 24), high = Vector512.Load(block + 32);
            for (var row = first; row < end; row++)
            {
                var values = Exact.LoadEight(reader[row], column);
                sum += values - zero;
                square += (values - zero) * (values - zero);
                low = Avx512F.Min(low, values);
                high = Avx512F.Max(high, values);
            }
            (sum + Vector512.Load(block + 8)).Store(block + 8);
            (square + Vector512.Load(block + 16)).Store(block + 16);
            low.Store(block + 24);
            high.Store(block + 32);
        }
    }

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void ReadPlain(MetricView rows, int first, int end, int column, double* blocks) =>
        Read(rows.Reader.PlainSingles, null, first, end, column, blocks);

    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private static void ReadAny(MetricView rows, int first, int end, double* blocks) =>
        Read(rows.Reader, rows.Points.RowWeights, first, end, 0, blocks);

    /// <summary>The columns from one on, four at a time.</summary>
    [MethodImpl(Compile.Inline)]
    private static void Read(RowAccessor reader, double[]? weights, int first, int end, int column, double* blocks)
    {
        var step = (end - first) * 4 * (reader[first].IsSingle ? sizeof(float) : sizeof(double));
        var ahead = reader.Address(end) + ((nint)step * (column / 4));
        for (var length = reader[first].Length; column < length; column += 4, ahead += step)
        {
            RowAccessor.Prefetch(ahead, step);
            var block = blocks + Place(column);
            Vector256<double> zero = Vector256.Load(block), sum = default, square = default;
            Vector256<double> low = Vector256.Load(block + 24), high = Vector256.Load(block + 32);
            for (var row = first; row < end; row++)
            {
                if (weights is not null && weights[row] == 0)
                    continue;
                var values = column + 4 > length ? Exact.LoadRest(reader[row], 0) : Exact.LoadFour(reader[row], column);
                var weighted = weights is null ? values - zero : (values - zero) * weights[row];
                sum += weighted;
                square += weighted * (values - zero);
                low = Avx.IsSupported ? Avx.Min(low, values) : Vector256.Min(low, values);
                high = Avx.IsSupported ? Avx.Max(high, values) : Vector256.Max(high, values);
            }
            (sum + Vector256.Load(block + 8)).Store(block + 8);
            (square + Vector256.Load(block + 16)).Store(block + 16);
            low.Store(block + 24);
            high.Store(block + 32);
        }
    }
}
