using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Boxes with sides along the axes, each held as its low corner and then its high corner.</summary>
internal static class Boxes
{
    /// <summary>Makes a box that holds nothing.</summary>
    public static void Clear(Span<double> box)
    {
        box[..(box.Length / 2)].Fill(double.PositiveInfinity);
        box[(box.Length / 2)..].Fill(double.NegativeInfinity);
    }

    /// <summary>Widens a box to hold another, or a row that is given as both corners.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Include(Span<double> box, ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        var (length, i) = (low.Length, 0);
        for (; i + 4 <= length; i += 4)
        {
            Vector256.MinNative(Four(box, i), Four(low, i)).CopyTo(box[i..]);
            Vector256.MaxNative(Four(box, length + i), Four(high, i)).CopyTo(box[(length + i)..]);
        }
        for (; i < length; i++)
        {
            box[i] = double.MinNative(box[i], low[i]);
            box[length + i] = double.MaxNative(box[length + i], high[i]);
        }
    }

    /// <summary>A <see cref="MetricView.Cost"/> that nothing in the box comes below, as seen from a row.</summary>
    [MethodImpl(Compile.Hot)]
    public static double LeastCost(ReadOnlySpan<double> row, ReadOnlySpan<double> box, Metric metric)
    {
        if (metric.Kind == MetricKind.Dot)
            return double.NegativeInfinity;
        if (metric.Kind == MetricKind.Function)
            return 0;
        var (length, sum, i) = (row.Length, 0.0, 0);
        if (length >= 8)
        {
            Vector256<double> sums = default;
            for (; i + 4 <= length; i += 4)
            {
                var x = Four(row, i);
                var nearest = Vector256.MinNative(Vector256.MaxNative(x, Four(box, i)), Four(box, length + i));
                sums += Term(Vector256.Abs(x - nearest), metric);
            }
            // This is not the order in which costs are summed, so allow for rounding.
            sum = Exact.Total(sums) * (1 - (2 * Exact.RelativeError(length)));
        }
        for (; i < length; i++)
            sum += Cost(Math.Abs(row[i] - double.MinNative(double.MaxNative(row[i], box[i]), box[length + i])), metric);
        return sum;
    }

    /// <summary>The cost that a distance stands for: the reverse of <see cref="MetricView.ToDistance"/>.</summary>
    public static double ToCost(double distance, Metric metric) => metric.Kind switch
    {
        MetricKind.Cosine => 2 * distance,
        MetricKind.Haversine or MetricKind.Chord => Globe.SquaredChord(distance),
        MetricKind.Precomputed or MetricKind.Function => distance,
        _ => Cost(distance, metric),
    };

    [MethodImpl(Compile.Inline)]
    private static double Cost(double gap, Metric metric) => metric.Kind switch
    {
        MetricKind.Manhattan => gap,
        MetricKind.Minkowski => Powers.Raise(Vector256.Create(gap), metric.Power).ToScalar(),
        _ => gap * gap,
    };

    [MethodImpl(Compile.Inline)]
    private static Vector256<double> Term(Vector256<double> gaps, Metric metric) => metric.Kind switch
    {
        MetricKind.Manhattan => gaps,
        MetricKind.Minkowski => Powers.Raise(gaps, metric.Power),
        _ => gaps * gaps,
    };

    [MethodImpl(Compile.Inline)]
    private static Vector256<double> Four(ReadOnlySpan<double> values, int first) =>
        Vector256.Create(values.Slice(first, 4));
}
