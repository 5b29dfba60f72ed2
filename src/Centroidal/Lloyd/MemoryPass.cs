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
    public static MemoryPass Nearest(MetricView rows, FitContext context, long? memoryBudget = null) =>
        rows.IsSparse ? new SparsePass(rows, context)
        : rows.IsEuclidean ? new MemoryPass(rows, new AdaptiveAssigner(rows, context, memoryBudget), context)
        : new MinkowskiPass(rows, context);

    /// <summary>Labels rows once, by the quickest search that needs no bounds.</summary>
    public static int[] Label(MetricView rows, MetricView centres, FitContext context) =>
        (rows.IsSparse ? null : QuantizedElkanAssigner.TryLabel(rows, centres, context))
        ?? new NearestCentroids(centres).Label(rows, context);

    /// <summary>The same, with each row's <see cref="MetricView.Cost"/> to its centre.</summary>
    public static (int[] Labels, double[] Costs) LabelWithCosts(MetricView rows, MetricView centres, FitContext context)
    {
        if (!rows.IsEuclidean || rows.IsSparse
            || AssignerCostModel.ForPredict(rows.Count, rows.Dimensions, centres.Count) != AssignerKind.Dense)
        {
            var found = Label(rows, centres, context);
            return (found, NearestCentroids.Costs(rows, centres, found, context));
        }
        var (dense, labels) = (new DenseAssigner(rows, context), HugePages.Array<int>(rows.Count));
        dense.AssignWithCosts(centres, labels);
        return (labels, dense.Costs);
    }

    public override long Assign(Points centres)
    {
        assigner.Assign(Rows.Beside(centres), labels);
        return Follow(centres.Count);
    }

    public override double Cost(Points centres) =>
        NearestCentroids.TotalCost(Rows, Rows.Beside(centres), labels, Context);

    public override IReadOnlyList<FarRow> Farthest(Points centres, int count)
    {
        var farthest = new TopK(count);
        farthest.OfferByCost(Rows, 0, labels, NearestCentroids.Costs(Rows, Rows.Beside(centres), labels, Context));
        return farthest.Rows();
    }

    /// <summary>Brings the sums up to date with the labels, and returns how many rows with weight changed.</summary>
    protected virtual long Follow(int clusters) =>
        (sums ??= new RunningSums(Rows, clusters, Context)).Follow(labels, clusters);
}
