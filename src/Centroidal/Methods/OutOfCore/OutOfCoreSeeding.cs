namespace Centroidal;

/// <summary>
/// Starting centres for rows that are not in memory: what a fit in memory would make of a sample of them. By default
/// that is a whole refined fit. Without refinement it is only the seeding.
/// </summary>
internal sealed class OutOfCoreSeeding(
    OutOfCorePass pass, ColumnStatistics shape, KMeansOptions options, FitContext context)
{
    /// <summary>A sample gains little beyond this many rows, or this many for each cluster if that is more.</summary>
    private const int AmpleRows = 1 << 17, AmpleRowsPerCluster = 256;

    private const int FewestRows = 1024, FewestRowsPerCluster = 4;

    private readonly int k = options.ClusterCount;
    private readonly long budget =
        options.SampleBudget ?? Math.Min(64 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 16);

    /// <summary>About how many rows the sample has. It may be all of them.</summary>
    public long SampleSize
    {
        get
        {
            var rowBytes = (shape.Dimensions * (shape.IsSingle ? 4L : 8)) + sizeof(double);
            var affordable = Math.Max(budget / rowBytes, FewestRows);
            var wanted = Math.Min(affordable, Math.Max(AmpleRows, (long)AmpleRowsPerCluster * k));
            return Math.Min(Math.Min(shape.Rows, 1 << 30), Math.Max(wanted, (long)FewestRowsPerCluster * k));
        }
    }

    public bool IsSampled => options.InitialCentroids is null && SampleSize < shape.Rows;

    /// <summary>
    /// Whether the start is so near an optimum that <see cref="LloydDriver.GainLimit"/> should apply.
    /// </summary>
    public bool IsNearOptimum => options.Level != Refinement.None && (IsSampled
        || (options.Initialization == Initialization.Auto && GrowingSearch.Suits(shape.Rows, shape.Dimensions, k)));

    /// <summary>
    /// The start of one restart. The first has the fit's own seed, so that it agrees with a fit in memory.
    /// </summary>
    public Points Choose(SeededRandom random, int restart, FitContext part)
    {
        var seed = restart == 0 ? options.Seed : (int)new SeededRandom(options.Seed + ((long)restart << 32)).NextBits();
        var sample = Draw(seed);
        if (DistinctRows.CountUpTo(sample, k) < k)
            return Complete(sample);
        if (options.Level == Refinement.None)
            return Seeding.Choose(sample, k, options.Initialization, random, part, options.Oversampling);
        var inMemory = options with
        {
            Seed = seed,
            Restarts = 1,
            MaxIterations = new KMeansOptions(k).MaxIterations,
            EmptyClusters = EmptyClusters.Relocate,
            MemoryBudget = sample.Points.ByteCount / 2,
            SampleBudget = null,
            Observer = null,
        };
        return KMeansFit.Run(sample.Points, inMemory, part).Centroids;
    }

    /// <exception cref="ClusteringException">The rows cannot fill the clusters.</exception>
    public void RequireEnoughRows()
    {
        if (Draw(0) is var sample && DistinctRows.CountUpTo(sample, k) < k)
            Complete(sample);
    }

    private MetricView Draw(int seed)
    {
        for (var random = new SeededRandom(~(long)seed); ;)
        {
            var sample = new SampleBuilder((int)SampleSize);
            pass.Sample(ImportanceSampler.Of(shape, SampleSize, random.NextBits()), sample);
            if (sample.Rows is { } rows)
                return MetricView.Of(rows, pass.Metric, context);
        }
    }

    /// <summary>
    /// For a sample with too few distinct rows: those, and then the rows farthest from them, until k.
    /// </summary>
    private Points Complete(MetricView sample)
    {
        for (var (chosen, before) = (Distinct(sample), 0); chosen.Count < k;)
        {
            if (chosen.Count == before)
                throw DistinctRows.TooFew(chosen.Count, k, pass.Metric, isAll: chosen.Count == shape.Rows,
                    isWeighted: shape.Weight != shape.Rows);
            pass.Assign(chosen);
            var far = pass.Farthest(chosen, k + FarGroups.Rows);
            var all = Points.Allocate((before = chosen.Count) + far.Count, shape.Dimensions, shape.IsSingle);
            chosen.CopyTo(all);
            for (var i = 0; i < far.Count; i++)
                all.WriteRow(before + i, far[i].Values);
            sample = MetricView.Of(all, pass.Metric, context);
            chosen = Distinct(sample);
        }
        return Distinct(sample).Slice(0, k);
    }

    private Points Distinct(MetricView rows) => rows.TakeCentres(DistinctRows.Merge(rows, context).Rows);
}
