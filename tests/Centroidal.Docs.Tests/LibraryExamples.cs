using System.Runtime.InteropServices;

namespace Centroidal.Docs.Tests;

public sealed class LibraryExamples : Example
{
    [Fact]
    public void A_first_fit()
    {
        #region docs/library.md
        Points<double> points = Points.Wrap(new double[] { 0, 0, 0, 2, 0, 4, 9, 0, 9, 2 }, dimensions: 2);
        KMeansResult<double> result = KMeans.Fit(points, new KMeansOptions(2));
        // Labels 0 0 0 1 1, centroids (0, 2) and (9, 1), inertia 10
        #endregion

        Assert.Equal([0, 0, 0, 1, 1], result.Labels.ToArray());
        Assert.Equal([0, 2, 9, 1], result.Centroids.ToValues());
        Assert.Equal(10, result.Inertia);
    }

    [Fact]
    public void Rows_from_embeddings_and_files()
    {
        ReadOnlyMemory<float>[] embeddings = [new float[] { 1, 2 }, new float[] { 3, 4 }, new float[] { 5, 6 }];
        float[] stored = [.. Enumerable.Range(0, 2 * 384).Select(value => (float)value)];
        File.WriteAllBytes("vectors.f32", MemoryMarshal.AsBytes(stored.AsSpan()));

        #region docs/library.md
        Points<float> weighted = Points.From(embeddings).WithWeights([1, 2, 0.5]);
        using MappedPoints<float> mapped = Points.Map<float>("vectors.f32", dimensions: 384);
        #endregion

        Assert.Equal([3, 4], weighted.GetRow(1));
        Assert.Equal([1, 2, 0.5], weighted.Weights.ToArray());
        Assert.Equal(stored[384..], mapped[1].ToArray());
    }

    [Fact]
    public void A_model_labels_and_measures()
    {
        var result = KMeans.Fit(Sample.Rows([0, 0], [0, 2], [0, 4], [9, 0], [9, 2]), new KMeansOptions(2));

        #region docs/library.md
        Points newPoints = Points.Wrap(new double[,] { { 3, 6 }, { 9, 0 } });
        int[] labels = result.Model.Predict(newPoints);                 // 0 1
        double inertia = result.Model.Assign(newPoints).Inertia;        // 26
        Points<double> distances = result.Model.Distances(newPoints);   // rows x clusters; the first is 5
        #endregion

        Assert.Equal([0, 1], labels);
        Assert.Equal((26, 5, 1), (inertia, distances[0, 0], distances[1, 1]));
    }

    [Fact]
    public void Progress_is_reported_and_a_token_is_heeded()
    {
        var points = Sample.Blobs(200, 2, blobs: 8);
        var earlier = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(new AtOnce());

        #region docs/library.md
        var progress = new Progress<FitProgress>(now => Console.WriteLine($"{now.Stage} {now.Step}/{now.MaxSteps}"));
        using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        KMeansResult result = KMeans.Fit(points, new KMeansOptions(8), progress, timeout.Token);
        #endregion

        SynchronizationContext.SetSynchronizationContext(earlier);
        Assert.Contains($"pass {result.Iterations}/300\n", Printed);
        timeout.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(
            () => KMeans.Fit(points, new KMeansOptions(8), null, timeout.Token));
    }

    [Fact]
    public void One_pass_by_single_steps()
    {
        var points = Sample.Rows([0, 0], [0, 2], [0, 4], [9, 0], [9, 2]);

        #region docs/library.md
        Points centroids = points.Take([0, 3]);
        int[] labels = KMeansSteps.Assign(points, centroids);
        centroids = KMeansSteps.Update(points, labels, centroids);
        #endregion

        Assert.Equal([0, 0, 0, 1, 1], labels);
        Assert.Equal([0, 2, 9, 1], centroids.ToValues());
    }

    [Theory]
    [InlineData(1e140, true)]
    [InlineData(1.1e140, false)]
    [InlineData(1e-140, true)]
    [InlineData(1e-142, false)]
    [InlineData(double.NaN, false)]
    public void The_limits_on_values_are_as_stated(double value, bool isUsable)
    {
        var error = Record.Exception(() => KMeans.Fit(Sample.Column(0, value), new KMeansOptions(2)));
        Assert.Equal(isUsable ? null : typeof(ClusteringException), error?.GetType());
    }

    /// <summary>Runs what <see cref="Progress{T}"/> posts before the fit goes on.</summary>
    private sealed class AtOnce : SynchronizationContext
    {
        public override void Post(SendOrPostCallback d, object state) => d(state);
    }
}
