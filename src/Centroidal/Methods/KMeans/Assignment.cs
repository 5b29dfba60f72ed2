using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Centroidal;

/// <summary>Rows labelled with centres, and how well they fit.</summary>
public sealed class Assignment
{
    internal Assignment(int[] labels, double inertia, double cost) =>
        (LabelArray, Inertia, Cost) = (labels, inertia, cost);

    /// <summary>Each row's cluster.</summary>
    public ImmutableArray<int> Labels => ImmutableCollectionsMarshal.AsImmutableArray(LabelArray);

    /// <summary>
    /// The sum of weight x squared distance from each row to its centre. Under cosine that is the distance between
    /// unit rows, and under the dot product the Euclidean one.
    /// </summary>
    public double Inertia { get; }

    /// <summary>
    /// What k-means minimises in this metric: the inertia (Euclidean, cosine), or the weighted sum of distances
    /// (Manhattan), of distances to the power p (Minkowski), or of minus the dot products.
    /// </summary>
    public double Cost { get; }

    internal int[] LabelArray { get; }

    /// <summary>Measures labels, which it takes over; rows labelled -1 count for nothing.</summary>
    internal static Assignment Measure(MetricView rows, Points centres, int[] labels, FitContext context)
    {
        var targets = rows.Beside(centres);
        var cost = NearestCentroids.TotalCost(rows, targets, labels, context);
        var inertia = rows.IsEuclidean ? cost : context.Sum(rows.Count, FitContext.RangeSize(rows.Dimensions), (first, end, _) =>
        {
            var total = 0.0;
            for (var row = first; row < end; row++)
                total += labels[row] < 0 ? 0 : rows.Points.Weight(row) * Squared(row);
            return total;
        });
        return double.IsFinite(inertia) ? new Assignment(labels, inertia, cost) : throw new ClusteringException(DiagnosticCode.Overflow,
            "The inertia does not fit in a double. Rescale the data, and any weights, to be nearer to 1.");

        double Squared(int row) => rows.Metric.Kind == MetricKind.Dot
            ? Exact.SquaredDistance(rows[row], targets[labels[row]])
            : Math.Pow(rows.Distance(row, targets, labels[row]), 2);
    }
}
