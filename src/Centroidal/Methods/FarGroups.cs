using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Finds small groups of rows that lie far from every centre, as a sample easily misses, and gives them centres. A new
/// centre on a far row saves what the worst-served rows near it cost now. It is freed by merging two clusters of
/// weights A and B whose centres are D apart, which costs D^2 A B / (A + B) (Ward, 1963). A centre moves only if the
/// saving is the greater.
/// </summary>
/// <param name="worth">
/// A group counts as far only if it costs this many times what an average cluster does without its far rows.
/// </param>
internal sealed class FarGroups(double worth)
{
    /// <summary>How many of the worst-served rows are looked at.</summary>
    public const int Rows = 1024;

    /// <summary>The most Lloyd passes after centres have moved.</summary>
    public const int Passes = 5;

    /// <summary>The search ends after this many far rows in a row that do not deserve a centre.</summary>
    private const int Patience = 8;

    /// <summary>For methods that seek a low inertia.</summary>
    public static FarGroups Usual { get; } = new(worth: 0.5);

    /// <summary>For methods that seek even sizes too, and so give no centre to the mere tail of a cluster.</summary>
    public static FarGroups Reluctant { get; } = new(worth: 4);

    /// <summary>For rows in memory, with their labels and their costs.</summary>
    /// <inheritdoc cref="Mend(MetricView, double[], double, IReadOnlyList{FarRow}, FitContext)"/>
    [MethodImpl(Compile.Hot)]
    public Points? Mend(MetricView rows, Points centres, int[] labels, double[] costs, FitContext context)
    {
        var (weights, total) = (new double[centres.Count], 0.0);
        for (var row = 0; row < labels.Length; row++)
        {
            weights[labels[row]] += rows.Points.Weight(row);
            total += rows.Points.Weight(row) * costs[row];
        }
        // Only rows at several times the usual cost are worth copying.
        var farthest = new TopK(Rows, floor: 4 * total / Total.Of(weights));
        farthest.OfferByCost(rows, 0, labels, costs);
        return Mend(rows.Beside(centres), weights, total, farthest.Rows(), context);
    }

    /// <summary>Returns the centres with some of them moved, or null if no move pays.</summary>
    /// <param name="centres">The centres, under the Euclidean or the cosine metric.</param>
    /// <param name="weights">Their clusters' weights, which are overwritten.</param>
    /// <param name="inertia">The cost of all rows.</param>
    /// <param name="far">The worst-served rows.</param>
    /// <param name="context">The threads.</param>
    public Points? Mend(
        MetricView centres, double[] weights, double inertia, IReadOnlyList<FarRow> far, FitContext context)
    {
        if (centres.Count < 2 || far.Count == 0)
            return null;
        var (values, costs) = (Points.Allocate(far.Count, centres.Dimensions, single: false), new double[far.Count]);
        for (var i = 0; i < far.Count; i++)
        {
            values.WriteRow(i, far[i].Values);
            inertia -= far[i].Weight * (costs[i] = far[i].Cost);
        }
        var (moved, merges) = (default(Points), default(List<Pair>));
        for (var misses = 0; misses < Patience; misses++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var (row, saving) = Serve(values, far, costs);
            if (saving <= worth * Math.Max(inertia, 0) / centres.Count)
                continue;
            merges ??= CheapestMerges(centres, weights, context);
            if (merges.Find(pair => weights[pair.Kept] >= 0 && weights[pair.Freed] >= 0) is not { } merge
                || merge.Cost >= saving)
            {
                continue;
            }
            Merge(moved ??= centres.Points.Copy(centres.Points.IsSingle), merge, weights, centres.Metric);
            values.CopyRow(row, moved, merge.Freed);
            misses = -1;
        }
        return moved;
    }

    /// <summary>
    /// Supposes a centre on the costliest row: lowers the costs, and returns that row and the saving.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static (int Row, double Saving) Serve(Points values, IReadOnlyList<FarRow> far, double[] costs)
    {
        var (worst, saving) = (0, 0.0);
        for (var i = 1; i < costs.Length; i++)
            worst = far[i].Weight * costs[i] > far[worst].Weight * costs[worst] ? i : worst;
        for (var i = 0; i < costs.Length; i++)
        {
            var cost = Math.Min(costs[i], Exact.SquaredDistance(new Row(values, i), new Row(values, worst)));
            (saving, costs[i]) = (saving + (far[i].Weight * (costs[i] - cost)), cost);
        }
        return (worst, saving);
    }

    /// <summary>Each centre paired with its nearest, the cheapest merge first.</summary>
    private static List<Pair> CheapestMerges(MetricView centres, double[] weights, FitContext context)
    {
        var nearest = NearestNeighbors.Search(centres, null, 1, skipSelf: true, context.Quiet());
        var merges = new List<Pair>(centres.Count);
        for (var one = 0; one < centres.Count; one++)
        {
            var other = nearest.Indices(one)[0];
            var share = weights[one] > 0 ? weights[one] / (weights[one] + weights[other]) : 0;
            merges.Add(new Pair(other, one, share, centres.Cost(one, centres, other) * share * weights[other]));
        }
        merges.Sort((a, b) => a.Cost != b.Cost ? a.Cost.CompareTo(b.Cost) : a.Freed - b.Freed);
        return merges;
    }

    // Both clusters get a negative weight, which marks them as used.
    private static void Merge(Points centres, Pair pair, double[] weights, Metric metric)
    {
        var mean = centres.GetRow(pair.Kept);
        VectorMath.Scale(mean, 1 - pair.Share);
        VectorMath.AddScaled(mean, centres.GetRow(pair.Freed), pair.Share);
        if (metric.Kind != MetricKind.Cosine || CentroidUpdate.Normalise(mean))
            centres.WriteRow(pair.Kept, mean);
        weights[pair.Kept] = weights[pair.Freed] = -1;
    }

    /// <summary>Two clusters, the freed one's share of their weight, and what merging them costs.</summary>
    private sealed record Pair(int Kept, int Freed, double Share, double Cost);
}
