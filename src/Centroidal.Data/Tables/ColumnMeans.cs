namespace Centroidal.Data;

/// <summary>The mean of each column over the cells that are not NaN.</summary>
internal sealed class ColumnMeans(int dimensions)
{
    // Sums are of differences from the first value, so that a large offset costs no digits.
    private readonly double[] origins = new double[dimensions], sums = new double[dimensions];
    private readonly long[] counts = new long[dimensions];

    public void Add(Points points)
    {
        var values = new double[dimensions];
        for (var row = 0; row < points.Count; row++)
        {
            points.ReadRow(row, values);
            Add(values);
        }
    }

    public void Add(ReadOnlySpan<double> row)
    {
        for (var column = 0; column < row.Length; column++)
        {
            if (double.IsNaN(row[column]))
                continue;
            if (counts[column]++ == 0)
                origins[column] = row[column];
            sums[column] += row[column] - origins[column];
        }
    }

    /// <summary>NaN for a column without values.</summary>
    public double[] ToArray()
    {
        var means = new double[dimensions];
        for (var column = 0; column < dimensions; column++)
            means[column] = origins[column] + (sums[column] / counts[column]);
        return means;
    }
}
