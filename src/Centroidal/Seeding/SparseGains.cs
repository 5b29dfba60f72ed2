using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// For k-means++ on sparse rows: how much a candidate centre y would lower the rows' costs. An inverted index finds the
/// rows that share a column with it. Any other row x lies |x|^2 + |y|^2 away, so it gains only if its slack, its cost
/// less |x|^2, exceeds |y|^2. No slack does once a shorter centre is chosen, and those rows are then never read.
/// </summary>
internal sealed class SparseGains
{
    private readonly MetricView rows;
    private readonly InvertedIndex index;
    private readonly double[] costs, lengths, products;
    private readonly int[] touched;
    private readonly bool[] isTouched;

    /// <summary>At least every row's slack.</summary>
    private double mostSlack = double.PositiveInfinity;

    /// <param name="rows">The rows.</param>
    /// <param name="costs">Receives each row's cost to its nearest centre so far.</param>
    public SparseGains(MetricView rows, double[] costs)
    {
        (this.rows, this.costs, index) = (rows, costs, new InvertedIndex(rows.Dimensions));
        index.Set(rows, hasLines: false);
        (lengths, products) = (new double[rows.Count], new double[rows.Count]);
        (touched, isTouched) = (new int[rows.Count + 1], new bool[rows.Count]);
        for (var row = 0; row < rows.Count; row++)
            (lengths[row], costs[row]) = (SparseExact.SquaredLength(rows.Sparse(row)), double.PositiveInfinity);
    }

    /// <summary>The fall in the weighted total. With apply, the rows' costs are lowered.</summary>
    [MethodImpl(Compile.Hot)]
    public double Gain(int candidate, bool apply)
    {
        var centre = rows.Sparse(candidate);
        var count = 0;
        for (var i = 0; i < centre.Length; i++)
        {
            var sharing = index.List(centre.Columns[i], out var values);
            for (var j = 0; j < sharing.Length; j++)
            {
                var row = touched[count] = sharing[j];
                count += isTouched[row] ? 0 : 1;
                (isTouched[row], products[row]) = (true, products[row] + (centre.Values[i] * values[j]));
            }
        }
        var (length, gain, slack) = (lengths[candidate], 0.0, 0.0);
        // Rows of unit length differ by their rounding alone, which is not worth a read of them all.
        var readsAll = length == 0 || length < mostSlack * (1 - 1e-12);
        for (var i = 0; i < (readsAll ? rows.Count : count); i++)
        {
            var row = readsAll ? i : touched[i];
            var cost = lengths[row] + length - (2 * products[row]);
            if (cost < SparseExact.Cancelled * (lengths[row] + length))
                cost = SparseExact.PlainSquaredDistance(rows.Sparse(row), centre);
            gain += rows.Points.Weight(row) * Exact.PositivePart(costs[row] - cost);
            if (apply)
                slack = Math.Max(slack, (costs[row] = Math.Min(costs[row], cost)) - lengths[row]);
            (isTouched[row], products[row]) = (false, 0);
        }
        if (apply && readsAll)
            mostSlack = slack;
        return gain;
    }
}
