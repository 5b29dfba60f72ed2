namespace Centroidal;

/// <summary>
/// The silhouette that rows without any clusters would get. Even uniform noise has a best k and an elbow, and its score
/// depends on its shape: about 0.6 along a line, 0.4 in a square and near 0 in many dimensions. So, like the gap
/// statistic (Tibshirani, Walther and Hastie 2001), this clusters uniform rows in a box along the data's principal
/// axes. Each side is sqrt(12 x variance), which gives the box the data's variance.
/// </summary>
internal static class UniformBaseline
{
    private const int MaxRows = 1000, MaxAxes = 32, SpareAxes = 64, Draws = 8, Restarts = 3;

    // The data's score is the best of many k, so it must stand well clear of the draws' scatter.
    private const double Deviations = 4, MinMargin = 0.04;

    /// <summary>
    /// The mean silhouette of such rows in k clusters, and the score that real clusters should exceed.
    /// </summary>
    public static (double Typical, double Limit) Silhouette(MetricView rows, int k, int seed, FitContext context)
    {
        var random = new SeededRandom(seed);
        var sample = Sample(rows, Math.Max(MaxRows, 4 * k), random);
        var pca = PcaFit.Run(
            sample, new PcaOptions(Math.Min(MaxAxes, Math.Min(sample.Count, sample.Dimensions))), context);
        var sides = Sides(pca);
        // Under cosine the box is moved as far from the origin as the data's mean, along one extra axis.
        var height = rows.Metric.Kind == MetricKind.Cosine ? Length(pca.Mean.AsSpan()) : 0;

        var scores = new double[Draws];
        var key = random.NextBits();
        context.For(Draws, (draw, _) =>
        {
            var box = Box(sample.Count, sides, height, new SeededRandom((long)key + draw))
                .Reweighted(sample.RowWeights);
            var options =
                new KMeansOptions(k) { Metric = rows.Metric, Restarts = Restarts, Refinement = Refinement.None };
            var grouping = new Grouping(options.Fit(box, context.Serial()).LabelArray, box.Count, NoiseRule.AsCluster);
            var view = MetricView.Of(box, rows.Metric, context.Serial());
            scores[draw] =
                Centroidal.Silhouette.Of(view, grouping, new SilhouetteOptions(), context.Serial())?.Mean ?? 0;
        });
        var typical = Total.Of(scores) / Draws;
        foreach (ref var score in scores.AsSpan())
            score -= typical;
        var deviation = Math.Sqrt(VectorMath.Dot(scores, scores) / (Draws - 1));
        // Very few rows scatter widely, but halfway to a perfect score is clear in any case.
        return (typical, typical + Math.Min(Math.Max(MinMargin, Deviations * deviation), (1 - typical) / 2));
    }

    private static double Length(ReadOnlySpan<double> row) => Math.Sqrt(VectorMath.Dot(row, row));

    /// <summary>Rows with weight, as the metric sees them.</summary>
    private static Points Sample(MetricView rows, int size, SeededRandom random)
    {
        var candidates = RowBuffer.RowsWithWeight(rows.Points);
        random.Shuffle(candidates);
        var drawn = candidates[..Math.Min(size, candidates.Length)];
        return rows.TakeCentres(drawn).Reweighted(
            rows.Points.RowWeights is null ? null : Array.ConvertAll(drawn, rows.Points.Weight));
    }

    /// <summary>
    /// The box's sides, on the scale of the data. The variance beyond the leading axes is shared among a few more.
    /// </summary>
    private static double[] Sides(Pca pca)
    {
        var kept = Total.Of(pca.Variances);
        if (kept == 0)
            return [1];
        var spare = Math.Min(SpareAxes, pca.InputDimensions - pca.OutputDimensions);
        var rest = Math.Max(0, (kept / pca.Share) - kept) / Math.Max(spare, 1);
        var sides = new double[pca.OutputDimensions + spare];
        for (var axis = 0; axis < sides.Length; axis++)
            sides[axis] = Math.Sqrt(12 * (axis < pca.OutputDimensions ? pca.Variances[axis] : rest));
        return sides;
    }

    private static Points Box(int count, double[] sides, double height, SeededRandom random)
    {
        var box = Points.Allocate(count, sides.Length + 1, single: false);
        for (var row = 0; row < count; row++)
        {
            var values = box.Doubles(row);
            for (var axis = 0; axis < sides.Length; axis++)
                values[axis] = sides[axis] * (random.NextDouble() - 0.5);
            values[^1] = height;
        }
        return box;
    }
}
