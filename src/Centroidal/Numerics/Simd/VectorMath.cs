using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Arithmetic along one vector. Unlike the framework's, it gives the same bits at every vector width.
/// </summary>
internal static class VectorMath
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

    /// <summary>A hash of a row's values, first rounded to floats if so asked. It takes -0 for 0.</summary>
    [MethodImpl(Compile.Hot)]
    public static int Hash(Row row, bool asSingles)
    {
        Vector256<ulong> even = default, odd = default;
        var i = 0;
        for (; i + 8 <= row.Length; i += 8)
        {
            Exact.Load(row, i, out var low, out var high);
            if (asSingles)
                (low, high) = ((Vector256.Narrow(low, high) + Vector256<float>.Zero).AsDouble(), default);
            even = Stir(even + (low + Vector256<double>.Zero).AsUInt64());
            odd = Stir(odd + (high + Vector256<double>.Zero).AsUInt64());
        }
        var lanes = even + Stir(Stir(odd));
        var hash = Mix(Mix(Mix(Mix(lanes[0]) + lanes[1]) + lanes[2]) + lanes[3]);
        for (; i < row.Length; i++)
            hash = Mix(hash + BitConverter.DoubleToUInt64Bits((asSingles ? (float)row[i] : row[i]) + 0.0));
        return (int)(hash >> 32);

        static Vector256<ulong> Stir(Vector256<ulong> bits) => (bits ^ (bits >> 29)) + (bits << 13);

        static ulong Mix(ulong bits) => (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15;
    }

    /// <summary>target += factor x source.</summary>
    [MethodImpl(Compile.Hot)]
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        ref double a = ref MemoryMarshal.GetReference(target);
        ref double b = ref MemoryMarshal.GetReference(source[..target.Length]);
        var i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            var addend = Vector256.LoadUnsafe(ref b, (nuint)i) * factor;
            (Vector256.LoadUnsafe(ref a, (nuint)i) + addend).StoreUnsafe(ref a, (nuint)i);
        }
        for (; i < target.Length; i++)
            target[i] += source[i] * factor;
    }

    [MethodImpl(Compile.Hot)]
    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref var value in values)
            value *= factor;
    }

    /// <summary>
    /// The first index from <paramref name="first"/> on whose value is not above the limit, or else the length.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static int SkipAbove(ReadOnlySpan<double> values, int first, double limit)
    {
        ref var start = ref MemoryMarshal.GetReference(values);
        var (limits, i) = (Vector256.Create(limit), first);
        for (; i + 8 <= values.Length; i += 8)
        {
            var above = Vector256.GreaterThan(Vector256.LoadUnsafe(ref start, (nuint)i), limits)
                & Vector256.GreaterThan(Vector256.LoadUnsafe(ref start, (nuint)i + 4), limits);
            if (above.ExtractMostSignificantBits() != 0b1111)
                break;
        }
        while (i < values.Length && values[i] > limit)
            i++;
        return i;
    }

    /// <summary>
    /// Rows of the same shape and precision whose every value the caller must write. They are not cleared, which for
    /// large data takes longer, on one thread, than the writing does on all.
    /// </summary>
    public static Points UnwrittenLike(Points points)
    {
        var length = (long)points.Count * points.Dimensions;
        if (length > Array.MaxLength)
            return Points.Allocate(points.Count, points.Dimensions, points.IsSingle);
        return points.IsSingle
            ? Points.Wrap(GC.AllocateUninitializedArray<float>((int)length), points.Dimensions)
            : Points.Wrap(GC.AllocateUninitializedArray<double>((int)length), points.Dimensions);
    }

    /// <summary>
    /// The first row from <paramref name="first"/> on that holds NaN or an infinity, or else <paramref name="end"/>.
    /// </summary>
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
