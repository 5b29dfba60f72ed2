namespace Centroidal;

/// <summary>
/// The start of a balanced fit, in two levels. A sample is clustered into about sqrt(k) regions. Each region gets a
/// share of the k centres by its weight, and its rows are clustered on their own.
/// </summary>
internal sealed class Regions(MetricView rows, BalancedOptions options, SeededRandom random, FitContext context)
{
    /// <summary>The rows per region in the sample that the regions are fitted to.</summary>
    private const int SampledRows = 64;

    private readonly int k = options.ClusterCount, count = (int)Math.Round(Math.Sqrt(options.ClusterCount));

    public Points FitCentres()
    {
        var sample = new EpochSampler(rows, random).Sample(Math.Max(4096, SampledRows * count), count, context);
        var coarse = Fit(sample, count, random, context.Quiet());
        var labels = new NearestCentroids(rows.Beside(coarse)).Label(rows, context);
        var (weights, seeds) = (new double[count], new SeededRandom[count]);
        for (var row = 0; row < labels.Length; row++)
        {
            weights[labels[row]] += rows.Points.Weight(row);
            labels[row] = rows.Points.Weight(row) > 0 ? labels[row] : -1;
        }
        for (var region = 0; region < count; region++)
            seeds[region] = random.Fork();
        var members = new Membership(labels, count);
        var firsts = Allot(weights, members);

        var centres = Points.Allocate(k, rows.Dimensions, rows.Points.IsSingle);
        var (buffers, done) = (new RowBuffer?[context.Threads], 0);
        context.For(count, (region, worker) =>
        {
            if (firsts[region + 1] == firsts[region])
                return;
            var own = (buffers[worker] ??= new RowBuffer(rows)).Take(members[region].ToArray(), context.Serial());
            var fine = Fit(own, firsts[region + 1] - firsts[region], seeds[region], context.Serial());
            for (var i = 0; i < fine.Count; i++)
                centres.WriteRow(firsts[region] + i, fine.GetRow(i));
            var finished = Interlocked.Increment(ref done);
            if (worker == 0)
                context.Report("region", finished, count);
        });
        return centres;
    }

    private Points Fit(MetricView part, int clusters, SeededRandom draws, FitContext own) => BalancingPass.Run(
        MemoryPass.Nearest(part, own, memoryBudget: 0),
        Seeding.Choose(part, clusters, options.Initialization, draws, own),
        options.MaxIterations, options.Tolerance * ColumnStatistics.Of(part, own).MeanVariance, draws, own).Centres;

    /// <summary>
    /// Shares out k centres by weight, with at least one for a region that has rows and no more than it has distinct
    /// rows. Returns where each region's centres begin, and then k.
    /// </summary>
    private int[] Allot(double[] weights, Membership members)
    {
        var (shares, read, distinct, claims) =
            (new int[count + 1], new int[count], new DistinctRows(rows), new MinHeap());
        for (var region = 0; region < count; region++)
            Claim(region, double.NegativeInfinity);
        for (var centre = 0; centre < k; centre++)
        {
            var region = claims.CheapestRow;
            claims.RemoveCheapest();
            Claim(region, -weights[region] / (++shares[region + 1] + 0.5));
        }
        for (var region = 0; region < count; region++)
            shares[region + 1] += shares[region];
        return shares;

        // A region may claim another centre if it has another row unlike those seen.
        void Claim(int region, double rank)
        {
            while (read[region] < members[region].Length)
            {
                if (!distinct.Add(members[region][read[region]++]))
                    continue;
                claims.Add(rank, region);
                return;
            }
        }
    }
}
