namespace Centroidal;

/// <summary>How batches of dense or of sparse rows move the <see cref="RunningMeans"/>.</summary>
internal interface IBatchMeans
{
    /// <summary>The sums of the latest batch. Of sparse rows it holds only the weights and the counts.</summary>
    ClusterSums Sums { get; }

    /// <summary>Labels a batch, adds it to the sums, the means and their weights, and returns its costs.</summary>
    double[] Absorb(Points centres, ReadOnlyMemory<int> batch, int[] labels);

    /// <summary>Each row's squared distance to the running mean of its cluster.</summary>
    double[] CostsToMeans(int[] batch, int[] labels);

    /// <summary>Puts some clusters' means on rows.</summary>
    void Restart(List<Transfer> moves);
}
