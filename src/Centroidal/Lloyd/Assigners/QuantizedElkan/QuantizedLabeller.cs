namespace Centroidal;

/// <summary>
/// The quantized search without bounds, for rows that are labelled only once, as in a prediction or a stream's batches.
/// The centres are quantized once, and each row as it is read.
/// </summary>
internal sealed class QuantizedLabeller(QuantizedElkanAssigner trial, MetricView centres, FitContext context)
{
    private readonly QuantizedSearch?[] searches = new QuantizedSearch?[context.Threads];
    private bool pays = true;

    /// <summary>
    /// Null if the shape does not suit, or if a trial on a few of these rows costs more than the limit, a share of a
    /// dense pass.
    /// </summary>
    public static QuantizedLabeller? TryCreate(
        MetricView rows, MetricView centres, FitContext context, double costLimit = AssignerCostModel.MaxPredictCost) =>
        rows.IsEuclidean
        && AssignerCostModel.ForPredict(rows.Count, rows.Dimensions, centres.Count) == AssignerKind.QuantizedElkan
        && QuantizedElkanAssigner.Trial(rows, centres, context) is { } trial
        && trial.RelativeCost(centres, AssignerCostModel.TrialRows) <= costLimit
            ? new QuantizedLabeller(trial, centres, context)
            : null;

    /// <summary>
    /// Labels rows and returns true, unless earlier ones cost more than a dense search would have. That happens when a
    /// stream's later batches lie off the grid that its first one set.
    /// </summary>
    public bool TryLabel(MetricView rows, int[] labels)
    {
        if (!pays)
            return false;
        context.ForRanges(rows.Count, QuantizedElkanAssigner.RangeSize(centres), (first, end, worker) =>
        {
            var search = searches[worker] ??= trial.SearchOnce(rows);
            search.Rows.View = rows;
            search.Start(first, end, centres, labels);
        });
        QuantizedWork work = default;
        foreach (var search in searches)
        {
            work.Add(search?.Counts ?? default);
            search?.Counts = default;
        }
        pays = AssignerCostModel.QuantizedCost(work, rows.Dimensions)
            < rows.Count * AssignerCostModel.DenseCost(rows.Dimensions, centres.Count);
        return true;
    }
}
