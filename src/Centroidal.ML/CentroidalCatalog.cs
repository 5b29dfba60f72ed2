using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Centroidal.ML;

/// <summary>Adds Centroidal's k-means to <c>MLContext.Clustering.Trainers</c>.</summary>
public static class CentroidalCatalog
{
    /// <summary>Stands in for ML.NET's <c>KMeans</c>, with its arguments and the context's seed.</summary>
    /// <param name="catalog">The context's clustering trainers.</param>
    /// <param name="featureColumnName">A column of float vectors of one size.</param>
    /// <param name="exampleWeightColumnName">A column of floats, or null.</param>
    /// <param name="numberOfClusters">The number of clusters, k.</param>
    public static CentroidalKMeansTrainer CentroidalKMeans(
        this ClusteringCatalog.ClusteringTrainers catalog, string featureColumnName = "Features",
        string? exampleWeightColumnName = null, int numberOfClusters = 5) =>
        catalog.CentroidalKMeans(new KMeansTrainer.Options
        {
            FeatureColumnName = featureColumnName,
            ExampleWeightColumnName = exampleWeightColumnName,
            NumberOfClusters = numberOfClusters,
        });

    /// <summary>
    /// Stands in for ML.NET's <c>KMeans</c>, with its options and the context's seed. Each option that differs from
    /// ML.NET's default sets its counterpart in <see cref="KMeansOptions"/>. With very many rows for each cluster, only
    /// a sample is refined, and the fit of all rows starts from that.
    /// </summary>
    public static CentroidalKMeansTrainer CentroidalKMeans(
        this ClusteringCatalog.ClusteringTrainers catalog, KMeansTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        var usual = new KMeansTrainer.Options();
        var own = new KMeansOptions(options.NumberOfClusters)
        {
            Seed = MlNetInternals.SeedOf(MlNetInternals.EnvironmentOf(catalog)) ?? 0,
            Threads = options.NumberOfThreads ?? 0,
            MaxIterations = options.MaximumNumberOfIterations,
        };
        if (options.InitializationAlgorithm == KMeansTrainer.InitializationAlgorithm.Random)
            own = own with { Initialization = Initialization.Random };
        if (options.OptimizationTolerance != usual.OptimizationTolerance)
            own = own with { Tolerance = options.OptimizationTolerance };
        if (options.AccelerationMemoryBudgetMb != usual.AccelerationMemoryBudgetMb)
            own = own with { MemoryBudget = (long)options.AccelerationMemoryBudgetMb << 20 };
        return new CentroidalKMeansTrainer(catalog, own, options.FeatureColumnName, options.ExampleWeightColumnName)
        {
            MaySample = true,
        };
    }

    /// <summary>A trainer with Centroidal's own options, whose seed and refinement it uses.</summary>
    /// <param name="catalog">The context's clustering trainers.</param>
    /// <param name="options">The fit's settings. The metric is Euclidean, cosine or dot.</param>
    /// <param name="featureColumnName">A column of float vectors of one size.</param>
    /// <param name="exampleWeightColumnName">A column of floats, or null.</param>
    public static CentroidalKMeansTrainer CentroidalKMeans(
        this ClusteringCatalog.ClusteringTrainers catalog, KMeansOptions options, string featureColumnName = "Features",
        string? exampleWeightColumnName = null)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        return new CentroidalKMeansTrainer(catalog, options, featureColumnName, exampleWeightColumnName);
    }

    /// <summary>
    /// The centres of either trainer as a Centroidal model, whose labels are exact. They count from 0, and ML.NET's
    /// from 1.
    /// </summary>
    /// <param name="parameters">The transformer's <c>Model</c>.</param>
    /// <param name="metric">That of the fit, which ML.NET does not record.</param>
    public static KMeansModel ToKMeansModel(this KMeansModelParameters parameters, Metric metric = default)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        VBuffer<float>[] centres = [];
        parameters.GetClusterCentroids(ref centres, out _);
        var rows = new RowList<float>(centres[0].Length, centres.Length);
        foreach (var centre in centres)
        {
            rows.Add(centre.Length, centre.GetValues(), centre.GetIndices());
            rows.EndRow();
        }
        return KMeansModel.FromCentroids(rows.ToPoints(), metric);
    }
}
