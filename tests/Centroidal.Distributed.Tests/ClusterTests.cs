using Centroidal.Data;
using Centroidal.Tests;
using static System.FormattableString;

namespace Centroidal.Distributed.Tests;

public sealed class ClusterTests(TwoWorkers workers) : IClassFixture<TwoWorkers>
{
    private static readonly Points Noise = Sample.Uniform(3001, 6, single: true);

    private readonly WorkerCluster cluster = workers.Cluster;
    private readonly ScratchFolder root = workers.Root;

    [Theory]
    [InlineData("euclidean", true)]
    [InlineData("euclidean", false)]
    [InlineData("cosine", true)]
    public async Task The_same_start_gives_the_result_in_memory(string metric, bool single)
    {
        var rows = Sample.Blobs(5001, 9, 12, single: single, side: 6);
        var options = Fits.From(rows, 30) with { Metric = Metric.Parse(metric) };
        using var fit = await cluster.FitAsync(root.Save("blobs.npy", rows), options);
        Assert.Equal(2, fit.WorkerCount);
        Fits.AssertSame(KMeans.Fit(rows, options), fit);
    }

    [Theory]
    [InlineData(EmptyClusters.Relocate)]
    [InlineData(EmptyClusters.Drop)]
    [InlineData(EmptyClusters.Keep)]
    public async Task Weights_and_empty_clusters_act_as_in_memory(EmptyClusters rule)
    {
        // The first shard has no weight at all.
        var weights = Enumerable.Range(0, 600).Select(row => row < 320 ? 0 : row % 4 * 0.75).ToArray();
        var rows = Sample.Blobs(600, 3, 4);
        var table = Sample.Make(600, 4, false, (row, column) => column == 3 ? weights[row] : rows[row, column]);
        var data = root.Save("weighted.npy", table) with { Options = new ReadOptions { NumberColumns = ["4"] } };
        var options = new KMeansOptions(5) { InitialCentroids = rows.Take([0, 0, 1, 1, 2]), EmptyClusters = rule };
        using var fit = await cluster.FitAsync(data, options);
        Fits.AssertSame(KMeans.Fit(rows.WithWeights(weights), options), fit);
    }

    [Theory]
    [InlineData(Initialization.Parallel)]
    [InlineData(Initialization.Random)]
    public async Task A_seeded_fit_is_that_of_one_machine_streaming(Initialization start)
    {
        var options = new KMeansOptions(7) { Initialization = start, Seed = 5, Restarts = 2 };
        var expected = StreamedKMeans.Fit(BatchSource.Of(Noise), options);
        using var fit = await cluster.FitAsync(root.Save("seeded.npy", Noise), options);
        Assert.Equal(expected.Centroids.ToValues(), fit.Summary.Centroids.ToValues());
        Assert.Equal(expected.Model.Predict(Noise), fit.Labels());
    }

    [Fact]
    public async Task A_folder_of_tables_is_weighted_scaled_and_labelled_row_for_row()
    {
        var rows = Sample.Blobs(90, 2, 3);
        var lines = rows.ToRows().Select(row => Invariant($"{row[0]:R},{row[1]:R}")).ToList();
        lines.Insert(50, "1.5,");
        Directory.CreateDirectory(root["parts"]);
        File.WriteAllLines(root["parts/part2.csv"], ["x,y", .. lines[..20]]);
        File.WriteAllLines(root["parts/part10.csv"], ["x,y", .. lines[20..]]);
        var scaler = Scaler.Fit(rows, Scaling.Standard);
        var weights = Enumerable.Range(0, 91).Select(row => 1.0 + (row % 7)).ToList();
        var data = new SharedData(root["parts"])
        {
            Options = new ReadOptions { Missing = MissingCells.Drop },
            WeightsPath = root.Save("weights.npy", Sample.Column([.. weights])).Path,
            Steps = [scaler],
        };
        weights.RemoveAt(50);

        var options = Fits.From(scaler.Transform(rows), 3);
        var expected = KMeans.Fit(scaler.Transform(rows).WithWeights([.. weights]), options);
        using var fit = await cluster.FitAsync(data, options);
        Fits.AssertSame(expected, fit);
        fit.WriteLabels(root["labels.csv"]);
        Assert.Equal(
            expected.Labels.Insert(50, -1).Select(label => (double)label),
            DataFile.Read(root["labels.csv"]).Points.ToValues());
    }

