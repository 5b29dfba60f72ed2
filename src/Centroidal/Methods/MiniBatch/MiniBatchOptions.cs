namespace Centroidal;

/// <summary>
/// The settings of <see cref="MiniBatchKMeans"/>. A pass is as many batches as cover the rows, and the limit on passes
/// is 100 by default here. The initialization and restarts choose the start, on a sample.
/// </summary>
public sealed record MiniBatchOptions : CentroidOptions
{
    internal const int DefaultBatchSize = 1024;

    /// <summary>The default settings for k clusters.</summary>
    public MiniBatchOptions(int ClusterCount) : base(ClusterCount) => MaxIterations = 100;

    /// <summary>
    /// The rows in each batch. The default, 1024, is raised to 4 k in a large fit of more than 256 clusters, and
    /// for sparse rows to an eighth of them, since each batch also takes time for all the values of sparse centres.
    /// </summary>
    public int BatchSize { get; init; } = DefaultBatchSize;

    /// <summary>
    /// The fit ends after this many batches in a row without a new low in their smoothed inertia, once it has seen
    /// 2000 rows a cluster or a whole pass. The default is 10; with 0 only the other limits end it.
    /// </summary>
    public int Patience { get; init; } = 10;

    /// <summary>
    /// Every 10 k rows, a centre that has won no more than this share of the weight of the heaviest moves to a row of
    /// the batch. The default, 0, moves only centres that never won a row, and so keeps small clusters.
    /// </summary>
    public double ReassignmentRatio { get; init; }

    internal override ClusteringResult Fit(Points points, FitContext context) =>
        MiniBatchKMeans.Run(points, this, context);
}
