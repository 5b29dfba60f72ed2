namespace Centroidal;

/// <summary>Starting centres, from checked rows that hold at least k distinct ones with weight.</summary>
internal static class Seeding
{
    public const double DefaultOversampling = 2;

    public static Points Choose(
        Space rows, int k, Initialization method, SeededRandom random, Work work,
        double oversampling = DefaultOversampling) =>
        method switch
        {
            Initialization.Random => rows.TakeCentres(RandomRows(rows, k, random, work)),
            Initialization.Parallel => ParallelSeeding.Choose(rows, k, oversampling, random, work),
            _ => rows.TakeCentres(GreedySeeding.Choose(rows, k, random, work)),
        };

    /// <summary>Draws by weight until k distinct rows have come up.</summary>
    private static int[] RandomRows(Space rows, int k, SeededRandom random, Work work)
    {
        var chosen = new List<int>(k);
        var distinct = new DistinctRows(rows);
        var draw = new WeightedDraw(rows.Points, null, work);
        for (var misses = 0; chosen.Count < k;)
        {
            var row = draw.Next(random);
            if (distinct.Add(row))
            {
                chosen.Add(row);
            }
            else if (++misses > 64 + k)
            {
                // Rows already chosen hold most of the weight, so stop drawing them.
                work.Cancellation.ThrowIfCancellationRequested();
                var taken = new HashSet<int>(chosen, distinct);
                var open = Array.ConvertAll(Numbering.Identity(rows.Count), other => taken.Contains(other) ? 0.0 : 1);
                (draw, misses) = (new WeightedDraw(rows.Points, open, work), 0);
            }
        }
        return [.. chosen];
    }
}
