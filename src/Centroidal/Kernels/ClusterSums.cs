using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>Each cluster's weighted sum of rows, weight, and number of rows with weight.</summary>
/// <remarks>
/// Every sum is a pair of doubles that together keep about 106 bits. So a row can be taken out again without leaving
/// a trace, and the order of the rows changes a mean only when a column spans more than that many bits.
/// Threads may change different clusters at once.
/// </remarks>
internal sealed unsafe class ClusterSums
{
    // Per cluster: the leading parts of the sums and of the weight; their remainders; the number of rows.
    private readonly double[] values;
    private readonly int half, stride;

    public ClusterSums(int clusters, int dimensions)
    {
        (Count, Dimensions) = (clusters, dimensions);
        half = dimensions + 1;
        stride = (2 * half) + 1;
        if ((long)clusters * stride > Array.MaxLength)
            throw new ClusteringException($"{clusters} centres of {dimensions} dimensions are too many. Ask for fewer.");
        values = new double[clusters * stride];
    }

    public int Count { get; }

    public int Dimensions { get; }

    /// <summary>The whole state, for sending elsewhere.</summary>
    public Span<double> Values => values;

    public double Weight(int cluster) => values[(cluster * stride) + Dimensions] + values[(cluster * stride) + half + Dimensions];

    /// <summary>The number of rows whose weight is above 0.</summary>
    public long Rows(int cluster) => (long)values[(cluster * stride) + (2 * half)];

    public void Clear() => Array.Clear(values);

    /// <summary>Adds a row; a negative weight takes out a row that was added with the opposite one.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(int cluster, in Row row, double weight)
    {
        if (weight == 0)
            return;
        fixed (double* high = &values[cluster * stride])
        {
            var low = high + half;
            var i = 0;
            for (; i + 8 <= Dimensions; i += 8)
            {
                Exact.Load(row, i, out var a, out var b);
                Add(high + i, low + i, a * weight);
                Add(high + i + 4, low + i + 4, b * weight);
            }
            for (; i < Dimensions; i++)
                Add(high + i, low + i, row[i] * weight);
            Add(high + i, low + i, weight);
            low[half] += weight > 0 ? 1 : -1;
        }
    }

    /// <summary>Adds other sums of the same shape.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(ClusterSums other)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(other.values.Length, values.Length);
        fixed (double* target = values, source = other.values)
        {
            for (nint start = 0; start < values.Length; start += stride)
            {
                double* high = target + start, low = high + half, addend = source + start;
                for (var i = 0; i < half; i++)
                {
                    Add(high + i, low + i, addend[i]);
                    low[i] += addend[half + i];
                }
                low[half] += addend[2 * half];
            }
        }
    }

    /// <summary>The mean of a cluster that has rows. Equal unweighted rows give that row, to the last bit.</summary>
    [MethodImpl(Compile.Hot)]
    public void Mean(int cluster, Span<double> mean)
    {
        var weight = Weight(cluster);
        var inverse = 1 / weight;
        fixed (double* high = &values[cluster * stride], output = mean[..Dimensions])
        {
            var low = high + half;
            for (var i = 0; i < Dimensions; i++)
            {
                // The pair is normalised first, so that the result depends on its value alone.
                double sum = high[i], rest = 0;
                Add(&sum, &rest, low[i]);
                var estimate = sum * inverse;
                output[i] = estimate + ((Math.FusedMultiplyAdd(-estimate, weight, sum) + rest) * inverse);
            }
        }
    }

    // Knuth's two-sum: what rounding drops from the leading part goes to the remainder.
    [MethodImpl(Compile.Inline)]
    private static void Add(double* high, double* low, double value)
    {
        double old = *high, sum = old + value, taken = sum - old;
        *low += old - (sum - taken) + (value - taken);
        *high = sum;
    }

    [MethodImpl(Compile.Inline)]
    private static void Add(double* high, double* low, Vector256<double> value)
    {
        Vector256<double> old = Vector256.Load(high), sum = old + value, taken = sum - old;
        (Vector256.Load(low) + (old - (sum - taken) + (value - taken))).Store(low);
        sum.Store(high);
    }
}
