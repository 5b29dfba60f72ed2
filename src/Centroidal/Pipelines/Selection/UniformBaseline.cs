namespace Centroidal;

/// <summary>
/// The scores that rows without any clusters would get. Even uniform noise has a best k and an elbow, and its
/// silhouette depends on its shape: about 0.6 along a line, 0.4 in a square and near 0 in many dimensions. So, like the
/// gap statistic (Tibshirani, Walther and Hastie 2001), this clusters uniform rows in a box along the data's principal
/// axes. Each side is sqrt(12 x variance), which gives the box the data's variance.
/// </summary>
internal sealed class UniformBaseline
{
    private const int MaxRows = 1000, MaxAxes = 32, SpareAxes = 64, Draws = 8, Restarts = 3;

    // The data's score is the best of many k, so it must stand well clear of the draws' scatter.
    private const double Deviations = 4, MinMargin = 0.04;

    // A curve serves only to rank the values of k, so it makes do with less.
    private const int CurveRows = 600, CurveDraws = 2;

    private readonly Metric metric;
    private readonly FitContext context;
    private readonly Points sample;
    private readonly double[] sides;
    private readonly double height, weight;
    private readonly ulong key;

    /// <param name="rows">The data.</param>
    /// <param name="most">The most clusters that will be asked for.</param>
    /// <param name="seed">Chooses the draws.</param>
    /// <param name="context">The threads.</param>
    public UniformBaseline(MetricView rows, int most, int seed, FitContext context)
    {
        var random = new SeededRandom(seed);
        (metric, this.context, sample) = (rows.Metric, context, Sample(rows, Math.Max(MaxRows, 4 * most), random));
        if (metric.IsPairwise)
        {
            var drawn = rows.Beside(sample);
            sample = new ClassicalScaling(drawn, MaxAxes, context).Place(drawn, context);
        }
        metric = metric.IsOnColumns ? metric : Metric.Euclidean;
        var pca = PcaFit.Run(
            sample, new PcaOptions(Math.Min(MaxAxes, Math.Min(sample.Count, sample.Dimensions))), context);
        (sides, key) = (Sides(pca), random.NextBits());
        weight = rows.Points.RowWeights is { } weights ? Total.Of(weights) : rows.Count;
        // Under cosine the box is moved as far from the origin as the data's mean, along one extra axis.
        height = metric.Kind == MetricKind.Cosine ? Length(pca.Mean.AsSpan()) : 0;
    }

    /// <summary>
    /// By number of clusters, rough scores of such rows, with the data's weight. They are 0 for numbers not asked for.
    /// </summary>
    public Scores[] Curve(List<int> counts)
    {
        var most = counts.Max();
        var (curve, size) = (new Scores[most + 1], Math.Min(sample.Count, Math.Max(CurveRows, 4 * most)));
        var boxes = Array.ConvertAll(Numbering.Identity(CurveDraws), draw => Box(size, draw));
        context.For(curve.Length, (k, _) =>
        {
            double silhouette = 0, inertia = 0;
            foreach (var box in k > 1 && k < size && counts.Contains(k) ? boxes : [])
            {
                var scores = Cluster(box, k, restarts: 1);
                (silhouette, inertia) = (silhouette + scores.Silhouette, inertia + scores.Inertia);
            }
            curve[k] = new Scores(silhouette / CurveDraws, inertia / CurveDraws * (weight / size));
        });
        return curve;
    }

    /// <summary>
    /// The mean silhouette of such rows in k clusters, and the score that real clusters should exceed.
    /// </summary>
    public (double Typical, double Limit) Silhouette(int k)
    {
        var scores = new double[Draws];
        context.For(Draws, (draw, _) =>
            scores[draw] = Cluster(Box(sample.Count, draw).Reweighted(sample.RowWeights), k, Restarts).Silhouette);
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
        var sample = rows.TakeCentres(drawn);
        return (sample.IsSparse ? sample.WithoutEmptyColumns().ToDense() : sample).Reweighted(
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

    private Scores Cluster(Points box, int k, int restarts)
    {
        var serial = context.Serial();
        var options = new KMeansOptions(k) { Metric = metric, Restarts = restarts, Refinement = Refinement.None };
        var fit = KMeansFit.Run(box, options, serial);
        var grouping = new Grouping(fit.LabelArray, box.Count, NoiseRule.AsCluster);
        var view = MetricView.Of(box, metric, serial);
        return new(Centroidal.Silhouette.Of(view, grouping, new SilhouetteOptions(), serial)?.Mean ?? 0, fit.Inertia);
    }

    private Points Box(int count, int draw)
    {
        var random = new SeededRandom((long)key + draw);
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

    public sealed record Scores(double Silhouette, double Inertia);
}
