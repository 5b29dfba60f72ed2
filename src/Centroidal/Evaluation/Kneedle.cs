namespace Centroidal;

/// <summary>Finds the elbow of a falling, convex curve, by the Kneedle rule of Satopää and others (2011).</summary>
public static class Kneedle
{
    /// <summary>
    /// The index of the first elbow, or null if the curve is flat, straight or has fewer than three points.
    /// </summary>
    /// <param name="x">Rising values, such as numbers of clusters.</param>
    /// <param name="y">The curve's height at each, such as the inertia.</param>
    /// <param name="sensitivity">
    /// How many mean steps of x the curve must stay flat for; more finds fewer elbows.
    /// </param>
    /// <exception cref="ClusteringException">The lengths differ, a value is not finite, or x does not rise.</exception>
    public static int? Elbow(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double sensitivity = 1)
    {
        Require.NonNegative(sensitivity, "The sensitivity");
        if (x.Length != y.Length)
        {
            throw new ClusteringException(DiagnosticCode.ShapeMismatch,
                $"There are {y.Length} heights for {x.Length} values of x. Supply one for each.");
        }
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        for (var i = 0; i < x.Length; i++)
        {
            if (!double.IsFinite(x[i]) || !double.IsFinite(y[i]) || (i > 0 && x[i] <= x[i - 1]))
            {
                throw new ClusteringException(DiagnosticCode.InvalidValue,
                    $"Point {i + 1} of the curve is not finite or is out of order. Supply finite points by rising x.");
            }
            (low, high) = (Math.Min(low, y[i]), Math.Max(high, y[i]));
        }
        if (x.Length < 3 || low == high)
            return null;

        // How far the curve, scaled to the unit square, hangs below the diagonal.
        var sag = new double[x.Length];
        for (var i = 0; i < sag.Length; i++)
            sag[i] = 1 - ((y[i] - low) / (high - low)) - ((x[i] - x[0]) / (x[^1] - x[0]));
        int? peak = null;
        for (var i = 0; i < sag.Length - 1; i++)
        {
            double previous = sag[Math.Max(i - 1, 0)], next = sag[i + 1];
            if (sag[i] >= previous && sag[i] >= next)
                peak = i;
            else if (sag[i] <= previous && sag[i] <= next)
                peak = null;
            if (peak is { } elbow && next < sag[elbow] - (sensitivity / (sag.Length - 1)))
                return elbow;
        }
        return null;
    }
}
