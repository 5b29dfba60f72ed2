namespace Centroidal.Tests;

/// <summary>
/// Never run. Each call compiled against version 1.0, and an overload that made one ambiguous, or gave it another type
/// of result, would stop this file from compiling.
/// </summary>
internal static class ReleasedCalls
{
    public static void Fits(Points points, Points<float> floats, KMeansOptions options)
    {
        Is<KMeansResult>(KMeans.Fit(points, new(3)));
        Is<KMeansResult<float>>(KMeans.Fit(floats, new(3)));
        Is<KMeansResult<float>>(KMeans.Fit<float>(null, new(3) { Seed = 1 }));
        Is<KMeansResult>(KMeans.Fit(null, null));
        Is<KMeansResult>(KMeans.Fit(default, default));
        Is<KMeansResult>(KMeans.Fit(points, default, default));
        Is<KMeansResult<float>>(KMeans.Fit(floats, new(3), default));
        Is<KMeansResult<float>>(KMeans.Fit(floats, new(3), null, new(true)));
        Is<KMeansResult>(KMeans.Fit(points, new(3), cancellationToken: default));
        Is<KMeansResult>(KMeans.Fit(points, options, default, default));
        Is<MiniBatchResult>(MiniBatchKMeans.Fit(points, new(3), default));
        Is<DbscanResult>(Dbscan.Fit(points, new(), default));
        Is<NeighborResult>(NearestNeighbors.Find(points, new(3)));
        Is<PipelineResult>(Pipeline.Fit(points, new(options), default));
        Is<ChooseKResult>(ChooseK.Run(points, new(options), default, default));
        Is<IReadOnlyList<ClusteringResult>>(Batch.Fit([points], options, default));
        Is<IReadOnlyList<ClusteringResult>>(Batch.Fit([points], [options]));
        Is<IReadOnlyList<ClusteringResult>>(Batch.Fit([], []));
        Is<IReadOnlyList<ClusteringResult>>(Batch.Fit([points], [null]));
        Is<Pca>(Pca.Fit(points, new(3)));
        Is<Pca>(Pca.Fit(points, new(default)));
    }

    public static void Models(KMeansModel model, CapacitatedModel limited, Points points)
    {
        Is<int[]>(model.Predict(null));
        Is<int[]>(model.Predict(points, default));
        Is<int[]>(model.Predict(points, new(), new()));
        Is<int[]>(model.Predict(points, default, default));
        Is<int[]>(model.Predict(points, cancellationToken: default));
        Is<int[]>(limited.Predict(points, [1, 2]));
        Is<int[]>(limited.Predict(points, null));
        Is<Points<double>>(model.Distances(points, default));
        Is<Points<double>>(model.Distances(points, default, default));
        Is<Contingency>(Contingency.Of(null, null));
        Is<Contingency>(Contingency.Of([], [], default, default));
        Is<Contingency>(Contingency.Of([default], [0]));
    }

    public static void Sources(Memory<float> memory, ArraySegment<float> segment, List<double[]> rows)
    {
        Is<Points<float>>(Points.Wrap<float>(memory, 2));
        Is<Points<float>>(Points.Wrap<float>(segment, 2));
        Is<Points<float>>(Points.Wrap<float>(null, 2));
        Is<Points<double>>(Points.Wrap([1.0, 2], 2));
        Is<Points<double>>(Points.From(rows));
        Is<Points<double>>(Points.From([[1.5, 2], [3, 4]]));
        Is<Points<float>>(Points.From([[1f, 2], [3, 4]]));
        Is<Points<float>>(Points.From<float>([[1, 2], [3, 4]]));
        Is<Points<float>>(Points.From<float>([memory]));
    }

    public static Points<T> Unconstrained<T>(T[] values, T[][] rows) =>
        values is null ? Points.From(rows) : Points.Wrap(values, 2);

    private static void Is<T>(T result) => GC.KeepAlive(result);
}
