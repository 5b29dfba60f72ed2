namespace Centroidal;

/// <summary>The shape and column statistics of some rows, as plain values that merge with those of others.</summary>
/// <param name="Rows">The number of rows, those of weight 0 included.</param>
/// <param name="IsSingle">Whether the rows are floats.</param>
/// <param name="Weight">Their total weight. If it is 0, the statistics mean nothing.</param>
/// <param name="Mean">Each column's mean.</param>
/// <param name="Variance">Each column's population variance.</param>
/// <param name="Minimum">Each column's least value.</param>
/// <param name="Maximum">Each column's greatest value.</param>
internal sealed record ColumnSummary(
    long Rows, bool IsSingle, double Weight, double[] Mean, double[] Variance, double[] Minimum, double[] Maximum)
{
    public int Dimensions => Mean.Length;

    /// <summary>Checks and summarises at least one row.</summary>
    public static ColumnSummary Of(MetricView rows, FitContext context)
    {
        var statistics = ColumnStatistics.Of(rows, context);
        double[] mean = new double[rows.Dimensions], variance = new double[rows.Dimensions];
        for (var column = 0; column < mean.Length && statistics.Weight > 0; column++)
            (mean[column], variance[column]) = (statistics.Mean(column), statistics.Variance(column));
        return new ColumnSummary(rows.Count, rows.Points.IsSingle, statistics.Weight,
            mean, variance, statistics.Minimum, statistics.Maximum);
    }

    /// <summary>The summary of both sets of rows, by the update of Chan, Golub and LeVeque.</summary>
    public ColumnSummary Merge(ColumnSummary other)
    {
        if (Weight == 0 || other.Weight == 0)
            return (Weight == 0 ? other : this) with { Rows = Rows + other.Rows };
        var (weight, d) = (Weight + other.Weight, Dimensions);
        var (own, added) = (Weight / weight, other.Weight / weight);
        var both = new ColumnSummary(
            Rows + other.Rows, IsSingle, weight, new double[d], new double[d], new double[d], new double[d]);
        for (var column = 0; column < d; column++)
        {
            var gap = other.Mean[column] - Mean[column];
            both.Mean[column] = Mean[column] + (gap * added);
            both.Variance[column] =
                (own * Variance[column]) + (added * other.Variance[column]) + (own * added * gap * gap);
            both.Minimum[column] = Math.Min(Minimum[column], other.Minimum[column]);
            both.Maximum[column] = Math.Max(Maximum[column], other.Maximum[column]);
        }
        return both;
    }

    public void RequireWeight()
    {
        if (Weight == 0)
        {
            throw new ClusteringException(
                DiagnosticCode.InvalidWeight, $"All {Rows} weights are zero. Give at least one row a weight above 0.");
        }
        if (!double.IsFinite(Weight))
        {
            throw new ClusteringException(
                DiagnosticCode.Overflow, "The weights add up to more than a double can hold. Scale them down.");
        }
    }

    /// <summary>Checks that sums of squared distances neither overflow nor vanish.</summary>
    public void RequireMeasurable()
    {
        RequireWeight();
        ColumnStatistics.RequireMeasurable(Minimum, Maximum, Weight, power: 2);
    }
}
