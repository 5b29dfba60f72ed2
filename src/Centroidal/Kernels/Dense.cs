using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Arithmetic along one vector. Unlike the framework's, it gives the same bits at every vector width.</summary>
internal static class Dense
{
    [MethodImpl(Compile.Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double a = ref MemoryMarshal.GetReference(x), b = ref MemoryMarshal.GetReference(y[..x.Length]);
        Vector256<double> low = default, high = default;
        var i = 0;
        for (; i + 8 <= x.Length; i += 8)
        {
            low += Vector256.LoadUnsafe(ref a, (nuint)i) * Vector256.LoadUnsafe(ref b, (nuint)i);
            high += Vector256.LoadUnsafe(ref a, (nuint)i + 4) * Vector256.LoadUnsafe(ref b, (nuint)i + 4);
        }
        var sum = Exact.Total(low + high);
        for (; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>target += factor x source.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        ref double a = ref MemoryMarshal.GetReference(target), b = ref MemoryMarshal.GetReference(source[..target.Length]);
        var i = 0;
        for (; i + 4 <= target.Length; i += 4)
            (Vector256.LoadUnsafe(ref a, (nuint)i) + (Vector256.LoadUnsafe(ref b, (nuint)i) * factor)).StoreUnsafe(ref a, (nuint)i);
        for (; i < target.Length; i++)
            target[i] += source[i] * factor;
    }

    [MethodImpl(Compile.Hot)]
    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref var value in values)
            value *= factor;
    }

    /// <summary>Writes (row - offsets) / divisors, rounded once, as the same row of the target.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Rescale(Space rows, int first, int end, double[] offsets, double[] divisors, Points target)
    {
        for (var index = first; index < end; index++)
        {
            var row = rows[index];
            Span<float> singles = target.IsSingle ? target.Singles(index) : default;
            Span<double> doubles = target.IsSingle ? default : target.Doubles(index);
            var i = 0;
            for (; i + 8 <= row.Length; i += 8)
            {
                Exact.Load(row, i, out var low, out var high);
                low = (low - Vector256.Create(offsets, i)) / Vector256.Create(divisors, i);
                high = (high - Vector256.Create(offsets, i + 4)) / Vector256.Create(divisors, i + 4);
                if (target.IsSingle)
                {
                    Vector256.Narrow(low, high).CopyTo(singles[i..]);
                    continue;
                }
                low.CopyTo(doubles[i..]);
                high.CopyTo(doubles[(i + 4)..]);
            }
            for (; i < row.Length; i++)
            {
                var value = (row[i] - offsets[i]) / divisors[i];
                if (target.IsSingle)
                    singles[i] = (float)value;
                else
                    doubles[i] = value;
            }
        }
    }

    /// <summary>The first row from <paramref name="first"/> on that holds NaN or an infinity, or else <paramref name="end"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public static int FirstNotFinite(Points points, int first, int end)
    {
        for (var index = first; index < end; index++)
        {
            // Only a finite value times 0 is 0.
            var row = new Row(points, index, 0);
            Vector256<double> lanes = default;
            var i = 0;
            for (; i + 8 <= row.Length; i += 8)
            {
                Exact.Load(row, i, out var low, out var high);
                lanes += low + high;
            }
            var sum = Exact.Total(lanes);
            for (; i < row.Length; i++)
                sum += row[i];
            if (sum != 0)
                return index;
        }
        return end;
    }
}
