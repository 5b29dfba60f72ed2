using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>Each query's neighbours, nearest first; ties go to the lowest index.</summary>
public sealed class NeighborResult
{
    private readonly int[] indices;
    private readonly double[] distances;

    /// <summary>Takes over two tables of queries x neighbours.</summary>
    internal NeighborResult(int neighborCount, int[] indices, double[] distances) =>
        (NeighborCount, this.indices, this.distances) = (neighborCount, indices, distances);

    /// <summary>The number of queries; within one set, every row is one.</summary>
    public int Count => indices.Length / NeighborCount;

    /// <summary>The number of neighbours that each query has.</summary>
    public int NeighborCount { get; }

    /// <summary>Every query's <see cref="Indices"/>, as queries x neighbours.</summary>
    public ImmutableArray<int> AllIndices => ImmutableCollectionsMarshal.AsImmutableArray(indices);

    /// <summary>Every query's <see cref="Distances"/>, as queries x neighbours.</summary>
    public ImmutableArray<double> AllDistances => ImmutableCollectionsMarshal.AsImmutableArray(distances);

    /// <summary>The row indices, from 0, of one query's neighbours.</summary>
    public ReadOnlySpan<int> Indices(int query) => indices.AsSpan(Start(query), NeighborCount);

    /// <summary>The distances to one query's neighbours, as <see cref="Metric"/> defines them.</summary>
    public ReadOnlySpan<double> Distances(int query) => distances.AsSpan(Start(query), NeighborCount);

    private int Start(int query)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(query);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(query, Count);
        return query * NeighborCount;
    }
}
