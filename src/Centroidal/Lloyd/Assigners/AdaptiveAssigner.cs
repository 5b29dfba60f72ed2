namespace Centroidal;

/// <summary>
/// Runs the assigner that <see cref="AssignerCostModel"/> picks, and changes to a simpler one when counted work shows
/// that it does not pay. Every choice gives the labels of <see cref="DenseAssigner"/>.
/// </summary>
internal sealed class AdaptiveAssigner(MetricView rows, FitContext context, long? memoryBudget) : IAssigner
{
    // A device keeps no bounds, and does the dense assigner's work.
    private readonly long budget =
        context.Device is null ? AssignerCostModel.Budget(memoryBudget, rows.Points.ByteCount) : 0;

    private QuantizedElkanAssigner? quantized;
    private IAssigner? other;

    /// <summary>The assigner that gave the latest labels.</summary>
    public AssignerKind Kind { get; private set; }

    public void Assign(MetricView centres, int[] labels)
    {
        if (other is null && quantized is null)
            Choose(centres, atMost: AssignerKind.QuantizedElkan);
        if (quantized?.TryAssign(centres, labels) == true)
            return;
        if (other is null or TileBoundsAssigner { Pays: false })
            Choose(centres, atMost: Kind - 1);
        other!.Assign(centres, labels);
    }

    private void Choose(MetricView centres, AssignerKind atMost)
    {
        Kind = AssignerCostModel.ForFit(rows.Count, rows.Dimensions, centres.Count, budget, atMost);
        quantized = Kind == AssignerKind.QuantizedElkan
            ? QuantizedElkanAssigner.TryCreate(rows, centres, budget, context)
            : null;
        other = Kind switch
        {
            AssignerKind.Dense => new DenseAssigner(rows, context),
            AssignerKind.Hamerly => new HamerlyAssigner(rows, context, budget),
            AssignerKind.TileBounds => new TileBoundsAssigner(rows, budget, context),
            _ => null,
        };
    }
}
