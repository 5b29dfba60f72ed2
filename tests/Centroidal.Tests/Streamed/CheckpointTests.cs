namespace Centroidal.Tests;

public class CheckpointTests
{
    private static readonly Points Rows = Sample.Uniform(400, 3, single: true);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Stopped_after_any_pass_a_fit_resumes_to_the_same_end(bool dropping)
    {
        var options = dropping
            ? new KMeansOptions(5) { InitialCentroids = Rows.Take([0, 0, 1, 2, 3]), EmptyClusters = EmptyClusters.Drop }
            : new KMeansOptions(5) { Restarts = 3, Tolerance = 0.02, Refinement = Refinement.None };
        var passes = 0;
        var expected = StreamedKMeans.Fit(BatchSource.Of(Rows), options with { Observer = _ => passes++ });
        Assert.True(passes > 5);
        using var folder = new ScratchFolder();
        for (var stop = 1; stop <= passes; stop++)
        {
            var (path, seen, after) = (folder[$"{stop}.json"], 0, 0);
            var stopping = options with { Observer = _ => Stop(++seen == stop) };
            Assert.Throws<TimeoutException>(() => StreamedKMeans.Fit(BatchSource.Of(Rows, 50), stopping, path));
            var resumed = StreamedKMeans.Fit(BatchSource.Of(Rows, 77), options with { Observer = _ => after++ }, path);
            Assert.Equal(expected.Centroids.ToValues(), resumed.Centroids.ToValues());
            Assert.Equal((expected.Iterations, expected.StopReason), (resumed.Iterations, resumed.StopReason));
            Assert.Equal(expected.Model.Names, resumed.Model.Names);
            Assert.InRange(stop + after, passes, passes + 1);
        }

        static void Stop(bool now)
        {
            if (now)
                throw new TimeoutException();
        }
    }

    [Fact]
    public void A_fit_from_a_sample_resumes_to_the_same_end()
    {
        var (rows, options) = (Sample.Uniform(8000, 6), new KMeansOptions(30) { SampleBudget = 0 });
        var expected = StreamedKMeans.Fit(BatchSource.Of(rows), options);
        Assert.Equal(StopReason.Tolerance, expected.StopReason);
        using var folder = new ScratchFolder();
        foreach (var stop in new[] { 1, expected.Iterations })
        {
            var stopping =
                options with { Observer = pass => _ = pass.Iteration < stop ? 0 : throw new TimeoutException() };
            Assert.Throws<TimeoutException>(
                () => StreamedKMeans.Fit(BatchSource.Of(rows, 500), stopping, folder[$"{stop}"]));
            var resumed = StreamedKMeans.Fit(BatchSource.Of(rows, 777), options, folder[$"{stop}"]);
            Assert.Equal(expected.Centroids.ToValues(), resumed.Centroids.ToValues());
        }
    }

    [Fact]
    public void Another_fits_checkpoint_or_another_file_is_refused_and_kept()
    {
        using var folder = new ScratchFolder();
        var (path, options) = (folder["fit.json"], new KMeansOptions(3));
        StreamedKMeans.Fit(BatchSource.Of(Rows), options, path);
        Refused("other settings", Rows, options with { Seed = 1 });
        Refused("other rows", Sample.Uniform(400, 3, seed: 2, single: true), options);
        File.Delete(path);
        StreamedKMeans.Fit(BatchSource.Of(Standard(seed: 1)), options, path);
        Refused("other rows", Standard(seed: 2), options);
        File.WriteAllText(path, File.ReadAllText(path)[..^30]);
        Refused("damaged", Rows, options);
        File.WriteAllText(path, "x,y\n1,2\n");
        Refused("not a checkpoint", Rows, options);

        static Points Standard(int seed) =>
            Scaler.Fit(Sample.Uniform(400, 3, seed), Scaling.Standard).Transform(Sample.Uniform(400, 3, seed));

        void Refused(string words, Points rows, KMeansOptions settings)
        {
            var before = File.ReadAllText(path);
            var error = Assert.Throws<ClusteringException>(() =>
                StreamedKMeans.Fit(BatchSource.Of(rows), settings, path));
            Assert.Contains(words, error.Message);
            Assert.Equal(before, File.ReadAllText(path));
        }
    }
}
