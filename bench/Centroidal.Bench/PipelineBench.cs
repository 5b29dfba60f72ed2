using System.Diagnostics;
using Centroidal.ML;
using Microsoft.ML;

namespace Centroidal.Bench;

/// <summary>One ML.NET pipeline with either trainer at its defaults. Run each in a process of its own.</summary>
internal static class PipelineBench
{
    public static void Run(Points<float> points, int k, bool ours)
    {
        var ml = new MLContext(seed: 0);
        var data = MlNetBench.View(ml, points);
        IEstimator<ITransformer> trainer = ours
            ? ml.Clustering.Trainers.CentroidalKMeans(numberOfClusters: k)
            : ml.Clustering.Trainers.KMeans(numberOfClusters: k);

        var clock = Stopwatch.StartNew();
        var model = ml.Transforms.NormalizeMeanVariance("Features").Append(trainer).Fit(data);
        var fitted = clock.Elapsed.TotalSeconds;
        var metrics = ml.Clustering.Evaluate(model.Transform(data));
        Console.WriteLine($"fit {fitted:F3} s, with Transform and Evaluate {clock.Elapsed.TotalSeconds:F3} s, " +
            $"mean squared distance {metrics.AverageDistance:G6}");
    }
}
