namespace Centroidal.Tests;

/// <summary>The calls that a newcomer types before reading the manual.</summary>
public class FirstCallTests
{
    private static readonly Points Rows = Sample.Blobs(90, 3, 3);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_fit_takes_k_alone_or_a_token_without_a_progress()
    {
        var (options, cancelled) = (new KMeansOptions(3), new CancellationToken(true));
        var expected = KMeans.Fit(Rows, options).Labels;
        Assert.Equal(expected, KMeans.Fit(Rows, 3).Labels);
        Assert.Equal(expected, KMeans.Fit(Rows, new(3), Token).Labels);
        Assert.Equal(expected, (await KMeans.FitAsync(Rows, options, Token)).Labels);
        Assert.Equal(expected, (await Pipeline.FitAsync(Rows, new(options), Token)).Labels);
        Assert.Equal(3, KMeans.Fit((Points<double>)Rows, options, Token).Centroids[0].Length);
        Assert.ThrowsAny<OperationCanceledException>(() => KMeans.Fit(Rows, 3, cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => Dbscan.Fit(Rows, new DbscanOptions(), cancelled));
        Assert.ThrowsAny<OperationCanceledException>(() => Batch.Fit([Rows], new PipelineOptions(options), cancelled));
    }

    [Fact]
    public async Task An_async_fit_holds_no_thread_of_the_pool_and_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        bool? isInPool = null;
        var fit = KMeans.FitAsync(Rows, new(3)
        {
            Observer = _ =>
            {
                isInPool = Thread.CurrentThread.IsThreadPoolThread;
                stop.Cancel();
            },
        }, stop.Token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => fit);
        Assert.Equal((false, true), (isInPool, fit.IsCanceled));
    }

    [Fact]
    public async Task A_model_is_saved_and_loaded_asynchronously()
    {
        using var folder = new ScratchFolder();
        var model = KMeans.Fit(Rows, 3).Model;
        model.Save(folder["sync.json"]);
        await model.SaveAsync(folder["async.json"], Token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => model.SaveAsync(folder["async.json"], new(true)));
        Assert.Equal(File.ReadAllText(folder["sync.json"]), File.ReadAllText(folder["async.json"]));
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
        var loaded = await ModelFile.LoadAsync<KMeansModel>(folder["async.json"], Token);
        Assert.Equal(model.Centroids.ToArray(), loaded.Centroids.ToArray());
        await Assert.ThrowsAsync<InvalidDataException>(() => ModelFile.LoadAsync<KMeansModel>(Stream.Null, Token));
    }

    [Fact]
    public void Points_come_from_records_memory_and_any_kind_of_number()
    {
        Item[] items = [new(1, 2.0, 2m, [1, 2]), new(3, 4.0, 4m, [3, 4])];
        float[] floats = [1, 2, 3, 4];
        Half[] halves = Array.ConvertAll(floats, value => (Half)value);
        Points[] doubles =
        [
            Points.From(items, item => [item.Count, item.Size]),
            Points.From(items, item => [item.Count, item.Count + 1]),
            Points.From(items, item => new[] { item.Count, item.Count + 1 }),
            Points.From(items, item => new[] { item.Count, item.Price }),
            Points.From([1, 2, 3, 4], 2),
            Points.From(new decimal[,] { { 1, 2 }, { 3, 4 } }),
            Points.From(new byte[][] { [1, 2], [3, 4] }),
            Points.From(new List<decimal[]> { new[] { 1m, 2m }, new[] { 3m, 4m } }),
        ];
        Points[] singles =
        [
            Points.From(items, item => item.Embedding),
            Points.From(items, item => item.Embedding.AsMemory()),
            Points.Wrap(floats.AsMemory(), 2),
            Points.From(items.Select(item => item.Embedding.AsMemory())),
            Points.From(halves, 2),
            Points.From(halves.Chunk(2)),
        ];
        Assert.All(doubles, points => Assert.Equal([[1, 2], [3, 4]], Assert.IsType<Points<double>>(points).ToArray()));
        Assert.All(singles, points => Assert.Equal([[1, 2], [3, 4]], Assert.IsType<Points<float>>(points).ToArray()));
        Assert.Equal(1, Assert.Throws<ClusteringException>(() => Points.From(new int[][] { [1], null })).Row);
    }