    [Fact]
    public async Task Workers_may_outnumber_the_rows()
    {
        using var fit = await cluster.FitAsync(root.Save("one.npy", Sample.Rows([3, 4])), new KMeansOptions(1));
        Assert.Equal([3, 4], fit.Summary.Centroids.ToValues());
        Assert.Equal(1, fit.WorkerCount);
    }

    [Fact]
    public async Task Labels_that_need_several_messages_arrive_in_order()
    {
        var rows = Points.Wrap(Enumerable.Range(0, 2_200_000).Select(row => (float)(row % 3)).ToArray(), 1);
        using var fit = await cluster.FitAsync(root.Save("long.npy", rows), Fits.From(rows, 3));
        Assert.True(fit.Labels().SequenceEqual(Enumerable.Range(0, rows.Count).Select(row => row % 3)));
    }

    [Fact]
    public async Task A_bad_row_is_named_by_its_place_among_all_rows()
    {
        var zero = root.Save("zero.npy", Sample.Make(100, 2, true, (row, _) => row == 77 ? 0 : row + 1));
        var error = await Fits.Refused(
            "Row 78 is all zeros", () => cluster.FitAsync(zero, new KMeansOptions(2) { Metric = Metric.Cosine }));
        Assert.Equal((DiagnosticCode.ZeroRow, 77), (error.Code, error.Row));

        var negative = root.Save("negative.npy", Sample.Make(100, 2, true, (row, _) => row == 80 ? -1 : row));
        await Fits.Refused("Row 81 has the weight -1", () =>
            cluster.FitAsync(negative with { Options = new() { NumberColumns = ["2"] } }, new KMeansOptions(2)));
    }

    [Fact]
    public async Task A_file_that_changes_ends_the_fit_at_the_next_pass()
    {
        var data = root.Save("changing.npy", Noise);
        var passes = 0;
        await Fits.Refused("changed during the fit", () => cluster.FitAsync(data, Fits.From(Noise, 9) with
        {
            Observer = _ =>
            {
                if (++passes == 2)
                    root.Save("changing.npy", Noise.Map(value => value + 1));
            },
        }));
        Assert.Equal(2, passes);
    }

    [Fact]
    public async Task A_cancelled_fit_resumes_from_its_checkpoint()
    {
        var (data, options) = (root.Save("resumed.npy", Noise), Fits.From(Noise, 9));
        using var stop = new CancellationTokenSource();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            cluster.FitAsync(data, options.After(3, stop.Cancel), root["fit.checkpoint"], null, stop.Token));
        using var fit = await cluster.FitAsync(data, options, root["fit.checkpoint"]);
        Assert.Contains(fit.Summary.Warnings, warning => warning.Contains("after 3 passes", StringComparison.Ordinal));
        Fits.AssertSame(KMeans.Fit(Noise, options), fit);
    }

    [Fact]
    public async Task A_worker_without_tls_logs_why_a_client_with_it_gets_nowhere()
    {
        using var authority = new Authority();
        using var stop = new CancellationTokenSource();
        var connecting = WorkerCluster.ConnectAsync(
            workers.Settings with { Certificates = authority.Issue() }, stop.Token);
        await workers.Log.Has("Refused a connection from 127.0.0.1: it uses TLS, and this worker has no certificate");
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => connecting);
    }

    [Fact]
    public async Task A_path_outside_the_data_root_is_refused()
    {
        using var elsewhere = new ScratchFolder();
        var secret = elsewhere.Save("secret.npy", Noise).Path;
        await AssertOutside(secret);
        await AssertOutside(Path.Join(root.Root, Path.GetRelativePath(root.Root, secret)));
        var weights = elsewhere.Save("weights.npy", Sample.Uniform(Noise.Count, 1)).Path;
        await Fits.Refused("weights.npy is outside", () =>
            cluster.FitAsync(root.Save("inside.npy", Noise) with { WeightsPath = weights }, new KMeansOptions(2)));

        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        await AssertOutside(File.CreateSymbolicLink(root["link.npy"], secret).FullName);
        Directory.CreateSymbolicLink(root["door"], elsewhere.Root);
        await AssertOutside(root["door/secret.npy"]);
        Directory.CreateDirectory(root["mixed"]);
        root.Save("mixed/1.npy", Noise);
        File.CreateSymbolicLink(root["mixed/2.npy"], secret);
        await AssertOutside(root["mixed"]);

        Task AssertOutside(string path) => Fits.Refused(
            "outside a worker's data root", () => cluster.FitAsync(new SharedData(path), new KMeansOptions(2)));
    }
}
