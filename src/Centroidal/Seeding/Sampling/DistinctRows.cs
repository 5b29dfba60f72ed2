using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// A set of rows, compared by their values as the metric sees them, in the precision that centres have.
/// </summary>
internal sealed class DistinctRows(MetricView rows) : IEqualityComparer<int>
{
    private HashSet<int>? seen;

    public int Count => seen?.Count ?? 0;

    /// <summary>How many distinct rows have weight, counting no further than <paramref name="enough"/>.</summary>
    public static int CountUpTo(MetricView rows, int enough)
    {
        var distinct = new DistinctRows(rows);
        for (var row = 0; row < rows.Count && distinct.Count < enough; row++)
        {
            if (rows.Points.Weight(row) > 0)
                distinct.Add(row);
        }
        return distinct.Count;
    }

    /// <exception cref="ClusteringException">The rows cannot fill that many clusters.</exception>
    public static void RequireEnough(MetricView rows, int clusters)
    {
        if (CountUpTo(rows, clusters) is var distinct && distinct < clusters)
            throw TooFew(distinct, clusters, rows.Metric, distinct == rows.Count, rows.Points.Weights.Contains(0));
    }

    /// <summary>The error for too few distinct rows, which may be all the rows or only those with weight.</summary>
    public static ClusteringException TooFew(int distinct, int clusters, Metric metric, bool isAll, bool isWeighted)
    {
        var kind = isAll ? "row" : metric.Kind == MetricKind.Cosine ? "distinct direction" : "distinct row";
        var weighted = isWeighted && !isAll ? " with a weight above 0" : "";
        return new ClusteringException(DiagnosticCode.TooFewRows,
            $"Cannot form {clusters} clusters from {distinct} {kind}{(distinct == 1 ? "" : "s")}{weighted}. " +
            $"Ask for at most {distinct}, or supply more rows.");
    }

    /// <summary>The first of each set of equal rows with weight, in order, and the weight of all its copies.</summary>
    [MethodImpl(Compile.Hot)]
    public static (int[] Rows, double[] Weights) Merge(MetricView rows, FitContext context)
    {
        var (distinct, hashes) = (new DistinctRows(rows), HugePages.Array<int>(rows.Count));
        context.ForRanges(rows.Count, FitContext.RangeSize(rows.Points.ValuesPerRow), (first, end, _) =>
        {
            for (var row = first; row < end; row++)
                hashes[row] = distinct.GetHashCode(row);
        });
        // An open-addressed table of places in the result, from 1. It takes a quarter of a hash set's memory.
        var table = HugePages.Array<int>((int)Math.Min(Array.MaxLength, (3L * rows.Count / 2) + 1));
        var (firsts, weights, count) = (HugePages.Array<int>(rows.Count), HugePages.Array<double>(rows.Count), 0);
        for (var row = 0; row < rows.Count; row++)
        {
            if (rows.Points.Weight(row) == 0)
                continue;
            var slot = (int)(((uint)hashes[row] * (long)table.Length) >> 32);
            while (table[slot] > 0 && firsts[table[slot] - 1] is var other
                && !(hashes[other] == hashes[row] && distinct.Equals(other, row)))
            {
                slot = slot + 1 == table.Length ? 0 : slot + 1;
            }
            if (table[slot] == 0)
                (firsts[count], table[slot]) = (row, ++count);
            weights[table[slot] - 1] += rows.Points.Weight(row);
        }
        return count == rows.Count ? (firsts, weights) : (firsts[..count], weights[..count]);
    }

    /// <summary>Returns whether the row is new.</summary>
    public bool Add(int row) => (seen ??= new HashSet<int>(this)).Add(row);

    /// <summary>Adds the row, and returns the first one added that equals it.</summary>
    public int FirstLike(int row) => Add(row) || !seen!.TryGetValue(row, out var first) ? row : first;

    [MethodImpl(Compile.Hot)]
    public bool Equals(int x, int y)
    {
        if (rows.IsSparse)
            return AreEqual(rows.Sparse(x), rows.Sparse(y));
        Row first = rows[x], second = rows[y];
        for (var column = 0; column < first.Length; column++)
        {
            if (Rounded(first, column) != Rounded(second, column))
                return false;
        }
        return true;
    }

    [MethodImpl(Compile.Hot)]
    public int GetHashCode(int obj) => rows.IsSparse
        ? Hash(rows.Sparse(obj))
        : VectorMath.Hash(rows[obj], asSingles: rows.Metric.Kind == MetricKind.Cosine);

    // A zero that is stored is the same as one that is not.
    private bool AreEqual(SparseRow x, SparseRow y)
    {
        for (int i = 0, j = 0; i < x.Length || j < y.Length;)
        {
            int left = x.Column(i), right = y.Column(j);
            if ((left <= right ? Rounded(x.Values, i++) : 0) != (right <= left ? Rounded(y.Values, j++) : 0))
                return false;
        }
        return true;
    }

    [MethodImpl(Compile.Hot)]
    private int Hash(SparseRow row)
    {
        var hash = 0UL;
        for (var i = 0; i < row.Length; i++)
        {
            var bits = BitConverter.DoubleToUInt64Bits(Rounded(row.Values, i));
            hash = bits == 0 ? hash : (hash + (bits ^ (bits >> 29)) + (ulong)row.Columns[i]) * 0x9E3779B97F4A7C15;
        }
        return (int)(hash >> 32);
    }

    // Adding 0 makes -0 equal to 0. Directions that differ only by the rounding of their scaling count as one.
    [MethodImpl(Compile.Inline)]
    private double Rounded(in Row row, int column) =>
        (rows.Metric.Kind == MetricKind.Cosine ? (float)row[column] : row[column]) + 0.0;
}
