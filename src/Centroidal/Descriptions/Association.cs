namespace Centroidal;

/// <summary>How strongly a trait, such as a word or a value, marks the rows of one cluster.</summary>
internal static class Association
{
    // Chi-squared with one degree of freedom exceeds this by chance once in a thousand times.
    private const double Significant = 10.83;

    // A table of under 33 rows can seldom reach that, so a squared correlation of a third is enough.
    private const double Strong = 1.0 / 3;

    /// <summary>
    /// p ln(p / q), where p is the share of the cluster's rows with the trait and q that of the other rows. This is the
    /// trait's term in the Kullback-Leibler divergence, and is high for what is both common here and rare elsewhere.
    /// It is 0 unless p exceeds q by more than chance would, by Pearson's test of the 2 x 2 table.
    /// </summary>
    /// <param name="count">The cluster's rows with the trait.</param>
    /// <param name="size">The cluster's rows.</param>
    /// <param name="total">All rows with the trait.</param>
    /// <param name="all">All rows.</param>
    public static double Score(double count, double size, double total, double all)
    {
        var (here, overall, part) = (count / size, total / all, size / all);
        var correlation = (here - overall) * (here - overall) * part / (overall * (1 - overall) * (1 - part));
        if (count < 2 || size >= all || !(here > overall) || !(correlation >= Math.Min(Strong, Significant / all)))
            return 0;
        // Half a row is added elsewhere, so that a trait that occurs only here has a finite score.
        return Math.Max(0, here * Math.Log(here * (all - size + 1) / (Math.Max(0, total - count) + 0.5)));
    }
}
