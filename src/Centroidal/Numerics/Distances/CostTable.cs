using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// A transposed copy of some rows, in double, that gives the <see cref="MetricView.Cost"/> from one row to many at once
/// in any metric. Each cost is summed one column after another, as a plain loop would. Thread-safe.
/// </summary>
internal sealed unsafe class CostTable
{
    /// <summary>Targets lie in blocks of this many; ranges start at a multiple of it.</summary>
    public const int Block = 16;

    private readonly AlignedBuffer<double> blocks; // block x dimension x Block
    private readonly Metric metric;
    private readonly int dimensions;

    public CostTable(MetricView targets)
    {
        (Count, dimensions, metric) = (targets.Count, targets.Dimensions, targets.Metric);
        blocks = new AlignedBuffer<double>((long)FitContext.RangeCount(Count, Block) * Block * dimensions);
        for (var target = 0; target < Count; target++)
            Set(target, targets[target]);
    }

    private interface ITerm
    {
        static abstract Vector256<double> Of(Vector256<double> x, Vector256<double> y, double power);
    }

    public int Count { get; }

    /// <summary>Replaces a target, while no thread reads the table.</summary>
    public void Set(int target, Row row)
    {
        if ((uint)target >= (uint)Count || row.Length != dimensions)
            throw new ArgumentOutOfRangeException(nameof(target));
        var start = blocks.First + ((nint)(target / Block) * Block * dimensions) + (target % Block);
        for (var column = 0; column < dimensions; column++)
            start[(nint)column * Block] = row[column];
    }

    /// <summary>Fills <paramref name="costs"/> for the targets from <paramref name="first"/> on.</summary>
    public void Costs(Row row, Span<double> costs, int first = 0)
    {
        if (first < 0 || first % Block != 0 || costs.Length > Count - first || row.Length != dimensions)
            throw new ArgumentOutOfRangeException(nameof(first));
        var start = blocks.First + ((nint)first * dimensions);
        switch (metric.Kind)
        {
            case MetricKind.Dot: Costs<Product>(row, start, costs, 0); break;
            case MetricKind.Manhattan: Costs<Absolute>(row, start, costs, 0); break;
            case MetricKind.Minkowski: Costs<Power>(row, start, costs, metric.Power); break;
            case MetricKind.Function: Call(row, start, costs); break;
            default: Costs<Square>(row, start, costs, 0); break;
        }
        GC.KeepAlive(this);
    }

    [MethodImpl(Compile.Hot)]
    private static void Costs<TTerm>(Row row, double* source, Span<double> costs, double power)
        where TTerm : struct, ITerm
    {
        var spare = stackalloc double[Block];
        fixed (double* output = costs)
        {
            for (var first = 0; first < costs.Length; first += Block)
            {
                Vector256<double> a = default, b = default, c = default, d = default;
                for (var column = 0; column < row.Length; column++, source += Block)
                {
                    var x = Vector256.Create(row[column]);
                    a += TTerm.Of(x, Vector256.Load(source), power);
                    b += TTerm.Of(x, Vector256.Load(source + 4), power);
                    c += TTerm.Of(x, Vector256.Load(source + 8), power);
                    d += TTerm.Of(x, Vector256.Load(source + 12), power);
                }
                var target = first + Block <= costs.Length ? output + first : spare;
                a.Store(target);
                b.Store(target + 4);
                c.Store(target + 8);
                d.Store(target + 12);
                for (var i = first; target == spare && i < costs.Length; i++)
                    output[i] = spare[i - first];
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Call(Row row, double* start, Span<double> costs)
    {
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], dimensions);
        for (var target = 0; target < costs.Length; target++)
        {
            var source = start + ((nint)(target / Block) * Block * dimensions) + (target % Block);
            for (var column = 0; column < dimensions; column++)
                scratch.Values[column] = source[(nint)column * Block];
            costs[target] = metric.Function!.Between(row, Row.Of(scratch.Values));
        }
    }

    private readonly struct Square : ITerm
    {
        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double power) => (x - y) * (x - y);
    }

    private readonly struct Product : ITerm
    {
        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double power) => -x * y;
    }

    private readonly struct Absolute : ITerm
    {
        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double power) =>
            Vector256.Abs(x - y);
    }

    private readonly struct Power : ITerm
    {
        [MethodImpl(Compile.Inline)]
        public static Vector256<double> Of(Vector256<double> x, Vector256<double> y, double power) =>
            Powers.Raise(Vector256.Abs(x - y), power);
    }
}
