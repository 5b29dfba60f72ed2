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
        var distinct = CountUpTo(rows, clusters);
        if (distinct < clusters)
        {
            var kind = distinct == rows.Count
                ? "row"
                : rows.Metric.Kind == MetricKind.Cosine ? "distinct direction" : "distinct row";
            var weighted = rows.Points.RowWeights.AsSpan().Contains(0) ? " with a weight above 0" : "";
            throw new ClusteringException(DiagnosticCode.TooFewRows,
                $"Cannot form {clusters} clusters from {distinct} {kind}{(distinct == 1 ? "" : "s")}{weighted}. " +
                $"Ask for at most {distinct}, or supply more rows.");
        }
    }

    /// <summary>Returns whether the row is new.</summary>
    public bool Add(int row) => (seen ??= new HashSet<int>(this)).Add(row);

    /// <summary>Adds the row, and returns the first one added that equals it.</summary>
    public int FirstLike(int row) => Add(row) || !seen!.TryGetValue(row, out var first) ? row : first;

    [MethodImpl(Compile.Hot)]
    public bool Equals(int x, int y)
    {
        Row first = rows[x], second = rows[y];
        for (var column = 0; column < first.Length; column++)
        {
            if (Rounded(first, column) != Rounded(second, column))
                return false;
        }
        return true;
    }

    [MethodImpl(Compile.Hot)]
    public int GetHashCode(int obj)
    {
        var row = rows[obj];
        ulong hash = 0;
        for (var column = 0; column < row.Length; column++)
            hash = ((hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15) + BitConverter.DoubleToUInt64Bits(Rounded(row, column));
        return (int)(((hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15) >> 32);
    }

    // Adding 0 makes -0 equal to 0. Directions that differ only by the rounding of their scaling count as one.
    [MethodImpl(Compile.Inline)]
    private double Rounded(in Row row, int column) =>
        (rows.Metric.Kind == MetricKind.Cosine ? (float)row[column] : row[column]) + 0.0;
}
