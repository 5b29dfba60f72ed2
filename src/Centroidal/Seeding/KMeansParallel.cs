namespace Centroidal;

/// <summary>
/// k-means|| (Bahmani and others, 2012). Each of a few rounds draws many candidate rows, by weight times cost to the
/// nearest candidate so far. The candidates, weighted by the rows nearest to each, are then clustered into k centres.
/// </summary>
internal static class KMeansParallel
{
    /// <summary>A fixed number, since the paper's logarithm of the cost would depend on the data's unit.</summary>
    private const int Rounds = 5;

    private const int ReductionPasses = 30;

    public static Points Choose(MetricView rows, int k, double oversampling, SeededRandom random, FitContext context)
    {
        var chosen = new List<int>();
        var distinct = new DistinctRows(rows);
        var costs = new double[rows.Count];
        var nearest = new int[rows.Count];
        Array.Fill(costs, double.PositiveInfinity);
        Admit([new WeightedDraw(rows.Points, null, context).Next(random)]);

        // Rounds go on past the usual number until there are enough candidates.
        for (var round = 1; round <= Rounds || chosen.Count < k; round++)
        {
            var draw = new WeightedDraw(rows.Points, costs, context);
            if (!(draw.Total > 0))
                break;
            var count = round <= Rounds ? (int)Math.Min(Math.Ceiling(oversampling * k), rows.Count) : k;
            Admit([.. Enumerable.Range(0, count).Select(_ => draw.Next(random))]);
            context.Report("seeding", Math.Min(round, Rounds), Rounds);
        }

        var weights = new double[chosen.Count];
        for (var row = 0; row < rows.Count; row++)
            weights[nearest[row]] += rows.Points.Weight(row);
        return Reduce(rows.Beside(rows.TakeCentres([.. chosen]).Reweighted(weights)), k, random, context);

        void Admit(int[] drawn)
        {
            var fresh = Array.FindAll(drawn, distinct.Add);
            foreach (var row in drawn)
                costs[row] = 0;
            if (fresh.Length == 0)
                return;
            var centres = rows.Beside(rows.Points.Take(fresh));
            var labels = new NearestCentroids(centres).Label(rows, context);
            var offered = NearestCentroids.Costs(rows, centres, labels, context);
            for (var row = 0; row < rows.Count; row++)
            {
                if (offered[row] <= costs[row])
                    (costs[row], nearest[row]) = (offered[row], chosen.Count + labels[row]);
            }
            chosen.AddRange(fresh);
        }
    }

    /// <summary>Clusters candidates, each weighted by the rows that it attracts, into k centres.</summary>
    private static Points Reduce(MetricView candidates, int k, SeededRandom random, FitContext context)
    {
        context = context.Quiet();
        var start = candidates.TakeCentres(KMeansPlusPlus.Choose(candidates, k, random, context));
        var driver =
            new LloydDriver(MemoryPass.Nearest(candidates, context), context) { MaxIterations = ReductionPasses };
        return driver.Run(start).Centres;
    }
}
