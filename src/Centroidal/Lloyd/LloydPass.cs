namespace Centroidal;

/// <summary>
/// The seam between <see cref="LloydDriver"/> and wherever the rows are: memory, a file, a device or other machines.
/// </summary>
/// <remarks>
/// Centres have the rows' precision. The driver reuses their memory, so a pass copies any that it keeps.
/// </remarks>
internal abstract class LloydPass(Metric metric)
{
    public Metric Metric { get; } = metric;

    /// <summary>Each cluster's sum and weight under the latest labels.</summary>
    public abstract ClusterSums Sums { get; }

    /// <summary>The latest labels, where they are held in memory; otherwise empty.</summary>
    public virtual ReadOnlySpan<int> Labels => [];

    /// <summary>
    /// Labels every row and brings <see cref="Sums"/> up to date. The number of centres may differ between calls.
    /// </summary>
    /// <returns>How many rows with weight changed label. A pass that keeps no labels returns any number above
    /// 0.</returns>
    public abstract long Assign(Points centres);

    /// <summary>The weighted sum of each row's cost to its centre, among the centres last assigned.</summary>
    public abstract double Cost(Points centres);

    /// <summary>
    /// Up to <paramref name="count"/> rows with weight that lie farthest from their centres, among the centres last
    /// assigned: farthest first, the earlier row first among equals, and none that lies on its centre.
    /// </summary>
    public abstract IReadOnlyList<FarRow> Farthest(Points centres, int count);

    /// <summary>Whether <see cref="Centre"/> is the mean, from which a row can be taken out again.</summary>
    public virtual bool CentresAreMeans => true;

    /// <summary>Where the centre of a cluster with rows belongs. Called for different clusters at once.</summary>
    public virtual void Centre(int cluster, Span<double> centre) => Sums.Mean(cluster, centre);
}

/// <summary>A row that could start a cluster; its values are as the metric sees them.</summary>
internal sealed record FarRow(double[] Values, double Weight, int Cluster, double Cost);
