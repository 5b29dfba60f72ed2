namespace Centroidal;

/// <summary>
/// The mutual information that two labellings with given cluster sizes share by chance (Vinh, Epps and Bailey 2010).
/// Among N rows, the overlap n of a cluster of a rows and a class of b is hypergeometric with mean ab / N, and
///     E[MI] = the sum over all such pairs of E[n log(n / mean)] / N.
/// </summary>
internal static class ExpectedInformation
{
    /// <summary>From this mean on, E[n log(n / mean)] is variance / (2 mean) to within 1e-7.</summary>
    private const double LargeMean = 1e6;

    /// <summary>Overlaps that are this much less likely than the mode add nothing to a double.</summary>
    private const double Negligible = 1e-18;

    /// <param name="clusters">Each cluster's weight.</param>
    /// <param name="classes">Each class's weight.</param>
    /// <param name="total">The sum of either.</param>
    /// <param name="unit">The weight of one row. Sizes are rounded to whole rows.</param>
    public static double Of(double[] clusters, double[] classes, double total, double unit)
    {
        // Equal sizes give equal terms, and N rows allow only about sqrt(2N) different sizes.
        var (rows, classSizes, sum) = (Rows(total), Sizes(classes), 0.0);
        foreach (var (a, clusterCount) in Sizes(clusters))
        {
            foreach (var (b, classCount) in classSizes)
                sum += (double)clusterCount * classCount * Term(a, b, rows);
        }
        return sum / rows;

        double Rows(double weight) => Math.Clamp(Math.Round(weight / unit), 1, double.MaxValue);

        KeyValuePair<double, int>[] Sizes(double[] weights) => [.. weights.Where(weight => weight > 0).CountBy(Rows)];
    }

    /// <summary>
    /// E[n log(n / mean)]. Each probability follows from its neighbour's, outwards from the mode, so no factorial is
    /// needed.
    /// </summary>
    private static double Term(double a, double b, double rows)
    {
        var mean = a * (b / rows);
        if (mean > LargeMean)
            return (rows - a) / (rows - 1) * ((rows - b) / rows) / 2;
        double neither = rows - a - b, least = Math.Max(0, -neither), most = Math.Min(a, b);
        double mode = Math.Clamp(Math.Floor((a + 1) * ((b + 1) / (rows + 2))), Math.Min(least, most), most);
        double mass = 1, sum = Information(mode);
        for (double n = mode + 1, odds = 1; n <= most && odds > Negligible; n++)
        {
            odds *= Step(n);
            (mass, sum) = (mass + odds, sum + (odds * Information(n)));
        }
        for (double n = mode - 1, odds = 1; n >= least && odds > Negligible; n--)
        {
            odds /= Step(n + 1);
            (mass, sum) = (mass + odds, sum + (odds * Information(n)));
        }
        return sum / mass;

        // P(n) / P(n - 1).
        double Step(double n) => (a - n + 1) / n * ((b - n + 1) / (neither + n));

        double Information(double n) => n == 0 ? 0 : n * Math.Log(n / mean);
    }
}
