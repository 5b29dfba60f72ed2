namespace Centroidal.Torch;

/// <summary>
/// A fit's outcome as tensors on the rows' device, without gradients. Each has a leading batch axis if the rows had.
/// Where instances differ in k, the smaller are padded with zeros.
/// </summary>
/// <remarks>Dispose of it, or make it within a dispose scope.</remarks>
public sealed class TensorClusters : IDisposable
{
    internal TensorClusters(TensorBatch batch, IReadOnlyList<ClusteringResult> results)
    {
        Results = results;
        Labels = batch.Integers(results.Select(result => (IReadOnlyList<int>)result.Labels));
        ClusterCounts = batch.Stack(results.Select(result => tensor(result.ClusterCount)), ScalarType.Int64);
        if (AllAre<KMeansResult>() is { } fits)
        {
            Centroids = batch.Matrices(fits.Select(fit => fit.Centroids));
            // The inertia of rows in half precision soon exceeds that type's range.
            var type = batch.RealType == ScalarType.Float64 ? ScalarType.Float64 : ScalarType.Float32;
            Inertia = batch.Stack(fits.Select(fit => tensor(fit.Inertia, ScalarType.Float64)), type);
        }
        if (AllAre<SoftResult>() is { } soft)
            Memberships = batch.Matrices(soft.Select(fit => fit.Memberships));
        if (AllAre<HierarchicalResult>() is { } trees && trees.All(tree => tree.Levels.Count == trees[0].Levels.Count))
        {
            Levels = [.. trees[0].Levels.Select((_, level) => (
                batch.Integers(trees.Select(tree => (IReadOnlyList<int>)tree.Levels[level].Labels)),
                batch.Matrices(trees.Select(tree => tree.Levels[level].Centroids))))];
        }

        T[]? AllAre<T>() => results.All(result => result is T) ? [.. results.Cast<T>()] : null;
    }

    /// <summary>Each instance's own result, with its model and warnings.</summary>
    public IReadOnlyList<ClusteringResult> Results { get; }

    /// <summary>(n), int64. Noise and unassigned rows are -1.</summary>
    public Tensor Labels { get; }

    /// <summary>The number of clusters, int64, which tells centres from padding.</summary>
    public Tensor ClusterCounts { get; }

    /// <summary>(k, d), or null if the method's result is not a <see cref="KMeansResult"/>.</summary>
    public Tensor? Centroids { get; }

    /// <summary>The sum of weight x squared distance, or null if there are no <see cref="Centroids"/>.</summary>
    public Tensor? Inertia { get; }

    /// <summary>(n, k) from soft k-means, and otherwise null.</summary>
    public Tensor? Memberships { get; }

    /// <summary>
    /// From hierarchical k-means with as many levels in every instance, each level's labels (n) and centres (k, d).
    /// Otherwise empty.
    /// </summary>
    public IReadOnlyList<(Tensor Labels, Tensor Centroids)> Levels { get; } = [];

    /// <summary>Disposes of the tensors.</summary>
    public void Dispose()
    {
        foreach (var owned in new[] { Labels, ClusterCounts, Centroids, Inertia, Memberships })
            owned?.Dispose();
        foreach (var (labels, centroids) in Levels)
        {
            labels.Dispose();
            centroids.Dispose();
        }
    }
}
