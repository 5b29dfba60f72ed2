using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Rows in double, stored column by column in blocks of 64, for finding which of them lie within a <see
/// cref="MetricView.Cost"/> of a row or a box. A block's rows are its lanes, and a set of them is a mask with a bit for
/// each. Thread-safe while no row is set.
/// </summary>
/// <remarks>
/// Costs are summed one column after another, as a plain loop would, so a pair costs the same both ways round. Rounding
/// is monotonic, so neither a partial sum nor the cost to a box ever passes the full cost to a row in that box.
/// </remarks>
internal sealed unsafe class RowBlocks(int count, int dimensions, Metric metric)
{
    public const int Width = 64;

    /// <summary>Lanes are measured, skipped or given up this many at a time.</summary>
    public const int Strip = 16;

    public const ulong StripLanes = (1UL << Strip) - 1;

    private const int ColumnsBetweenChecks = 8;

    // Indexed by [strip, column, lane within the strip].
    private readonly AlignedBuffer<double> values = new((long)FitContext.RangeCount(count, Width) * Width * dimensions);

    private interface ITerm
    {
        /// <summary>Whether no term is negative, so that a sum beyond its limit can be given up.</summary>
        static virtual bool Grows => true;

        static abstract Vector256<double> Of(Vector256<double> x, Vector256<double> y, double power);
    }

    private interface IShape
    {
        static abstract bool IsBox { get; }
    }

    /// <summary>The first <paramref name="rows"/> lanes, from 1 to 64.</summary>
    public static ulong FirstLanes(int rows) => ulong.MaxValue >> (Width - rows);

    [MethodImpl(Compile.Inline)]
    public void Set(int place, in Row row)
    {
        if ((uint)place >= (uint)count || row.Length != dimensions)
            throw new ArgumentOutOfRangeException(nameof(place));
        var start = values.First + ((nint)(place / Strip) * Strip * dimensions) + (place % Strip);
        for (var column = 0; column < row.Length; column++)
            start[(nint)column * Strip] = row[column];
    }

    /// <summary>Those of <paramref name="lanes"/> that cost at most the limit; only their costs are defined.</summary>
    [MethodImpl(Compile.Inline)]
    public ulong Within(int block, ulong lanes, ReadOnlySpan<double> row, double limit, double[] costs)
    {
        var limits = Vector256.Create(limit);
        return Measure<Point>(block, lanes, row, row, (double*)&limits, 0, costs);
    }

    /// <summary>The same with a limit for each lane.</summary>
    [MethodImpl(Compile.Inline)]
    public ulong Within(int block, ulong lanes, ReadOnlySpan<double> row, ReadOnlySpan<double> limits, double[] costs)
    {
        fixed (double* limit = limits[..Width])
            return Measure<Point>(block, lanes, row, row, limit, 4, costs);
    }

    /// <summary>The same for the cost to the nearest point of a box: its low corner, then its high one.</summary>
    [MethodImpl(Compile.Inline)]
    public ulong Reaching(int block, ulong lanes, ReadOnlySpan<double> box, ReadOnlySpan<double> limits, double[] costs)
    {
        fixed (double* limit = limits[..Width])
            return Measure<Box>(block, lanes, box[..dimensions], box.Slice(dimensions, dimensions), limit, 4, costs);
    }

    /// <summary>The lanes of a block whose value in one column is at most <paramref name="value"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public ulong AtMost(int block, int column, double value)
    {
        Debug.Assert((uint)column < (uint)dimensions);
        var source = Start(block) + ((nint)column * Strip);
        var (limit, lanes) = (Vector256.Create(value), 0UL);
        for (var strip = 0; strip < Width; strip += Strip, source += (nint)Strip * dimensions)
        {
            for (var i = 0; i < Strip; i += 4)
                lanes |= AtMost(Vector256.Load(source + i), limit) << (strip + i);
        }
        return lanes;
    }

    /// <summary>The lanes in which two arrays of 64 values agree.</summary>
    [MethodImpl(Compile.Hot)]
    public static ulong Equal(double[] x, double[] y)
    {
        var lanes = 0UL;
        for (var i = 0; i < Width; i += 4)
        {
            var equal = Vector256.Equals(Vector256.Create(x, i), Vector256.Create(y, i));
            lanes |= (ulong)equal.ExtractMostSignificantBits() << i;
        }
        return lanes;
    }

    [MethodImpl(Compile.Inline)]
    private static ulong AtMost(Vector256<double> x, Vector256<double> limit) =>
        Vector256.LessThanOrEqual(x, limit).ExtractMostSignificantBits();

    [MethodImpl(Compile.Inline)]
    private static Vector256<double> Term<TTerm, TShape>(
        double* source, Vector256<double> low, Vector256<double> high, double power)
        where TTerm : struct, ITerm where TShape : struct, IShape
    {
        var x = Vector256.Load(source);
        return !TShape.IsBox ? TTerm.Of(x, low, power)
            : TTerm.Grows ? TTerm.Of(x, Vector256.MinNative(Vector256.MaxNative(x, low), high), power)
            : Vector256.MinNative(TTerm.Of(x, low, power), TTerm.Of(x, high, power));
    }

