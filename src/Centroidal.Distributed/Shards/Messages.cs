using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Distributed;

// The core knows nothing of Orleans, so these stand for its types on the wire. What every pass sends is one array of
// bytes per cluster: Orleans copies bytes in one go, and large arrays would bring on full garbage collections.

/// <summary>A copy of centres, in their own precision.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-centres")]
internal sealed record Centres(int Dimensions, bool IsSingle, byte[][] Rows)
{
    public int Count => Rows.Length;

    public static Centres From(Points points)
    {
        var rows = new byte[points.Count][];
        for (var row = 0; row < rows.Length; row++)
            rows[row] = BytesOf(points, row).ToArray();
        return new Centres(points.Dimensions, points.IsSingle, rows);
    }

    /// <param name="spare">Rows of the same shape to overwrite, if there are any.</param>
    public Points ToPoints(Points? spare = null)
    {
        var points = spare ?? Points.Allocate(Count, Dimensions, IsSingle);
        for (var row = 0; row < Count; row++)
            Rows[row].CopyTo(BytesOf(points, row));
        return points;
    }

    public bool Matches(Points points) => points.Count == Count
        && Enumerable.Range(0, Count).All(row => BytesOf(points, row).SequenceEqual(Rows[row]));

    private static Span<byte> BytesOf(Points points, int row) =>
        points.IsSingle ? MemoryMarshal.AsBytes(points.Singles(row)) : MemoryMarshal.AsBytes(points.Doubles(row));
}

/// <summary>A shard's <see cref="ClusterSums"/>, and how many of its labels changed.</summary>
/// <remarks>Trailing zeros are left off. That spares empty clusters, and the remainders of most float sums.</remarks>
[GenerateSerializer, Immutable, Alias("centroidal-sums")]
internal sealed record ShardSums(long Changed, byte[][] Values, long[] RowCounts)
{
    [MethodImpl(Compile.Hot)]
    public static ShardSums From(ClusterSums sums, long changed)
    {
        var values = new byte[sums.Count][];
        for (var cluster = 0; cluster < values.Length; cluster++)
        {
            var bytes = BytesOf(sums, cluster);
            values[cluster] = bytes[..(bytes.LastIndexOfAnyExcept((byte)0) + 1)].ToArray();
        }
        return new ShardSums(changed, values, sums.RowCounts.ToArray());
    }

    /// <summary>Overwrites sums of the same shape.</summary>
    public void CopyTo(ClusterSums sums)
    {
        sums.Clear();
        for (var cluster = 0; cluster < Values.Length; cluster++)
            Values[cluster].CopyTo(BytesOf(sums, cluster));
        RowCounts.CopyTo(sums.RowCounts);
    }

    private static Span<byte> BytesOf(ClusterSums sums, int cluster)
    {
        var stride = sums.Values.Length / sums.Count;
        return MemoryMarshal.AsBytes(sums.Values.Slice(cluster * stride, stride));
    }
}

/// <summary>A <see cref="ColumnStatistics"/>.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-summary")]
internal sealed record ShardSummary(
    long Rows, bool IsSingle, double Weight, double[] Mean, double[] Variance, double[] Minimum, double[] Maximum)
{
    public static ShardSummary From(ColumnStatistics columns) => new(
        columns.Rows, columns.IsSingle, columns.Weight, columns.Mean, columns.Variance, columns.Minimum,
        columns.Maximum);

    public ColumnStatistics ToColumns() => new(Rows, IsSingle, Weight, Mean, Variance, Minimum, Maximum);
}

/// <summary>A <see cref="RankedRow"/>.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-row")]
internal sealed record ShardRow(long Index, double Rank, double[] Values, double Weight, int Cluster, double Cost)
{
    public static ShardRow[] From(TopK ranking) => Array.ConvertAll(ranking.Best(), best =>
        new ShardRow(best.Index, best.Rank, best.Row.Values, best.Row.Weight, best.Row.Cluster, best.Row.Cost));

    public RankedRow ToRanked() => new(Index, Rank, new FarRow(Values, Weight, Cluster, Cost));
}

/// <summary>Sampled rows, with the weights that they stand for.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-sampled-rows")]
internal sealed record ShardSample(Centres Rows, double[] Weights);
