namespace Centroidal;

/// <summary>
/// k-means|| (Bahmani and others, 2012): a few rounds that each draw many rows, then a reduction to k.
/// </summary>
internal static class ParallelSeeding
{
    /// <summary>A fixed number, since the paper's logarithm of the cost would depend on the data's unit.</summary>
    public const int Rounds = 5;

    private const int ReductionPasses = 30;

    public static Points Choose(Space rows, int k, double oversampling, SeededRandom random, Work work)
    {
        var chosen = new List<int>();
        var distinct = new DistinctRows(rows);
        var costs = new double[rows.Count];
        var nearest = new int[rows.Count];
        Array.Fill(costs, double.PositiveInfinity);
        Admit([new WeightedDraw(rows.Points, null, work).Next(random)]);

        // Rounds go on past the usual number until there are enough candidates.
        for (var round = 1; round <= Rounds || chosen.Count < k; round++)
        {
            var draw = new WeightedDraw(rows.Points, costs, work);
            if (!(draw.Total > 0))
                break;
            var count = round <= Rounds ? (int)Math.Min(Math.Ceiling(oversampling * k), rows.Count) : k;
            Admit([.. Enumerable.Range(0, count).Select(_ => draw.Next(random))]);
            work.Report("seeding", Math.Min(round, Rounds), Rounds);
        }

        var weights = new double[chosen.Count];
        for (var row = 0; row < rows.Count; row++)
            weights[nearest[row]] += rows.Points.Weight(row);
        return Reduce(rows.Beside(rows.TakeCentres([.. chosen]).Reweighted(weights)), k, random, work);

        void Admit(int[] drawn)
        {
            var fresh = Array.FindAll(drawn, distinct.Add);
            foreach (var row in drawn)
                costs[row] = 0;
            if (fresh.Length == 0)
                return;
            var centres = rows.Beside(rows.Points.Take(fresh));
            var labels = new NearestCentres(centres).Label(rows, work);
            var offered = NearestCentres.Costs(rows, centres, labels, work);
            for (var row = 0; row < rows.Count; row++)
            {
                if (offered[row] <= costs[row])
                    (costs[row], nearest[row]) = (offered[row], chosen.Count + labels[row]);
            }
            chosen.AddRange(fresh);
        }
    }

    /// <summary>Clusters candidates, each weighted by the rows that it attracts, into k centres.</summary>
    public static Points Reduce(Space candidates, int k, SeededRandom random, Work work)
    {
        work = work.Quiet();
        var start = candidates.TakeCentres(GreedySeeding.Choose(candidates, k, random, work));
        var driver = new LloydDriver(MemoryPass.Nearest(candidates, work), work) { MaxIterations = ReductionPasses };
        return driver.Run(start).Centres;
    }
}
