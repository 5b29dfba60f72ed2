using System.Diagnostics;
using Centroidal.Data;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace Centroidal.Bench;

/// <summary>
/// ML.NET's k-means, as a contestant in the race. It cannot take starting centres, so it draws random ones.
/// </summary>
internal static class MlNetBench
{
    public static void Run(Points<float> points, int k, int passes, string centresPath)
    {
        var context = new MLContext(seed: 0);
        var data = View(context, points);
        var trainer = context.Clustering.Trainers.KMeans(new KMeansTrainer.Options
        {
            NumberOfClusters = k,
            MaximumNumberOfIterations = passes,
            OptimizationTolerance = float.Epsilon,
            InitializationAlgorithm = KMeansTrainer.InitializationAlgorithm.Random,
            NumberOfThreads = Environment.ProcessorCount,
        });

        var clock = Stopwatch.StartNew();
        var model = trainer.Fit(data).Model;
        Console.WriteLine(clock.Elapsed.TotalSeconds);

        VBuffer<float>[] centres = [];
        model.GetClusterCentroids(ref centres, out _);
        DataWriter.WriteMatrix(centresPath, Points.From(centres.Select(centre => centre.DenseValues().ToArray())));
    }

    public static IDataView View(MLContext context, Points<float> points)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType =
            new VectorDataViewType(NumberDataViewType.Single, points.Dimensions);
        List<Example> examples =
            [.. Enumerable.Range(0, points.Count).Select(row => new Example { Features = points[row].ToArray() })];
        return context.Data.LoadFromEnumerable(examples, schema);
    }

    private sealed class Example
    {
        public float[] Features { get; init; } = [];
    }
}
