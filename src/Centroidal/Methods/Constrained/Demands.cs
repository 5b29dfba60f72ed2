namespace Centroidal;

/// <summary>Checked demands, each times its row's weight, and the capacity that they must keep to.</summary>
internal sealed class Demands
{
    private readonly double capacity;
    private readonly int clusters;
    private readonly bool allowUnassigned;

    /// <exception cref="ClusteringException">
    /// A number cannot be used, or the demands plainly cannot fit and must.
    /// </exception>
    public Demands(Points points, IReadOnlyList<double>? demands, double capacity, int clusters, bool allowUnassigned)
    {
        Require.Positive(capacity, "The capacity");
        Require.OnePerRow(demands?.Count ?? points.Count, points.Count, "demands");
        (this.capacity, this.clusters, this.allowUnassigned) = (capacity, clusters, allowUnassigned);
        Values = new double[points.Count];
        for (var row = 0; row < Values.Length; row++)
        {
            var demand = demands?[row] ?? 1;
            if (!(demand >= 0 && double.IsFinite(demand)))
            {
                throw new ClusteringException(DiagnosticCode.InvalidWeight,
                    $"{new RowIndex(row)} has the demand {demand}. Give each row a finite demand of 0 or more.");
            }
            Total += Values[row] = demand * points.Weight(row);
            if (Values[row] > Limit && !allowUnassigned)
            {
                throw new ClusteringException(DiagnosticCode.Infeasible,
                    $"{new RowIndex(row)} demands {Values[row]:G12}, more than the capacity of {capacity}. " +
                    $"Raise the capacity, or {AllowUnassigned}.");
            }
        }
        if (!double.IsFinite(Total))
        {
            throw new ClusteringException(DiagnosticCode.Overflow,
                "The demands add up to more than a double can hold. Scale them and the capacity down.");
        }
        if (Total > Limit * clusters && !allowUnassigned)
        {
            throw new ClusteringException(DiagnosticCode.Infeasible,
                $"The demands total {Total:G12}, but {clusters} clusters of capacity {capacity} " +
                $"hold {capacity * clusters:G12}. Raise the capacity, ask for at least " +
                $"{Math.Ceiling(Total / Limit)} clusters, or {AllowUnassigned}.");
        }
    }

    public double[] Values { get; }

    public double Total { get; }

    /// <summary>The capacity, with room for rounding, so that three demands of 0.1 fit in 0.3.</summary>
    public double Limit => capacity * (1 + 1e-12);

    /// <summary>Amounts that differ by less than this are equal.</summary>
    public double Resolution => capacity * 1e-11;

    private static Sentence AllowUnassigned =>
        $"allow unassigned rows ({new Setting("CapacitatedOptions.AllowUnassigned")})";

    /// <summary>The total demand in each cluster.</summary>
    public double[] Loads(int[] labels)
    {
        var loads = new double[clusters];
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= 0)
                loads[labels[row]] += Values[row];
        }
        return loads;
    }

    /// <summary>The demand that each cluster can still take.</summary>
    public double[] Room(int[] labels) => Array.ConvertAll(Loads(labels), load => Math.Max(Limit - load, 0));

    /// <summary>The total demand of the rows labelled -1.</summary>
    public double Unplaced(int[] labels)
    {
        var total = 0.0;
        for (var row = 0; row < labels.Length; row++)
            total += labels[row] < 0 ? Values[row] : 0;
        return total;
    }

    /// <summary>
    /// Throws if a row is labelled -1 and must not be. Returns a note about such rows, if there are any.
    /// </summary>
    public Diagnostic? RequirePlaced(int[] labels)
    {
        var count = labels.AsSpan().Count(-1);
        if (count == 0)
            return null;
        Sentence shortfall =
            $"No room was found for {count} of the {labels.Length} rows, with {Unplaced(labels):G12} " +
            $"of the total demand of {Total:G12}, in {clusters} clusters of capacity {capacity}.";
        return allowUnassigned
            ? new Diagnostic(DiagnosticCode.Unassigned, $"{shortfall} They are labelled -1.")
            : throw new ClusteringException(DiagnosticCode.Infeasible,
                $"{shortfall} Raise the capacity, ask for more clusters, or {AllowUnassigned}.");
    }
}
