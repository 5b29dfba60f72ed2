using static System.FormattableString;

namespace Centroidal.Plots;

/// <summary>Methods and steps in words.</summary>
internal static class MethodWording
{
    public static string Name(ClusteringOptions method) => method switch
    {
        KMeansOptions => "k-means",
        MiniBatchOptions => "mini-batch k-means",
        BisectingOptions => "bisecting k-means",
        HierarchicalOptions => "hierarchical k-means",
        BalancedOptions => "balanced k-means",
        SizeConstrainedOptions => "k-means with limits on size",
        CapacitatedOptions => "k-means with a capacity",
        SoftOptions => "soft k-means",
        GaussianMixtureOptions mixture =>
            $"a Gaussian mixture with {GaussianMixtureModel.NameOf(mixture.Covariance)} covariances",
        KMedoidsOptions => "k-medoids",
        AgglomerativeOptions { Linkage: Linkage.Ward } => "Ward linkage",
        AgglomerativeOptions merging => $"{merging.Linkage.ToString().ToLowerInvariant()} linkage",
        DbscanOptions => "DBSCAN",
        HdbscanOptions => "HDBSCAN",
        OpticsOptions => "OPTICS",
        _ => method.GetType().Name.Replace("Options", "", StringComparison.Ordinal),
    };

    /// <summary>Where the number of clusters came from, when no search chose it.</summary>
    public static string WhyThisMany(ClusteringOptions method, ClusteringResult result) => (method, result) switch
    {
        (DbscanOptions density, DbscanResult found) =>
            "DBSCAN finds the number itself. A cluster is a chain of rows that each have at least " +
            $"{Numerals.Count(density.MinSamples, "row")} within eps {Numerals.Number(found.Eps)}, " +
            "with their neighbours." +
            (found.KDistances is null ? "" : " Eps was read from the curve below."),
        (HdbscanOptions density, _) =>
            "HDBSCAN finds the number itself. Of the dense groups of at least " +
            $"{Numerals.Count(density.MinSize, "row")}, it keeps those that last longest as the density rises.",
        (_, OpticsResult found) => "OPTICS finds the number itself. A cluster is a valley of the plot below " +
            (found.Eps is { } eps ? $"that lies under eps {Numerals.Number(eps)}." : "that has steep sides."),
        (AgglomerativeOptions { Height: { } height }, _) =>
            $"The tree was cut at the height {Numerals.Number(height)}, which leaves this many.",
        (AgglomerativeOptions, _) => "The settings give this number. Long branches across the cut speak for it.",
        (CentroidOptions { InitialCentroids.Count: var count }, _) =>
            $"The fit started from {Numerals.Count(count, "given centre")}" +
            (count > result.ClusterCount
                ? $", of which {Numerals.Whole(count - result.ClusterCount)} lost every row."
                : "."),
        _ => "The settings give this number; no other was tried.",
    };

    public static string Describe(ClusteringOptions method, ClusteringResult result)
    {
        var seed = method switch
        {
            CentroidOptions { InitialCentroids: null } seeded => Invariant($", seed {seeded.Seed}"),
            KMedoidsOptions seeded => Invariant($", seed {seeded.Seed}"),
            _ => "",
        };
        var ending = result switch
        {
            KMeansResult centred => Ending(centred.Converged, Numerals.Count(centred.Iterations, "pass")),
            GaussianMixtureResult mixture => Ending(mixture.Converged, Numerals.Count(mixture.Iterations, "step")),
            _ => "",
        };
        var limit = result.Model is null ? " It cannot label new rows." : "";
        return $"{Name(method)}, {method.Metric} metric{seed}.{ending}{limit}";

        static string Ending(bool converged, string count) =>
            $" It {(converged ? "converged" : "was stopped")} after {count}.";
    }

    public static string Describe(FittedStep step) => step switch
    {
        Pca pca => $"PCA kept {Numerals.Count(pca.OutputDimensions, "component")}, " +
            $"with {Numerals.Percent(pca.ExplainedVarianceRatio.Sum())} of the variance.",
        Scaler { Scaling: Scaling.Standard } => "Each column was scaled to mean 0 and standard deviation 1.",
        Scaler { Scaling: Scaling.MinMax } => "Each column was scaled to run from 0 to 1.",
        Scaler { Scaling: Scaling.Center } => "Each column was moved to mean 0.",
        Scaler { Scaling: Scaling.Unit } => "Each row was scaled to length 1.",
        Scaler { Scaling: Scaling.Robust } => "Each column was scaled to median 0 and interquartile range 1.",
        LogScaler log => $"Logarithms were taken of {Numerals.Count(log.Scales.Count(scale => scale > 0), "column")}.",
        OneHotEncoder encoder => $"The categories of {Wording.List(encoder.Categories.Names)} were clustered too, " +
            "each column with the say of one numeric column.",
        _ => step.GetType().Name,
    };
}
