using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// One thread's weighted sum of sparse rows, in time that follows their values and not their columns. It does the
/// arithmetic of <see cref="ClusterSums"/>, so a mean has the bits that the same rows give when held dense.
/// </summary>
internal sealed class SparseSum(int dimensions)
{
    private readonly Pair[] sums = new Pair[dimensions];

    // A bit for each column that is in use, and a bit for each of those words that is not 0.
    private readonly ulong[] used = new ulong[(dimensions >> 6) + 1], usedWords = new ulong[(dimensions >> 12) + 1];
    private Pair weights;

    /// <summary>The weighted mean of each cluster's rows, or zero for one without weight.</summary>
    public static SparseVector[] Means(MetricView rows, ReadOnlySpan<int> labels, int clusterCount, FitContext context)
    {
        var (members, sums) = (new Membership(labels, clusterCount), new SparseSum?[context.Threads]);
        var means = new SparseVector[clusterCount];
        context.For(clusterCount, (cluster, worker) =>
            means[cluster] = (sums[worker] ??= new SparseSum(rows.Dimensions)).MeanOf(rows, members[cluster]));
        return means;
    }

    /// <summary>Adds a row; a negative weight takes out a row that was added with the opposite one.</summary>
    [MethodImpl(Compile.Hot)]
    public void Add(in SparseRow row, double weight)
    {
        if (weight == 0)
            return;
        weights.Add(weight);
        for (var i = 0; i < row.Length; i++)
            Use(row.Columns[i]).Add(row.Values[i] * weight);
    }

    /// <summary>Adds some rows, and returns the mean of all that was added. The sum is then empty again.</summary>
    public SparseVector MeanOf(MetricView rows, ReadOnlySpan<int> members)
    {
        foreach (var row in members)
            Add(rows.Sparse(row), rows.Points.Weight(row));
        return Take().Mean();
    }

    /// <summary>Carries on, while it is empty, from a sum that was taken.</summary>
    [MethodImpl(Compile.Hot)]
    public void Resume(Taken taken)
    {
        var (columns, values) = (taken.Columns, taken.Sums);
        weights = taken.Weight;
        // A column whose rows have all left is dropped here.
        for (var i = 0; i < columns.Length; i++)
        {
            if (values[i].High + values[i].Low != 0)
                Use(columns[i]) = values[i];
        }
    }

    /// <summary>Returns the sum, and empties it.</summary>
    [MethodImpl(Compile.Hot)]
    public Taken Take()
    {
        var columns = TakeColumns();
        var taken = new Taken(columns, GC.AllocateUninitializedArray<Pair>(columns.Length), weights);
        for (var i = 0; i < columns.Length; i++)
            (taken.Sums[i], sums[columns[i]]) = (sums[columns[i]], default);
        weights = default;
        return taken;
    }

    [MethodImpl(Compile.Inline)]
    private ref Pair Use(int column)
    {
        used[column >> 6] |= 1UL << column;
        usedWords[column >> 12] |= 1UL << (column >> 6);
        return ref sums[column];
    }

    /// <summary>The columns in use, in rising order, which are then marked as unused.</summary>
    [MethodImpl(Compile.Hot)]
    private int[] TakeColumns()
    {
        var count = 0;
        for (var group = 0; group < usedWords.Length; group++)
        {
            for (var words = usedWords[group]; words != 0; words &= words - 1)
                count += BitOperations.PopCount(used[(group << 6) + BitOperations.TrailingZeroCount(words)]);
        }
        var columns = new int[count];
        for (int group = 0, next = 0; next < count; group++)
        {
            for (ref var words = ref usedWords[group]; words != 0; words &= words - 1)
            {
                var word = (group << 6) + BitOperations.TrailingZeroCount(words);
                for (var bits = used[word]; bits != 0; bits &= bits - 1)
                    columns[next++] = (word << 6) + BitOperations.TrailingZeroCount(bits);
                used[word] = 0;
            }
        }
        return columns;
    }

    /// <summary>A sum in only the memory that its columns need.</summary>
    internal sealed record Taken(int[] Columns, Pair[] Sums, Pair Weight)
    {
        [MethodImpl(Compile.Hot)]
        public SparseVector Mean()
        {
            var (values, weight) = (GC.AllocateUninitializedArray<double>(Sums.Length), Weight.High + Weight.Low);
            // The inverse of a subnormal weight would overflow, so such a cluster is scaled by a power of two.
            var scale = weight < 1e-290 ? (double)(1L << 62) : 1;
            var inverse = 1 / (weight *= scale);
            for (var i = 0; i < values.Length; i++)
            {
                var sum = new Pair { High = Sums[i].High * scale };
                sum.Add(Sums[i].Low * scale);
                var estimate = sum.High * inverse;
                values[i] = estimate + ((Math.FusedMultiplyAdd(estimate, -weight, sum.High) + sum.Low) * inverse);
            }
            return new SparseVector(Columns, values);
        }
    }

    internal struct Pair
    {
        public double High, Low;

        // Knuth's two-sum: what rounding drops from the leading part goes to the remainder.
        [MethodImpl(Compile.Inline)]
        public void Add(double value)
        {
            double sum = High + value, taken = sum - High;
            Low += High - (sum - taken) + (value - taken);
            High = sum;
        }
    }
}
