namespace Centroidal;

/// <summary>
/// A pass whose rows are not at hand, but in a file, on a device or on other machines. It adds what
/// <see cref="OutOfCoreFit"/> must know about them. Every answer can be worked out piece by piece and merged.
/// </summary>
internal abstract class OutOfCorePass(Metric metric) : LloydPass(metric)
{
    /// <summary>Checks every value, and summarises the rows as the metric sees them. It is called first.</summary>
    public abstract ColumnStatistics Summarise();

    /// <summary>Adds the rows that the sampler chooses, in order.</summary>
    public abstract void Sample(ImportanceSampler sampler, SampleBuilder sample);

    /// <summary>The <see cref="Numbering.FirstRows"/> under the centres last assigned.</summary>
    public abstract long[] FirstRows(Points centres);

    /// <summary>The rows in each cluster under the latest labels, those of weight 0 included.</summary>
    public abstract long[] Sizes();

    /// <summary>Each cluster's weight under the latest labels.</summary>
    public double[] Weights() => Array.ConvertAll(Numbering.Identity(Sums.Count), Sums.Weight);

    /// <summary>Merges the first rows of several batches or shards.</summary>
    protected static long[] Earliest(long[] some, long[] others) => [.. some.Zip(others, Math.Min)];
}
