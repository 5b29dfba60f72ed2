using System.Collections.Immutable;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Centroidal;

/// <summary>
/// Each row's distance to its k-th nearest row, itself included, from largest to smallest. With an eps at some height,
/// the rows at or below it are core rows; the knee parts the few sparse rows from the many dense ones. The
/// suggested eps is the one, from the knee up to the distances of outliers, at which the clusters change least.
/// </summary>
/// <remarks>
/// Repeats say nothing of how far apart the rows of a cluster lie. So where they are over a tenth of the rows, each
/// distinct row counts once at most.
/// </remarks>
public sealed class KDistanceCurve
{
    /// <summary>
    /// The knee is sought among this many evenly spaced points, which smooths the steps between rows.
    /// </summary>
    private const int MaxPoints = 101;

    /// <summary>Tukey's outer fence: an outlier lies this many interquartile ranges above the upper quartile.</summary>
    private const double FenceRanges = 3;

    private const double MostRepeats = 0.1;

    private readonly double knee;
    private readonly bool skipsRepeats;

    internal KDistanceCurve(NeighborSearch search, int minSamples, FitContext context)
    {
        NeighborCount = Rank(minSamples);
        if (WithoutRepeats(search.Tree.View, NeighborCount, context) is { } distinct)
            (search, skipsRepeats) = (new NeighborSearch(distinct, context), true);
        var rows = search.Tree.View;
        var coreCosts = Density.CoreCosts(search, NeighborCount, context);
        var (costs, weights) = Descending([.. coreCosts], rows.Points.RowWeights);
        var distances = Array.ConvertAll(costs, rows.ToDistance);
        var samples = Quantiles(weights, distances.Length);
        var elbow = Kneedle.Elbow(
            Array.ConvertAll(Numbering.Identity(samples.Length), i => (double)i),
                Array.ConvertAll(samples, i => distances[i]));
        // An elbow at the very start is the sign of a curve that bends the other way.
        HasKnee = elbow > 0;
        var index = samples[HasKnee ? elbow!.Value : samples.Length / 2];
        while (index > 0 && costs[index] == 0)
            index--;
        knee = Covering(distances[index], costs[index], rows.Metric);

        double upper = distances[samples[samples.Length / 4]], lower = distances[samples[samples.Length * 3 / 4]];
        var fence = Math.Min(upper + (FenceRanges * (upper - lower)), distances[0]);
        var eps = EpsStabilitySearch.Steadiest(search, coreCosts, knee, fence, context);
        while (index > 0 && distances[index - 1] <= eps)
            index--;
        Distances = ImmutableCollectionsMarshal.AsImmutableArray(distances);
        (EpsIndex, Eps) = (index, Covering(eps, costs[index], rows.Metric));
    }

    /// <summary>The minimum of samples, but at least 2, since a row is no distance from itself.</summary>
    public int NeighborCount { get; }

    /// <summary>One distance for each row that counts, from largest to smallest.</summary>
    public ImmutableArray<double> Distances { get; }

    /// <summary>Whether the curve has a knee. Without one, its middle stands in.</summary>
    public bool HasKnee { get; }

    /// <summary>The first of <see cref="Distances"/> that is no more than the suggested eps.</summary>
    internal int EpsIndex { get; }

    /// <summary>The suggested eps. A knee at 0 gives way to the least distance above 0, if there is one.</summary>
    public double Eps { get; }

    internal Diagnostic Announcement => new(DiagnosticCode.Guessed,
        (HasKnee
            ? Invariant($"No eps was given, so {Eps} was taken from the knee of the {NeighborCount}-distance curve")
            : Invariant($"No eps was given and the {NeighborCount}-distance curve has no knee, ") +
                Invariant($"so {Eps} was taken from its middle"))
        + (Eps > knee ? Invariant($", raised from {knee:G3} to where the clusters are steadiest.") : ".")
        + (skipsRepeats ? " Repeated rows counted once for this." : ""));

    internal static int Rank(int minSamples) => Math.Max(minSamples, 2);

    /// <summary>
    /// The least distance from eps upwards whose cost is at least the given one. Turning a row's cost into a distance
    /// can round down, and that row must still be a core row.
    /// </summary>
    private static double Covering(double eps, double cost, Metric metric)
    {
        // Near the antipodes the cost hardly grows with eps, so the steps do.
        for (var steps = 1.0; Boxes.ToCost(eps, metric) < cost; steps *= 2)
            eps += steps * (Math.BitIncrement(eps) - eps);
        return eps;
    }

    /// <summary>
    /// The distinct rows, with weights of 1 at most. Null if repeats are rare, or too few rows are left for a curve.
    /// </summary>
    private static MetricView? WithoutRepeats(MetricView rows, int rank, FitContext context)
    {
        var (firsts, weights) = DistinctRows.Merge(rows, context);
        var capped = Array.ConvertAll(weights, weight => Math.Min(weight, 1));
        return Total.Of(capped) is var left && left < (1 - MostRepeats) * Total.Of(weights) && left >= 2 * rank
            ? rows.Beside(rows.Points.Take(firsts).Reweighted(capped))
            : null;
    }

    private static (double[] Costs, double[]? Weights) Descending(double[] costs, double[]? rowWeights)
    {
        if (rowWeights is null)
        {
            Array.Sort(costs);
            Array.Reverse(costs);
            return (costs, null);
        }
        var order = Array.FindAll(Numbering.Descending(costs), row => rowWeights[row] > 0);
        return (Array.ConvertAll(order, row => costs[row]), Array.ConvertAll(order, row => rowWeights[row]));
    }

    /// <summary>Evenly spaced indices from the first to the last, as if each row were repeated by its weight.</summary>
    private static int[] Quantiles(double[]? weights, int count)
    {
        var total = weights?.Sum() ?? count;
        var indices = new int[(int)Math.Clamp(Math.Round(total), 2, MaxPoints)];
        var (index, before) = (0, 0.0);
        for (var i = 0; i < indices.Length; i++)
        {
            var target = 0.5 + ((total - 1) / (indices.Length - 1) * i);
            for (; index < count - 1 && before + (weights?[index] ?? 1) <= target; index++)
                before += weights?[index] ?? 1;
            indices[i] = index;
        }
        return indices;
    }
}
