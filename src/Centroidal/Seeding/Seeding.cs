namespace Centroidal;

/// <summary>Starting centres, from checked rows that hold at least k distinct ones with weight.</summary>
internal static class Seeding
{
    public const double DefaultOversampling = 2;

    public static Points Choose(
        MetricView rows, int k, Initialization method, SeededRandom random, FitContext context,
        double oversampling = DefaultOversampling) =>
        method switch
        {
            Initialization.Random => rows.TakeCentres(RandomRows(rows, k, random, context)),
            Initialization.Parallel => KMeansParallel.Choose(rows, k, oversampling, random, context),
            _ => rows.TakeCentres(KMeansPlusPlus.Choose(rows, k, random, context)),
        };

    /// <summary>Draws by weight until k distinct rows have come up.</summary>
    public static int[] RandomRows(MetricView rows, int k, SeededRandom random, FitContext context)
    {
        var chosen = new List<int>(k);
        var distinct = new DistinctRows(rows);
        var draw = new WeightedDraw(rows.Points, null, context);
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
                context.Cancellation.ThrowIfCancellationRequested();
                var taken = new HashSet<int>(chosen, distinct);
                var open = Array.ConvertAll(Numbering.Identity(rows.Count), other => taken.Contains(other) ? 0.0 : 1);
                (draw, misses) = (new WeightedDraw(rows.Points, open, context), 0);
            }
        }
        return [.. chosen];
    }
}
