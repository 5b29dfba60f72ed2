using System.Collections.Immutable;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace Centroidal;

/// <summary>Rows labelled with centres, and how well they fit.</summary>
public sealed class Assignment
{
    private readonly double[] distances;

    internal Assignment(int[] labels, double inertia, double cost, double[]? distances = null) =>
        (LabelArray, Inertia, Cost, this.distances) = (labels, inertia, cost, distances ?? []);

    /// <summary>Each row's cluster.</summary>
    public ImmutableArray<int> Labels => ImmutableCollectionsMarshal.AsImmutableArray(LabelArray);

    /// <summary>
    /// Each row's distance to its centre in the model's metric, or NaN for a row labelled -1. A device does not send
    /// these back, so its assignments have none.
    /// </summary>
    [JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    public ImmutableArray<double> Distances => ImmutableCollectionsMarshal.AsImmutableArray(distances);

    /// <summary>
    /// The sum of weight x squared distance from each row to its centre. Under cosine that is the distance between
    /// unit rows, and under the dot product the Euclidean one.
    /// </summary>
    public double Inertia { get; }

    /// <summary>
    /// What k-means minimises in this metric: the inertia (Euclidean, cosine), or the weighted sum of distances
    /// (Manhattan, precomputed, custom), of distances to the power p (Minkowski), of minus the dot products, or of
    /// squared straight lines through the Earth (haversine).
    /// </summary>
    public double Cost { get; }

    internal int[] LabelArray { get; }

    /// <summary>Measures labels, which it takes over; rows labelled -1 count for nothing.</summary>
    /// <remarks>A fit has no use for each row's distance, so they are kept only if <paramref name="byRow"/>.</remarks>
    internal static Assignment Measure(
        MetricView rows, Points centres, int[] labels, FitContext context, bool byRow = false)
    {
        var targets = rows.Beside(centres);
        var distances = byRow ? new double[rows.Count] : null;
        var cost = NearestCentroids.TotalCost(rows, targets, labels, context, distances);
        for (var row = 0; row < distances?.Length; row++)
            distances[row] = labels[row] < 0 ? double.NaN : rows.ToDistance(distances[row]);
        var inertia = rows.IsEuclidean && rows.Metric.Kind != MetricKind.Chord
            ? cost
            : context.Sum(rows.Count, FitContext.RangeSize(rows.Dimensions), Total);
        return double.IsFinite(inertia)
            ? new Assignment(labels, inertia, cost, distances)
            : throw new ClusteringException(DiagnosticCode.Overflow,
                "The inertia does not fit in a double. Rescale the data, and any weights, to be nearer to 1.");

        double Total(int first, int end, int worker)
        {
            var total = 0.0;
            for (var row = first; row < end; row++)
                total += labels[row] < 0 ? 0 : rows.Points.Weight(row) * Squared(row);
            return total;
        }

        double Squared(int row) => rows.Metric.Kind == MetricKind.Dot
            ? Exact.SquaredDistance(rows[row], targets[labels[row]])
            : Math.Pow(rows.Distance(row, targets, labels[row]), 2);
    }
}
