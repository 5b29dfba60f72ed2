using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Centroidal.Distributed;

// The core knows nothing of Orleans, so these stand for its types on the wire. What every pass sends is one array of
// bytes per cluster: Orleans copies bytes in one go, and large arrays would bring on full garbage collections. A null
// stands for a cluster that is as it was in the pass before. No array is changed once it is made.

/// <summary>A copy of centres, in their own precision.</summary>
[GenerateSerializer, Immutable, Alias("centroidal-centres")]
internal sealed record Centres(int Dimensions, bool IsSingle, byte[]?[] Rows)
{
    public int Count => Rows.Length;

    /// <param name="points">The centres.</param>
    /// <param name="before">As many centres, none of them null. Those that have not changed are left out.</param>
    [MethodImpl(Compile.Hot)]
    public static Centres From(Points points, Centres? before = null)
    {
        var rows = new byte[]?[points.Count];
        for (var row = 0; row < rows.Length; row++)
        {
            var bytes = BytesOf(points, row);
            rows[row] = before is not null && bytes.SequenceEqual(before.Rows[row]) ? null : bytes.ToArray();
        }
        return new Centres(points.Dimensions, points.IsSingle, rows);
    }

    /// <summary>These centres, with any that were left out taken from those before.</summary>
    public Centres Over(Centres? before) => before is null ? this : this with { Rows = Rows.Over(before.Rows) };

    /// <param name="before">The centres before, which are overwritten; null if none is left out.</param>
    [MethodImpl(Compile.Hot)]
    public Points ToPoints(Points? before = null)
    {
        var points = before ?? Points.Allocate(Count, Dimensions, IsSingle);
        for (var row = 0; row < Count; row++)
            Rows[row]?.CopyTo(BytesOf(points, row));
        return points;
    }

    private static Span<byte> BytesOf(Points points, int row) =>
        points.IsSingle ? MemoryMarshal.AsBytes(points.Singles(row)) : MemoryMarshal.AsBytes(points.Doubles(row));
}

/// <summary>A shard's <see cref="ClusterSums"/>, and how many of its labels changed.</summary>
/// <remarks>
/// A cluster is its number of rows and then its sums, without trailing zeros. That spares empty clusters, and the
/// remainders of most float sums. A sum that has changed is sent whole, never as a difference, so nothing is rounded.
/// </remarks>
[GenerateSerializer, Immutable, Alias("centroidal-sums")]
internal sealed record ShardSums(long Changed, byte[]?[] Clusters)
{
    /// <param name="sums">The sums.</param>
    /// <param name="changed">How many labels changed.</param>
    /// <param name="before">As many sums, none of them null. Those that have not changed are left out.</param>
    [MethodImpl(Compile.Hot)]
    public static ShardSums From(ClusterSums sums, long changed, ShardSums? before)
    {
        var clusters = new byte[]?[sums.Count];
        for (var cluster = 0; cluster < clusters.Length; cluster++)
        {
            var values = MemoryMarshal.AsBytes(ValuesOf(sums, cluster));
            values = values[..(values.LastIndexOfAnyExcept((byte)0) + 1)];
            var rows = MemoryMarshal.AsBytes(sums.RowCounts.Slice(cluster, 1));
            if (before?.Clusters[cluster] is { } old
                && old.AsSpan().StartsWith(rows) && old.AsSpan(sizeof(long)).SequenceEqual(values))
            {
                continue;
            }
            var bytes = clusters[cluster] = new byte[sizeof(long) + values.Length];
            rows.CopyTo(bytes);
            values.CopyTo(bytes.AsSpan(sizeof(long)));
        }
        return new ShardSums(changed, clusters);
    }

    /// <summary>These sums, with any that were left out taken from those before.</summary>
    public ShardSums Over(ShardSums? before) =>
        before is null ? this : this with { Clusters = Clusters.Over(before.Clusters) };

    /// <summary>
    /// Brings the total up to date. Each cluster that changed on any shard is added up afresh, in the shards' order,
    /// so the total has the bits that it would have if everything had been sent.
    /// </summary>
    /// <param name="changes">Each shard's latest answer.</param>
    /// <param name="whole">The same, with nothing left out.</param>
    /// <param name="total">The total of the answers before.</param>
    [MethodImpl(Compile.Hot)]
    public static void Merge(ShardSums[] changes, ShardSums[] whole, ClusterSums total)
    {
        ClusterSums sum = new(1, total.Dimensions), part = new(1, total.Dimensions);
        for (var cluster = 0; cluster < total.Count; cluster++)
        {
            var isChanged = false;
            foreach (var shard in changes)
                isChanged |= shard.Clusters[cluster] is not null;
            if (!isChanged)
                continue;
            sum.Clear();
            foreach (var shard in whole)
            {
                var bytes = shard.Clusters[cluster].AsSpan();
                part.Clear();
                part.RowCounts[0] = MemoryMarshal.Read<long>(bytes);
                bytes[sizeof(long)..].CopyTo(MemoryMarshal.AsBytes(part.Values));
                sum.Add(part);
            }
            sum.Values.CopyTo(ValuesOf(total, cluster));
            total.RowCounts[cluster] = sum.Rows(0);
        }
    }

    private static Span<double> ValuesOf(ClusterSums sums, int cluster)
    {
        var stride = sums.Values.Length / sums.Count;
        return sums.Values.Slice(cluster * stride, stride);
    }
}

file static class Changes
{
    [MethodImpl(Compile.Hot)]
    public static byte[]?[] Over(this byte[]?[] changes, byte[]?[] before)
    {
        var whole = new byte[]?[changes.Length];
        for (var cluster = 0; cluster < whole.Length; cluster++)
            whole[cluster] = changes[cluster] ?? before[cluster];
        return whole;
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
