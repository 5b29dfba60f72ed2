namespace Centroidal;

/// <summary>k-means for very large k, as a vector index needs: fast, and with clusters of similar size.</summary>
/// <remarks>
/// The rows are cut into about the square root of k regions, each region gets centres in proportion to its weight and
/// is fitted alone, and then all centres move together for a few passes. Throughout, the centres of clusters under a
/// quarter of the mean size are sent to halve the largest. Balance is encouraged, not guaranteed; for that, use
/// <see cref="SizeConstrainedKMeans"/>. Every row is labelled with its exact nearest centre. The metric is Euclidean,
/// cosine or dot; under dot a row's share of a cluster's size is its length.
/// </remarks>
public static class BalancedKMeans
{
    /// <summary>Clusters the rows. The result's passes are those in which all centres moved together.</summary>
    /// <exception cref="ClusteringException">The rows or the options cannot be used.</exception>
    public static KMeansResult Fit(
        Points points, BalancedOptions options, IProgress<FitProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Run(points, options, new Work(options.Threads, progress, cancellationToken));
    }

    internal static KMeansResult Run(Points points, BalancedOptions options, Work work)
    {
        VariantFit.RequireMeans(options.Metric, "Balanced k-means");
        Require.AtLeast(options.FinalPasses, 0, "The number of final passes");
        var fit = new VariantFit(points, options, work);
        var (run, pass) = fit.Best(
            random => options.SuppliedCentres(points.IsSingle) is { } supplied
                ? Balance(fit.Rows, supplied, options.MaxIterations, fit.ShiftLimit, random, work)
                : Balance(fit.Rows, TwoLevels(fit, options, random), options.FinalPasses, fit.ShiftLimit, random, work),
            (next, best) => VariantFit.IsLower(next.Pass.Cost(next.Run.Centres), best.Pass.Cost(best.Run.Centres)));
        var centres = options.InitialCentroids is null ? pass.NumberBySize(run.Centres, points.RowWeights) : run.Centres;
        var model = new KMeansModel(centres, options.Metric, fit.Names());
        // It is meant to stop before it converges, so that is no cause for a warning.
        var warnings = fit.Warnings(model, pass.LabelArray, StopReason.Stable);
        return KMeansResult.Create(model, fit.Measure(centres, pass.LabelArray), run.Iterations, run.Reason, warnings);
    }

    /// <summary>Lloyd's iteration, balancing in all but the last passes, and going on while any cluster is empty.</summary>
    private static (LloydRun Run, MemoryPass Pass) Balance(
        Space rows, Points start, int passes, double shiftLimit, SeededRandom random, Work work)
    {
        const int MaxExtraPasses = 20;
        var inner = MemoryPass.Nearest(rows, work);
        var pass = new BalancingPass(inner, passes - 1 - (passes / 4), random);
        var run = new LloydDriver(pass, work) { MaxIterations = passes, ShiftLimit = shiftLimit }.Run(start);
        for (var extra = 0; extra < MaxExtraPasses && HasEmpty(pass.Sums); extra++)
            run = new LloydDriver(inner, work) { MaxIterations = run.Iterations + 1 }.Resume(run);
        return (run, inner);
    }

    private static bool HasEmpty(ClusterSums sums)
    {
        for (var cluster = 0; cluster < sums.Count; cluster++)
        {
            if (sums.Rows(cluster) == 0)
                return true;
        }
        return false;
    }

    private static Points TwoLevels(VariantFit fit, BalancedOptions options, SeededRandom random)
    {
        var (rows, work, k) = (fit.Rows, fit.Work, options.ClusterCount);
        var count = (int)Math.Round(Math.Sqrt(k));
        var (_, coarse) = FitPart(rows, count, random, work.Quiet());
        var membership = new Membership(coarse.Labels, count);
        var regions = new int[count][];
        var (weights, limits, seeds) = (new double[count], new int[count], new SeededRandom[count]);
        for (var region = 0; region < count; region++)
        {
            regions[region] = Array.FindAll(membership[region].ToArray(), row => rows.Points.Weight(row) > 0);
            (weights[region], seeds[region]) = (coarse.Sums.Weight(region), random.Fork());
        }
        work.For(count, (region, _) => limits[region] = CountDistinct(rows, regions[region], k));
        var firsts = Allot(weights, limits, k);

        var centres = Points.Allocate(k, rows.Dimensions, rows.Points.IsSingle);
        var (buffers, done) = (new RowBuffer?[work.Threads], 0);
        work.For(count, (region, worker) =>
        {
            if (firsts[region + 1] == firsts[region])
                return;
            var own = (buffers[worker] ??= new RowBuffer(rows)).Take(regions[region], work.Serial());
            var fine = FitPart(own, firsts[region + 1] - firsts[region], seeds[region], work.Serial()).Run.Centres;
            for (var i = 0; i < fine.Count; i++)
                centres.WriteRow(firsts[region] + i, fine.GetRow(i));
            var finished = Interlocked.Increment(ref done);
            if (worker == 0)
                work.Report("region", finished, count);
        });
        return centres;

        (LloydRun Run, MemoryPass Pass) FitPart(Space part, int clusters, SeededRandom draws, Work own) => Balance(
            part, Seeding.Choose(part, clusters, options.Initialization, draws, own), options.MaxIterations,
            options.Tolerance * ColumnStatistics.Of(part, own).MeanVariance, draws, own);
    }

    private static int CountDistinct(Space rows, int[] members, int enough)
    {
        var distinct = new DistinctRows(rows);
        for (var i = 0; i < members.Length && distinct.Count < enough; i++)
            distinct.Add(members[i]);
        return distinct.Count;
    }

    /// <summary>
    /// Shares out k centres by weight, with at least one for a region that has rows and no more than its limit.
    /// Returns where each region's centres begin, and then k.
    /// </summary>
    private static int[] Allot(double[] weights, int[] limits, int k)
    {
        var (shares, claims) = (new int[weights.Length + 1], new Shortlist());
        for (var region = 0; region < weights.Length; region++)
        {
            if (limits[region] > 0)
                claims.Add(double.NegativeInfinity, region);
        }
        for (var centre = 0; centre < k; centre++)
        {
            var region = claims.CheapestRow;
            claims.RemoveCheapest();
            if (++shares[region + 1] < limits[region])
                claims.Add(-weights[region] / (shares[region + 1] + 0.5), region);
        }
        for (var region = 0; region < weights.Length; region++)
            shares[region + 1] += shares[region];
        return shares;
    }
}
