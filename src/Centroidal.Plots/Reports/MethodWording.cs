namespace Centroidal.Plots;

/// <summary>Methods and steps in words.</summary>
internal static class MethodWording
{
    public static string Name(ClusteringOptions method) => "k-means";

    public static string WhyThisMany(ClusteringOptions method, ClusteringResult result) => "It was asked for.";

    public static string Describe(ClusteringOptions method, ClusteringResult result)
    {
        var seed = method is CentroidOptions { InitialCentroids: null } seeded ? FormattableString.Invariant($", seed {seeded.Seed}") : "";
        var ending = result is not KMeansResult { Iterations: var passes } centred ? ""
            : $" It {(centred.Converged ? "converged" : "was stopped")} after {Wording.Whole(passes)} {(passes == 1 ? "pass" : "passes")}.";
        return $"{Name(method)}, {method.Metric} metric{seed}.{ending}{(result.Model is null ? " It cannot label new rows." : "")}";
    }

    public static string Describe(FittedStep step) => step switch
    {
        Pca pca => $"PCA kept {Wording.Count(pca.OutputDimensions, "component")}, " +
            $"with {Wording.Percent(pca.ExplainedVarianceRatio.Sum())} of the variance.",
        Scaler { Scaling: Scaling.Standard } => "Each column was scaled to mean 0 and standard deviation 1.",
        Scaler { Scaling: Scaling.MinMax } => "Each column was scaled to run from 0 to 1.",
        Scaler { Scaling: Scaling.Center } => "Each column was moved to mean 0.",
        Scaler { Scaling: Scaling.Unit } => "Each row was scaled to length 1.",
        _ => step.GetType().Name,
    };
}
