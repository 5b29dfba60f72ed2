namespace Centroidal.Plots;

/// <summary>
/// How each cluster's mean differs from that of all rows, column by column, in standard deviations of all rows.
/// </summary>
internal sealed class ClusterProfiles
{
    /// <summary>A difference of fewer standard deviations than this distinguishes nothing.</summary>
    public const double Notable = 0.3;

    private readonly ColumnStatistics all;
    private readonly ClusteringResult result;

    public ClusterProfiles(Points points, int[] columns, ClusteringResult result, FitContext context)
    {
        (Columns, this.result) = (columns, result);
        all = ColumnStatistics.Of(MetricView.AsStored(points, Metric.Euclidean, context), context);
        Means = ClusterMeans.Of(points, result.Labels.AsSpan(), result.ClusterCount, context);
    }

    public Points Means { get; }

    /// <summary>The numeric columns that mean something to a reader. No others are ever named.</summary>
    public int[] Columns { get; }

    public double Mean(int column) => all.Mean[column];

    /// <summary>How many standard deviations a value lies above the column's mean; 0 in a constant column.</summary>
    public double Gap(double value, int column) =>
        Deviation(column) > 0 ? (value - Mean(column)) / Deviation(column) : 0;

    public double Gap(int cluster, int column) => result.Sizes[cluster] == 0 ? 0 : Gap(Means[cluster, column], column);

    /// <summary>The columns in which the cluster differs notably, most first.</summary>
    public int[] Traits(int cluster, int most) => [.. Columns
        .Where(column => Math.Abs(Gap(cluster, column)) >= Notable)
        .OrderByDescending(column => Math.Abs(Gap(cluster, column))).Take(most)];

    /// <summary>How a cluster differs in one of its <see cref="Traits"/>, such as "very high".</summary>
    public string Degree(int cluster, int column) =>
        Math.Abs(Gap(cluster, column)) switch { >= 1.5 => "very ", >= 0.7 => "", _ => "fairly " } +
        (Gap(cluster, column) > 0 ? "high" : "low");

    /// <summary>The columns with most of their variance between the clusters, in the data's order.</summary>
    public int[] Telling(int most) => [.. Columns
        .OrderByDescending(column =>
            result.Sizes.Select((size, cluster) => size * Math.Pow(Gap(cluster, column), 2)).Sum()).Take(most).Order()];

    /// <summary>A value with enough digits to tell it from others in its column.</summary>
    public string Format(double value, int column) => Deviation(column) > 0
        ? Numerals.Number(value, Math.Min(Deviation(column), Math.Max(Math.Abs(value), Deviation(column) / 100)) / 100)
        : Numerals.Number(value, Math.Abs(value) / 1e6);

    private double Deviation(int column) =>
        all.Maximum[column] > all.Minimum[column] ? Math.Sqrt(all.Variance[column]) : 0;
}
