using System.Runtime.InteropServices;

namespace Centroidal.Distributed;

// The core knows nothing of Orleans, so these stand for its types on the wire.

/// <summary>A copy of centres, in their own precision.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-centres")]
internal sealed record Centres(int Count, int Dimensions, bool IsSingle, byte[] Bytes)
{
    public static Centres From(Points points) =>
        new(points.Count, points.Dimensions, points.IsSingle, BytesOf(points).ToArray());

    public Points ToPoints()
    {
        var points = Points.Allocate(Count, Dimensions, IsSingle);
        Bytes.CopyTo(BytesOf(points));
        return points;
    }

    private static Span<byte> BytesOf(Points points) =>
        MemoryMarshal.CreateSpan(ref points.Start(0, points.IsSingle), checked((int)points.ByteCount));
}

/// <summary>A shard's <see cref="ClusterSums"/>, and how many of its labels changed.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-sums")]
internal sealed record ShardSums(long Changed, double[] Values, long[] RowCounts);

/// <summary>A <see cref="ColumnSummary"/>.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-summary")]
internal sealed record ShardSummary(
    long Rows, bool IsSingle, double Weight, double[] Mean, double[] Variance, double[] Minimum, double[] Maximum)
{
    public static ShardSummary From(ColumnSummary columns) => new(
        columns.Rows, columns.IsSingle, columns.Weight, columns.Mean, columns.Variance, columns.Minimum,
        columns.Maximum);

    public ColumnSummary ToColumns() => new(Rows, IsSingle, Weight, Mean, Variance, Minimum, Maximum);
}

/// <summary>A <see cref="RankedRow"/>.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-row")]
internal sealed record ShardRow(long Index, double Rank, double[] Values, double Weight, int Cluster, double Cost)
{
    public static ShardRow[] From(RowRanking ranking) => Array.ConvertAll(ranking.Best(), best =>
        new ShardRow(best.Index, best.Rank, best.Row.Values, best.Row.Weight, best.Row.Cluster, best.Row.Cost));

    public RankedRow ToRanked() => new(Index, Rank, new FarRow(Values, Weight, Cluster, Cost));
}
