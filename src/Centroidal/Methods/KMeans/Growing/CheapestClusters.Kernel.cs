using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Keeps the <see cref="Partition.ListLength"/> cheapest of the clusters offered, in order, without a branch. A key is
/// a cost's bits above a cluster's number, so keys order by cost and then by number.
/// </summary>
internal unsafe struct CheapestClusters()
{
    private Vector256<long> low = Vector256.Create(long.MaxValue), high = Vector256.Create(long.MaxValue);

    /// <summary>The key of a cost that is 0 or more.</summary>
    [MethodImpl(Compile.Inline)]
    public static long Key(float cost, int cluster) =>
        ((long)BitConverter.SingleToInt32Bits(cost) << 32) | (uint)cluster;

    /// <summary>In a sorted list, inserting makes entry i the middle one of entry i - 1, the key and itself.</summary>
    [MethodImpl(Compile.Inline)]
    public void Offer(long key)
    {
        Vector256<long> keys = Vector256.Create(key), rotation = Vector256.Create(3, 0, 1, 2);
        Vector256<long> isFirst = Vector256.Create(-1, 0, 0, 0), lowBefore = Vector256.Shuffle(low, rotation);
        var highBefore = Vector256.ConditionalSelect(isFirst, lowBefore, Vector256.Shuffle(high, rotation));
        low = Vector256.Min(low, Vector256.Max(Vector256.AndNot(lowBefore, isFirst), keys));
        high = Vector256.Min(high, Vector256.Max(highBefore, keys));
    }

    /// <summary>Writes a shortlist. If too few were offered, the cheapest fills the rest.</summary>
    [MethodImpl(Compile.Inline)]
    public readonly void Store(int* list)
    {
        var clusters = Vector256.Narrow(low, high);
        var isEmpty = Vector256.Equals(clusters, Vector256<int>.AllBitsSet);
        Vector256.ConditionalSelect(isEmpty, Vector256.Create(clusters.ToScalar()), clusters).Store(list);
    }
}