    [Fact]
    public void An_unusable_element_type_is_refused_before_a_row_is_read()
    {
        var unread = Enumerable.Range(0, 1).Select<int, string[]>(_ => throw new InvalidOperationException());
        Assert.Contains("Points.From", Assert.Throws<NotSupportedException>(() => Points.From(unread)).Message);
    }

    [Fact]
    public void Centres_can_be_enumerated_and_copied()
    {
        var centres = KMeans.Fit(Points.Wrap(new float[] { 0, 1, 0, 1, 8, 9 }, 2), 2).Centroids;
        var (seen, flat) = (new List<float[]>(), new float[4]);
        foreach (var centre in centres)
            seen.Add(centre);
        centres.CopyTo(flat);
        Assert.Equal([[0, 1], [8, 9]], seen);
        Assert.Equal([0, 1, 8, 9], flat);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    public void An_empty_batch_gets_empty_answers_but_cannot_be_fitted(string name)
    {
        var metric = Metric.Parse(name);
        var soft = SoftKMeans.Fit(Rows, new(3) { Metric = metric }).Model;
        var pipeline = Pipeline.Fit(Rows, new(new DbscanOptions { Metric = metric })
        {
            Steps = [new LogOptions(), new ScalerOptions(Scaling.Standard), new PcaOptions(2)],
            FillValues = [0, 0, 0],
        }).Model;
        foreach (var none in new Points[] { Points.From(new List<float[]>()), Points.Wrap(Array.Empty<double>(), 3) })
        {
            Assert.Empty(soft.Predict(none));
            Assert.Empty(pipeline.Predict(none));
            Assert.Equal((0, 0), (soft.Assign(none).Inertia, soft.Assign(none).Distances.Length));
            Assert.All(
                [soft.Distances(none), soft.Memberships(none), pipeline.Transform(none)],
                rows => Assert.Empty(rows.ToArray()));
            Assert.Equal(DiagnosticCode.NoRows, Assert.Throws<ClusteringException>(() => KMeans.Fit(none, 2)).Code);
        }
    }

    [Fact]
    public void Classes_may_be_text()
    {
        var table = Contingency.Of(["cat", "dog", "dog", "ant"], [0, 0, 0, 1]);
        Assert.Equal(0.75, table.Purity);
        Assert.Equal(["dog", "ant"], table.Majorities.Select(majority => table.ClassNames[majority.TrueLabel]));
    }

    [Fact]
    public void K_means_plus_plus_takes_a_row_from_each_blob()
    {
        var rows = Sample.Blobs(90, 3, 3, side: 1000).ToArray();
        var centres = KMeansSteps.PlusPlus(Points.From(rows), 3, seed: 4).ToArray();
        var blobs = centres.Select(centre => Array.FindIndex(rows, row => row.SequenceEqual(centre)) % 3);
        Assert.Equal([0, 1, 2], blobs.Order());
        Assert.Throws<ClusteringException>(() => KMeansSteps.PlusPlus(Sample.Column(1, 1, 2), 3));
    }

    [Fact]
    public void Each_group_gets_the_steps_and_clusters_that_it_would_get_alone()
    {
        var options = new PipelineOptions(new KMeansOptions(2)) { Steps = [new ScalerOptions(Scaling.Standard)] };
        string[] keys = [.. Enumerable.Range(0, 90).Select(row => row % 2 == 0 ? "west" : "east")];
        var groups = Batch.FitGroups(Rows, keys, options);
        Assert.Equal(["west", "east"], groups.Keys);
        var alone = Pipeline.Fit(Rows.Take([.. Enumerable.Range(0, 45).Select(i => (2 * i) + 1)]), options);
        Assert.Equal(alone.Labels, groups["east"].Labels);
        Assert.Equal(alone.Centroids.ToArray(), groups["east"].Centroids.ToArray());

        var spoilt = Sample.Make(90, 3, false, (row, column) => row == 7 ? double.NaN : Rows[row, column]);
        var error = Assert.Throws<ClusteringException>(() => Batch.FitGroups(spoilt, keys, options));
        Assert.StartsWith("Group 'east' cannot be clustered. Row 8 ", error.Message);
    }

    private sealed record Item(int Count, double Size, decimal Price, float[] Embedding);
}
