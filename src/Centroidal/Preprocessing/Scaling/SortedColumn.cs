namespace Centroidal;

/// <summary>One column's values in ascending order, for quantiles in which a weight acts as repeats.</summary>
internal sealed class SortedColumn
{
    private readonly double[] values;

    // The total weight up to and including each value.
    private readonly double[] ends;
    private readonly double unit;

    /// <summary>Sorts the rows that have weight.</summary>
    /// <param name="points">The rows, whose values are finite.</param>
    /// <param name="column">The column.</param>
    /// <param name="magnitudes">Whether to take absolute values, and leave out zeros.</param>
    public SortedColumn(Points points, int column, bool magnitudes = false)
    {
        var (found, weights, count) = (new double[points.Count], new double[points.Count], 0);
        for (var row = 0; row < points.Count; row++)
        {
            var value = points[row, column];
            if (points.Weight(row) > 0 && !(magnitudes && value == 0))
                (found[count], weights[count++]) = (magnitudes ? Math.Abs(value) : value, points.Weight(row));
        }
        (values, ends, unit) = (found[..count], weights[..count], FrequencyWeights.Unit(points));
        Array.Sort(values, ends);
        for (var i = 1; i < count; i++)
            ends[i] += ends[i - 1];
    }

    public bool IsEmpty => values.Length == 0;

    /// <summary>Interpolates between the two values around position share x (n - 1), as NumPy and R do.</summary>
    public double Quantile(double share)
    {
        var position = share * ((ends[^1] / unit) - 1);
        var whole = Math.Floor(position);
        var (below, above) = (At(whole), At(whole + 1));
        return below + ((position - whole) * (above - below));
    }

    /// <summary>The mean absolute difference from a value.</summary>
    public double MeanDistanceFrom(double centre)
    {
        var sum = 0.0;
        for (var i = 0; i < values.Length; i++)
            sum += (ends[i] - (i > 0 ? ends[i - 1] : 0)) / ends[^1] * Math.Abs(values[i] - centre);
        return sum;
    }

    // The middle of a repeat is looked up, so that rounding in the summed weights cannot select its neighbour.
    private double At(double position)
    {
        var index = Array.BinarySearch(ends, (position + 0.5) * unit);
        return values[Math.Min(index < 0 ? ~index : index, values.Length - 1)];
    }
}
