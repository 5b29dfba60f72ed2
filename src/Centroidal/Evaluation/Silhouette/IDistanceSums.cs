namespace Centroidal;

/// <summary>One thread's sums of distances between a batch of rows and other rows.</summary>
internal interface IDistanceSums
{
    /// <summary>The sums for these rows. The batch size is a multiple of <see cref="DistanceSums.Width"/>.</summary>
    static IDistanceSums For(MetricView rows, int batchSize) =>
        rows.IsSparse ? new SparseDistanceSums(rows) : new DistanceSums(rows, batchSize);

    /// <summary>Replaces the batch.</summary>
    void Load(ReadOnlySpan<int> batch);

    /// <summary>Measures every pair of a row in the batch and a target.</summary>
    /// <param name="targets">The other rows.</param>
    /// <param name="fromBatch">Set, for each row of the batch, to its sum of weight x distance to the targets.</param>
    /// <param name="fromTargets">Increased, for each target, by its sum to the batch; or empty.</param>
    void Measure(ReadOnlySpan<int> targets, Span<double> fromBatch, Span<double> fromTargets);
}
