using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

/// <summary>
/// Squared distances from a sparse row x to sparse targets y, as |x|^2 + (|y|^2 - 2 x.y), in time that follows the
/// values of x. The part in brackets is the score, which orders the targets. Thread-safe between changes of targets.
/// </summary>
internal sealed class SparseCosts(MetricView rows)
{
    private readonly InvertedIndex index = new(rows.Dimensions);
    private int[] picks = [];

    // Each target's squared length, and infinity up to the width.
    private double[] lengths = [];
    private int longest;

    /// <summary>The rows from which the targets are.</summary>
    public MetricView Rows { get; private set; } = rows;

    /// <summary>The room that the scores or the costs of one row need.</summary>
    public int Width => index.Width;

    /// <summary>Costs to all these rows.</summary>
    public static SparseCosts To(MetricView targets)
    {
        var costs = new SparseCosts(targets);
        costs.Set(targets);
        return costs;
    }

    /// <summary>Each labelled row's squared distance to its centre, and 0 for the others.</summary>
    public static double[] ToOwn(MetricView rows, MetricView centres, ReadOnlySpan<int> labels, FitContext context)
    {
        var (members, costs) = (new Membership(labels, centres.Count), new double[rows.Count]);
        var scratch = new double[]?[context.Threads];
        context.For(centres.Count, (cluster, worker) => Measure(
            rows, members[cluster], centres.Sparse(cluster), scratch[worker] ??= new double[rows.Dimensions], costs));
        return costs;
    }

    /// <summary>Replaces the targets by all of these rows, or by some.</summary>
    [MethodImpl(Compile.Hot)]
    public void Set(MetricView targets, ReadOnlySpan<int> picked = default)
    {
        index.Set(Rows = targets, picked);
        picks = picked.IsEmpty ? Numbering.Identity(targets.Count) : picked.ToArray();
        (lengths, longest) = (new double[Width], 0);
        for (var target = 0; target < picks.Length; target++)
        {
            var row = targets.Sparse(picks[target]);
            (lengths[target], longest) = (SparseExact.SquaredLength(row), Math.Max(longest, row.Length));
        }
        lengths.AsSpan(picks.Length).Fill(double.PositiveInfinity);
    }

    [MethodImpl(Compile.Inline)]
    public void Scores(in SparseRow row, Span<double> scores) => index.Products(row, -2, lengths, scores);

    /// <summary>
    /// A target whose score is above this limit is farther, in plain arithmetic, than one with the given score.
    /// </summary>
    /// <remarks>
    /// With m values in the two rows, a score and a plain sum are together off by at most 4 m u (|x|^2 + |y|^2), where
    /// u is the unit of rounding. Since |y|^2 is at most 2 |x|^2 + 2 cost, two such errors are within the allowance.
    /// </remarks>
    [MethodImpl(Compile.Inline)]
    public double Limit(double score, in SparseRow row, double squaredLength) =>
        score + ((longest + row.Length + 8.0) * 3e-15 * (squaredLength + Math.Abs(squaredLength + score))) + 1e-300;

    /// <summary>The distance to each target in the metric, from true differences wherever it is small.</summary>
    [MethodImpl(Compile.Hot)]
    public void Distances(in SparseRow row, Span<double> distances)
    {
        Scores(row, distances);
        var (own, isCosine) = (Vector256.Create(SparseExact.SquaredLength(row)), Rows.Metric.Kind == MetricKind.Cosine);
        for (var first = 0; first < picks.Length; first += 4)
        {
            var costs = Vector256.Create<double>(distances[first..]) + own;
            var floors = (Vector256.Create(lengths, first) + own) * SparseExact.Cancelled;
            (isCosine ? costs * 0.5 : Vector256.Sqrt(costs)).CopyTo(distances[first..]);
            for (var low = Vector256.LessThan(costs, floors).ExtractMostSignificantBits(); low != 0; low &= low - 1)
            {
                var target = first + BitOperations.TrailingZeroCount(low);
                distances[target] = Rows.ToDistance(SparseExact.PlainSquaredDistance(row, Rows.Sparse(picks[target])));
            }
        }
    }

    /// <summary>Spreads the centre over a dense row of zeros meanwhile.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Measure(
        MetricView rows, ReadOnlySpan<int> members, SparseRow centre, double[] spread, double[] costs)
    {
        for (var i = 0; i < centre.Length; i++)
            spread[centre.Columns[i]] = centre.Values[i];
        var whole = SparseExact.SquaredLength(centre);
        foreach (var member in members)
        {
            // The row's own columns give true differences, and the rest is what they leave of the centre.
            var row = rows.Sparse(member);
            double near = 0, covered = 0;
            for (var i = 0; i < row.Length; i++)
            {
                double value = spread[row.Columns[i]], gap = row.Values[i] - value;
                (near, covered) = (near + (gap * gap), covered + (value * value));
            }
            var cost = near + (whole - covered);
            costs[member] = cost < SparseExact.Cancelled * whole ? SparseExact.PlainSquaredDistance(row, centre) : cost;
        }
        foreach (var column in centre.Columns)
            spread[column] = 0;
    }
}
