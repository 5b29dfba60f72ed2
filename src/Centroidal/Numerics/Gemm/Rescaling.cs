using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>(value - offset) / divisor, column by column, rounded to the row's precision.</summary>
internal sealed class Rescaling(double[] offsets, double[] divisors)
{
    public double[] Offsets => offsets;

    public double[] Divisors => divisors;

    [MethodImpl(Compile.Inline)]
    public double Value(in Row row, int column)
    {
        var value = (row[column] - offsets[column]) / divisors[column];
        return row.IsSingle ? (float)value : value;
    }

    /// <summary>Eight values from <paramref name="column"/> on.</summary>
    [MethodImpl(Compile.Inline)]
    public void Load(in Row row, int column, out Vector256<double> low, out Vector256<double> high)
    {
        Exact.Load(row, column, out low, out high);
        low = (low - Vector256.Create(offsets, column)) / Vector256.Create(divisors, column);
        high = (high - Vector256.Create(offsets, column + 4)) / Vector256.Create(divisors, column + 4);
        if (row.IsSingle)
        {
            var rounded = Vector256.Narrow(low, high);
            low = Vector256.WidenLower(rounded);
            high = Vector256.WidenUpper(rounded);
        }
    }

    /// <summary>Writes a range of rows to the same places in a target of their precision.</summary>
    [MethodImpl(Compile.Hot)]
    public void Write(MetricView rows, int first, int end, Points target)
    {
        for (var index = first; index < end; index++)
        {
            var row = rows[index];
            var singles = row.IsSingle ? target.Singles(index) : default;
            var doubles = row.IsSingle ? default : target.Doubles(index);
            var i = 0;
            for (; i + 8 <= row.Length; i += 8)
            {
                Load(row, i, out var low, out var high);
                if (row.IsSingle)
                {
                    Vector256.Narrow(low, high).CopyTo(singles[i..]);
                    continue;
                }
                low.CopyTo(doubles[i..]);
                high.CopyTo(doubles[(i + 4)..]);
            }
            for (; i < row.Length; i++)
            {
                if (row.IsSingle)
                    singles[i] = (float)Value(row, i);
                else
                    doubles[i] = Value(row, i);
            }
        }
    }
}
