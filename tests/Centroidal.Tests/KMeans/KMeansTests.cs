using System.Text;

namespace Centroidal.Tests;

public class KMeansTests
{
    [Fact]
    public void The_single_steps_give_values_worked_by_hand()
    {
        Assert.Equal(3.7735394525564456, KMeansSteps.Distance([1.1, 1, 1, 0.5], [4, 3.14, 2, 1]));
        var (points, centres) = (Sample.Rows([0, 0], [2, 0], [9, 3]), Sample.Rows([1, 1], [8, 0], [50, 50]));
        Assert.Equal(1, KMeansSteps.Nearest([7, 7], centres));
        Assert.Equal([0, 0, 1], KMeansSteps.Assign(points, centres));
        Assert.Equal([5, 1.5], KMeansSteps.Mean(points.WithWeights([1, 1, 2])));
        Assert.Equal([1, 0, 9, 3, 50, 50], KMeansSteps.Update(points, [0, 0, 1], centres).ToValues());
    }

    [Fact]
    public void A_model_measures_new_rows()
    {
        var model = KMeansModel.FromCentroids(Sample.Rows([0, 0], [6, 8]));
        var points = Sample.Rows([3, 4], [6, 7]).WithWeights([2, 3]);
        Assert.Equal([0, 1], model.Assign(points).Labels);
        Assert.Equal(53, model.Assign(points).Inertia);
        Assert.Equal([5, 5, Math.Sqrt(85), 1], model.Distances(points).ToValues());
        Assert.Contains(
            "1 dimensions", Assert.Throws<ClusteringException>(() => model.Predict(Sample.Column(1))).Message);
    }

    [Fact]
    public void A_fit_resumes_from_earlier_centres()
    {
        var points = Sample.Uniform(2000, 5, single: true);
        var options = new KMeansOptions(12) { InitialCentroids = points.Slice(0, 12), Tolerance = 0 };
        var (whole, half) = (KMeans.Fit(points, options), KMeans.Fit(points, options with { MaxIterations = 5 }));
        var rest = KMeans.Fit(points, options with { InitialCentroids = half.Centroids });
        Assert.False(half.Converged);
        Assert.Equal(whole.Centroids.ToValues(), rest.Centroids.ToValues());
        Assert.Equal(whole.Iterations, half.Iterations + rest.Iterations);
    }

    [Fact]
    public void Restarts_keep_the_best()
    {
        var points = Sample.Blobs(600, 2, 15, side: 60);
        var options = new KMeansOptions(15) { Initialization = Initialization.Random, Refinement = Refinement.None };
        var inertias = Enumerable.Range(1, 12).Select(restarts =>
            KMeans.Fit(points, options with { Restarts = restarts }).Inertia).ToList();
        Assert.Equal(inertias.OrderDescending(), inertias);
        Assert.True(inertias[^1] < inertias[0]);
    }

    [Fact]
    public void Each_metric_has_its_own_centre()
    {
        var points = Sample.Column(1, 2, 3, 101);
        var median = KMeans.Fit(points, new KMeansOptions(1) { Metric = Metric.Manhattan });
        Assert.Equal((2.5, 101), (median.Centroids[0, 0], median.Cost));
        // For p = 3 the slope (c - 1)^2 + (c - 2)^2 + (c - 3)^2 - (101 - c)^2 is 2c^2 + 190c - 10187.
        var cubic = KMeans.Fit(points, new KMeansOptions(1) { Metric = Metric.Minkowski(3) });
        Assert.Equal((Math.Sqrt((190 * 190) + (8 * 10187)) - 190) / 4, cubic.Centroids[0, 0], 1e-9);
    }

    [Fact]
    public void Medians_are_weighted()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 200; trial++)
        {
            var points = Sample.Grid(random.Next(1, 12), 1, 6, trial);
            var weights = Enumerable.Range(0, points.Count).Select(_ => (double)random.Next(1, 4)).ToArray();
            var repeated = points.ToValues().SelectMany((value, row) =>
                Enumerable.Repeat(value, (int)weights[row])).Order().ToArray();
            var result = KMeans.Fit(points.WithWeights(weights), new KMeansOptions(1) { Metric = Metric.Manhattan });
            Assert.Equal(
                (repeated[(repeated.Length - 1) / 2] + repeated[repeated.Length / 2]) / 2, result.Centroids[0, 0]);
        }
    }

    [Fact]
    public void Under_the_dot_product_long_rows_pull_harder()
    {
        var result = KMeans.Fit(Sample.Rows([3, 0], [0, 4], [0, 0]), new KMeansOptions(1) { Metric = Metric.Dot });
        Assert.Equal([0.6, 0.8], result.Centroids.ToValues(), (x, y) => Math.Abs(x - y) < 1e-15);
        Assert.Equal(-5, result.Cost, 1e-14);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_saved_model_keeps_every_bit(bool single)
    {
        using var folder = new ScratchFolder();
        var random = new Random(1);
        var centres = Sample.Make(40, 30, single, (_, _) =>
            (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-44, 38)));
        var model = KMeansModel.FromCentroids(
            centres, Metric.Minkowski(1.1), [.. Enumerable.Range(0, 40).Select(i => $"<é\"{i}")]);
        model.Save(folder["model.json"]);
        var loaded = ModelFile.Load<KMeansModel>(folder["model.json"]);
        Assert.Equal(
            centres.ToValues().Select(BitConverter.DoubleToInt64Bits),
            loaded.Centroids.ToValues().Select(BitConverter.DoubleToInt64Bits));
        Assert.Equal(model.Names, loaded.Names);
        Assert.Equal((model.Metric, single), (loaded.Metric, loaded.Centroids is Points<float>));
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":2", "Upgrade")]
    [InlineData("centroidal-model", "other", "not a Centroidal model")]
    [InlineData("[3,4]", "[3]", "rows[1]")]
    [InlineData("[3,4]", "[3,1e999]", "finite")]
    [InlineData("[3,4]", "[3,\"4\"]", "finite")]
    [InlineData(",\"centroid1\"", "", "1 names for 2")]
    [InlineData("euclidean", "taxi", "not a metric")]
    [InlineData("kmeans", "other", "kind")]
    [InlineData("]]}}}", "]", "JSON")]
    public void A_damaged_model_is_refused_with_the_cause(string before, string after, string cause)
    {
        using var file = new MemoryStream();
        KMeansModel.FromCentroids(Sample.Rows([1, 2], [3, 4])).Save(file);
        using var damaged = new MemoryStream(
            Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(file.ToArray()).Replace(before, after)));
        Assert.Contains(
            cause, Assert.Throws<InvalidDataException>(() => ModelFile.Load<ClusteringModel>(damaged)).Message);
    }

    [Fact]
    public void One_model_serves_eight_threads_at_once()
    {
        var model = KMeansModel.FromCentroids(Sample.Uniform(37, 20));
        var batches = Enumerable.Range(0, 8).Select(seed => Sample.Uniform(500, 20, seed + 2)).ToArray();
        var expected = batches.Select(batch => Plain.Labels(batch, model.Centroids)).ToArray();
        var wrong = 0;
        var threads = Enumerable.Range(0, 8).Select(i => new Thread(() =>
            Interlocked.Add(ref wrong, Enumerable.Range(0, 30).Count(_ =>
                !model.Predict(batches[i]).SequenceEqual(expected[i]))))).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        Assert.Equal(0, wrong);
    }

    [Fact]
    public void A_failed_write_leaves_the_earlier_file_whole()
    {
        using var folder = new ScratchFolder();
        var path = folder.Write("model.json", "earlier");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }
}
