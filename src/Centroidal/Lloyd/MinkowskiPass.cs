namespace Centroidal;

/// <summary>
/// The pass for the Manhattan and Minkowski metrics, where the mean is not the best centre. Each column of a centre
/// minimises the weighted sum of |value - centre|^p, which for p = 1 is the median.
/// </summary>
internal sealed class MinkowskiPass(MetricView rows, FitContext context)
    : MemoryPass(rows, new DenseAssigner(rows, context), context)
{
    private Membership? members;

    public override bool CentresAreMeans => false;

    public override long Assign(Points centres)
    {
        var changed = base.Assign(centres);
        members = new Membership(Labels, centres.Count);
        return changed;
    }

    public override void Centre(int cluster, Span<double> centre)
    {
        var count = (int)Sums.Rows(cluster);
        double[] values = new double[count], weights = new double[count];
        for (var column = 0; column < centre.Length; column++)
        {
            Context.Cancellation.ThrowIfCancellationRequested();
            var next = 0;
            foreach (var row in members![cluster])
            {
                if (Rows.Points.Weight(row) > 0)
                    (values[next], weights[next++]) = (Rows[row][column], Rows.Points.Weight(row));
            }
            centre[column] = Metric.Kind == MetricKind.Manhattan ? Median(values, weights) : Minimiser(values, weights);
        }
    }

    /// <summary>
    /// The weighted median, by quickselect. Where the weight splits evenly between two values, it is their midpoint.
    /// </summary>
    private static double Median(double[] values, double[] weights)
    {
        double half = weights.Sum() / 2, below = 0;
        var random = new SeededRandom(0);
        for (int first = 0, end = values.Length; ;)
        {
            var pivot = values[first + random.Next(end - first)];
            var (equal, above, lighter, same) = (first, end, 0.0, 0.0);
            for (var i = first; i < above;)
            {
                if (values[i] > pivot)
                {
                    Swap(i, --above);
                }
                else if (values[i] < pivot)
                {
                    lighter += weights[i];
                    Swap(i++, equal++);
                }
                else
                {
                    same += weights[i++];
                }
            }
            if (below + lighter >= half && equal > first)
                end = equal;
            else if (below + lighter + same < half && above < end)
                (first, below) = (above, below + lighter + same);
            else
                return below + lighter + same == half && above < values.Length
                    ? (pivot + values.Skip(above).Min()) / 2
                    : pivot;
        }

        void Swap(int i, int j) =>
            (values[i], values[j], weights[i], weights[j]) = (values[j], values[i], weights[j], weights[i]);
    }

    /// <summary>
    /// The c that minimises the weighted sum of |value - c|^p. The sum's slope rises with c, so false position with the
    /// Illinois rule finds where it crosses zero.
    /// </summary>
    private double Minimiser(double[] values, double[] weights)
    {
        double low = values.Min(), high = values.Max(), resolution = (high - low) * 1e-14;
        double atLow = Slope(low), atHigh = Slope(high);
        for (var (step, side) = (0, 0); high - low > resolution && step < 200; step++)
        {
            // Every third step halves the interval, since high powers make the slope too curved to interpolate.
            var guess = low + ((high - low) * (step % 3 == 2 ? 0.5 : atLow / (atLow - atHigh)));
            if (!(guess > low && guess < high))
                guess = (low + high) / 2;
            var slope = Slope(guess);
            if (slope == 0 || guess == low || guess == high)
                return guess;
            if (slope < 0)
                (low, atLow, atHigh, side) = (guess, slope, side < 0 ? atHigh / 2 : atHigh, -1);
            else
                (high, atHigh, atLow, side) = (guess, slope, side > 0 ? atLow / 2 : atLow, 1);
        }
        return (low + high) / 2;

        double Slope(double centre) => Powers.SignedSum(centre, values, weights, Metric.Power - 1);
    }
}
