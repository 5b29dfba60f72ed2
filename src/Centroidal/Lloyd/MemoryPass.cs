using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The pass over rows in memory: an assigner labels them, and the sums follow the rows that moved.</summary>
internal class MemoryPass(MetricView rows, IAssigner assigner, FitContext context) : LloydPass(rows.Metric)
{
    private readonly int[] labels = HugePages.Array<int>(rows.Count);
    private RunningSums? sums;

    public MetricView Rows { get; } = rows;

    public override ClusterSums Sums => sums?.Total ?? throw new InvalidOperationException("Nothing is assigned yet.");

    public override ReadOnlySpan<int> Labels => labels;

    /// <summary>
    /// The labels themselves, which the next <see cref="Assign"/> overwrites. Not to be changed before it.
    /// </summary>
    public int[] LabelArray => labels;

    protected FitContext Context { get; } = context;

    /// <summary>
    /// The pass that gives each row its nearest centre, in the rows' metric other than the dot product.
    /// </summary>
    /// <param name="rows">The rows, whose values have been checked.</param>
    /// <param name="context">The threads.</param>
    /// <param name="memoryBudget">The bytes that may be spent on skipping work; null for the default.</param>
    public static MemoryPass Nearest(MetricView rows, FitContext context, long? memoryBudget = null) => rows.IsEuclidean
        ? new MemoryPass(rows, new AdaptiveAssigner(rows, context, memoryBudget), context)
        : new MinkowskiPass(rows, context);

    public override long Assign(Points centres)
    {
        assigner.Assign(Rows.Beside(centres), labels);
        sums ??= new RunningSums(Rows, centres.Count, Context);
        return sums.Follow(labels, centres.Count);
    }

    /// <summary>Reorders the centres last assigned so that cluster 0 is the largest, and assigns them.</summary>
    /// <remarks>
    /// Tied rows follow the new order, which can change the sizes. They only move to larger clusters, so this ends.
    /// </remarks>
    public Points NumberBySize(Points centres, double[]? weights)
    {
        while (Numbering.BySize(labels, centres.Count, weights) is var order
            && !order.SequenceEqual(Numbering.Identity(order.Length)))
            Assign(centres = centres.Take(order));
        return centres;
    }

    public override double Cost(Points centres) => NearestCentroids.TotalCost(Rows, Rows.Beside(centres), labels, Context);

    public override IReadOnlyList<FarRow> Farthest(Points centres, int count)
    {
        var costs = NearestCentroids.Costs(Rows, Rows.Beside(centres), labels, Context);
        return Array.ConvertAll(Costliest(costs, count), row =>
        {
            var values = new double[Rows.Dimensions];
            Rows[row].CopyTo(values);
            return new FarRow(values, Rows.Points.Weight(row), labels[row], costs[row]);
        });
    }

    // Rows are gathered until there are twice the count, and then cut back. A priority queue would need the JIT.
    [MethodImpl(Compile.Hot)]
    private int[] Costliest(double[] costs, int count)
    {
        var kept = new int[(int)Math.Min(2L * count, costs.Length) + 1];
        var (length, floor) = (0, 0.0);
        for (var row = 0; row <= costs.Length; row++)
        {
            if (row < costs.Length && costs[row] > floor && Rows.Points.Weight(row) > 0)
                kept[length++] = row;
            if (length < kept.Length && row < costs.Length)
                continue;
            kept.AsSpan(0, length).Sort((a, b) => costs[a] != costs[b] ? costs[b].CompareTo(costs[a]) : a - b);
            if (length > count)
                (length, floor) = (count, costs[kept[count]]);
        }
        return kept[..length];
    }
}
