namespace Centroidal;

/// <summary>
/// Fits the method for one k after another. On large data, if the method allows, the fits are made to one sample and
/// share their silhouettes' distances, and default k-means grows each k's clusters from those of the k before.
/// </summary>
internal sealed class TrialFits
{
    private const int MinSample = 10_000, SampleRowsPerCluster = 40;

    /// <summary>From about this many values, separate fits and silhouettes take over a second.</summary>
    private const long LargeValues = 1_000_000;

    private readonly ClusteringOptions method;
    private readonly FitContext context;
    private readonly SearchRows? growable;
    private readonly MetricView? sharedRows;
    private ClusteringResult? previous;

    public TrialFits(Points all, ClusteringOptions method, ChooseKOptions options, FitContext context)
    {
        (Points, this.method, this.context) = (all, method, context);
        var size = Math.Max(
            Math.Max(options.SampleSize ?? int.MaxValue, MinSample),
            (long)SampleRowsPerCluster * (options.MaxClusters ?? options.MinClusters));
        if (!method.SuitsSamples || method.Metric.IsPairwise || (all.Count <= size && all.ValueCount < LargeValues))
            return;
        var view = TrialLog.ViewOf(all, method.Metric, context);
        var statistics = ColumnStatistics.ForDistances(view, context);
        if (all.Count > size)
        {
            var sampler = ImportanceSampler.Of(statistics, size, new SeededRandom(options.Seed).NextBits());
            var weighed = sampler.Weigh(view, 0, context);
            Drawn = RowBuffer.RowsWithWeight(weighed);
            Points = all.Reweighted(weighed.RowWeights).Take(Drawn);
            view = TrialLog.ViewOf(Points, method.Metric, context);
        }
        // A silhouette reads a weight above 1 as copies of the row, at distance 0. A sampled row's weight stands for
        // other rows instead, so the greatest is scaled to 1.
        var most = Drawn?.Length > 0 ? Points.RowWeights!.Max() : 1;
        // Shared silhouettes measure all the fitted rows, so they are not used if a smaller sample was asked for.
        if (!(options.SampleSize < Math.Min(all.Count, size)))
            sharedRows = Drawn is null ? view : view.Reweighted(Array.ConvertAll(Points.RowWeights!, w => w / most));
        if (method is KMeansOptions { Initialization: Initialization.Auto, Restarts: 1, Level: Refinement.Standard }
            && method.Metric.Kind is MetricKind.Euclidean or MetricKind.Cosine
            && !view.IsSparse && Points.ValueCount >= LargeValues)
        {
            growable = GrowingSearch.RowsFor(view, statistics, context);
        }
    }

    /// <summary>The rows that are fitted: all, or the sample with the weights that make it stand for all.</summary>
    public Points Points { get; }

    /// <summary>The sample's rows among all, or null if there is no sample.</summary>
    public int[]? Drawn { get; }

    /// <summary>Whether it pays to score many fits at once.</summary>
    public bool SharesDistances => sharedRows is not null;

    /// <summary>Whether each fit starts from the clusters of the one before.</summary>
    public bool Grows => growable is not null;

    public ClusteringResult Fit(int k)
    {
        var options = method.WithClusterCount(k)!;
        if (k > 1 && k <= growable?.Count && options is KMeansOptions plain
            && new GrowingSearch(growable, k, new SeededRandom(plain.Seed), context).Run(previous?.LabelArray)
                is { } start)
        {
            options = plain with { InitialCentroids = start, Refinement = Refinement.None };
        }
        return previous = options.Fit(Points, context);
    }

    /// <summary>The fits' mean silhouettes, or null for those that are left to be measured one by one.</summary>
    public double?[] Silhouettes(IReadOnlyList<ClusteringResult> fits) => sharedRows is null
        ? new double?[fits.Count]
        : SharedSilhouettes.Of(sharedRows, [.. fits.Select(fit => fit.LabelArray)], context);
}