    [MethodImpl(Compile.Inline)]
    private double* Start(int block) => (ulong)block * Width < (ulong)count
        ? values.First + ((nint)block * Width * dimensions)
        : throw new ArgumentOutOfRangeException(nameof(block));

    [MethodImpl(Compile.Inline)]
    private ulong Measure<TShape>(
        int block, ulong lanes, ReadOnlySpan<double> low, ReadOnlySpan<double> high,
        double* limits, nint step, double[] costs)
        where TShape : struct, IShape
    {
        Debug.Assert(high.Length >= dimensions && step is 0 or 4);
        fixed (double* from = low[..dimensions], to = high, output = costs.AsSpan(0, Width))
        {
            return metric.Kind switch
            {
                MetricKind.Dot => Measure<Product, TShape>(block, lanes, from, to, limits, step, output),
                MetricKind.Manhattan => Measure<Absolute, TShape>(block, lanes, from, to, limits, step, output),
                MetricKind.Minkowski => Measure<Power, TShape>(block, lanes, from, to, limits, step, output),
                MetricKind.Function => Call(block, lanes, TShape.IsBox ? [] : low, limits, step, output),
                _ => Measure<Square, TShape>(block, lanes, from, to, limits, step, output),
            };
        }
    }

    /// <summary>Measures lane by lane with the metric's function. A box, which is given as no row, costs 0.</summary>
    [MethodImpl(Compile.Hot)]
    private ulong Call(int block, ulong lanes, ReadOnlySpan<double> row, double* limits, nint step, double* costs)
    {
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], dimensions);
        var (start, found) = ((nint)Start(block), 0UL);
        for (lanes &= FirstLanes(Math.Min(Width, count - (block * Width))); lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            var source = (double*)start + ((nint)(lane / Strip) * Strip * dimensions) + (lane % Strip);
            for (var column = 0; column < row.Length; column++)
                scratch.Values[column] = source[(nint)column * Strip];
            costs[lane] = row.IsEmpty ? 0 : metric.Function!.Between(Row.Of(row), Row.Of(scratch.Values));
            found |= (costs[lane] <= limits[step == 0 ? 0 : lane] ? 1UL : 0) << lane;
        }
        GC.KeepAlive(this);
        return found;
    }

    // Each four lanes' limits lie one step after the last four's; a step of 0 gives all lanes the same.
    [MethodImpl(Compile.Hot)]
    private ulong Measure<TTerm, TShape>(
        int block, ulong lanes, double* low, double* high, double* limits, nint step, double* costs)
        where TTerm : struct, ITerm where TShape : struct, IShape
    {
        nint columns = dimensions;
        var start = Start(block);
        var (power, found) = (metric.Power, 0UL);
        for (var strip = 0; strip < Width; strip += Strip, start += Strip * columns, limits += 4 * step)
        {
            var wanted = (lanes >> strip) & StripLanes;
            Vector256<double> a = default, b = default, c = default, d = default;
            var source = start;
            for (nint column = 0; column < columns && wanted != 0;)
            {
                var end = TTerm.Grows ? Math.Min(columns, column + ColumnsBetweenChecks + (column / 4)) : columns;
                for (; column < end; column++, source += Strip)
                {
                    Vector256<double> from = Vector256.Create(low[column]), to = Vector256.Create(high[column]);
                    a += Term<TTerm, TShape>(source, from, to, power);
                    b += Term<TTerm, TShape>(source + 4, from, to, power);
                    c += Term<TTerm, TShape>(source + 8, from, to, power);
                    d += Term<TTerm, TShape>(source + 12, from, to, power);
                }
                wanted &= AtMost(a, Vector256.Load(limits)) | (AtMost(b, Vector256.Load(limits + step)) << 4)
                    | (AtMost(c, Vector256.Load(limits + (2 * step))) << 8)
                    | (AtMost(d, Vector256.Load(limits + (3 * step))) << 12);
            }
            a.Store(costs + strip);
            b.Store(costs + strip + 4);
            c.Store(costs + strip + 8);
            d.Store(costs + strip + 12);
            found |= wanted << strip;
        }
        GC.KeepAlive(this);
        return found;
    }

    private readonly struct Point : IShape
    {
        public static bool IsBox => false;
    }

    private readonly struct Box : IShape
    {
        public static bool IsBox => true;
    }

    private readonly struct Square : ITerm
    {
        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double _) => (x - y) * (x - y);
    }

    private readonly struct Product : ITerm
    {
        public static bool Grows => false;

        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double _) => -x * y;
    }

    private readonly struct Absolute : ITerm
    {
        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double _) => Vector256.Abs(x - y);
    }

    private readonly struct Power : ITerm
    {
        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double power) =>
            Powers.Raise(Vector256.Abs(x - y), power);
    }
}
