using System.Buffers;

namespace Centroidal.Tests;

/// <summary>Every way of skipping work must give the dense pass's labels, in every pass.</summary>
[Trait("Area", "Kernel")]
public class ShortcutTests
{
    public static TheoryData<string, string, bool> Cases()
    {
        var cases = new TheoryData<string, string, bool>();
        foreach (var (index, kind) in Awkward.Kinds.Index())
        {
            cases.Add(kind, "euclidean", true);
            cases.Add(kind, "euclidean", false);
            cases.Add(kind, "cosine", index % 2 == 0);
        }
        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Tile_margins_give_the_dense_labels(string kind, string metric, bool single)
    {
        // Budgets with room for everything, without a packed copy, and with margins shared by many tiles.
        foreach (var (dimensions, k, bytesPerRow) in new[] { (2, 70, 1000), (3, 17, 20), (11, 33, 14), (40, 26, 1000) })
        {
            var rows = Rows(kind, 1500, dimensions, metric, single);
            HoldToDense(rows, k, TileBoundsAssigner.TryCreate(rows, (long)bytesPerRow * rows.Count, new FitContext(3)));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Byte_bounds_give_the_dense_labels(string kind, string metric, bool single)
    {
        Assert.SkipUnless(Quantizer.IsSupported, "The byte kernels need AVX2.");
        // A bound per centre, and several centres to a group; fine units, and coarse ones.
        (int, int, int, float)[] shapes = [(33, 21, 64, 2000), (100, 75, 32, 300), (5, 40, 96, 50)];
        foreach (var (dimensions, k, groups, horizon) in shapes)
        {
            var rows = Rows(kind, 700, dimensions, metric, single);
            var bytes = new QuantizedElkanAssigner(new QuantizedRows(rows, new Quantizer(rows)), groups, horizon, new FitContext(3))
            {
                CostLimit = double.PositiveInfinity,
            };
            HoldToDense(rows, k, new Always(bytes));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Row_margins_give_the_dense_labels(string kind, string metric, bool single)
    {
        // Differences, packed products, and long rows that are scored unpacked until there are too many centres.
        foreach (var (dimensions, k) in new[] { (2, 14), (11, 20), (157, 13) })
        {
            var rows = Rows(kind, 1100, dimensions, metric, single);
            HoldToDense(rows, k, new HamerlyAssigner(rows, new FitContext(3)));
        }
    }

    [Fact]
    public void Row_margins_stop_within_a_tile_of_being_cancelled()
    {
        using var source = new CancellationTokenSource();
        var labels = Enumerable.Repeat(-1, 50_000).ToArray();
        using var values = new Watched([.. Enumerable.Range(0, labels.Length).Select(row => (float)row)], () =>
        {
            if (labels[0] >= 0)
                source.Cancel();
        });
        var rows = MetricView.Of(Points.Wrap<float>(values.Memory, 1), Metric.Euclidean, new FitContext(1));
        var assigner = new HamerlyAssigner(rows, new FitContext(1, null, source.Token));
        Assert.Throws<OperationCanceledException>(() => assigner.Assign(rows.Beside(rows.TakeCentres([0, 9])), labels));
        Assert.InRange(labels.Count(label => label >= 0), Tile.Width, 2 * Tile.Width);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Long_rows_find_the_nearest_of_a_few_centres(string kind, string metric, bool single)
    {
        foreach (var (dimensions, k) in new[] { (64, 1), (67, 3), (90, 5), (135, 11), (290, 24) })
        {
            Assert.True(Tile.SuitsUnpacked(dimensions, k));
            var rows = Rows(kind, 135, dimensions, metric, single);
            var centres = rows.Beside(rows.TakeCentres([.. Enumerable.Range(0, k).Select(centre => 111 - centre)]));
            var expected = Enumerable.Range(0, rows.Count).Select(row =>
                Enumerable.Range(0, k).MinBy(centre => Exact.PlainSquaredDistance(rows[row], centres[centre])));
            Assert.Equal(expected, new NearestCentroids(centres, new FloatScaling(rows)).Label(rows, new FitContext(1)));
        }
    }

    [Theory]
    [InlineData(300, 130)]
    [InlineData(24, 90)]
    public void Giving_up_a_shortcut_keeps_the_dense_labels(int dimensions, int k)
    {
        // Gaussian noise, on which first the bytes and then the tiles stop paying.
        var random = new SeededRandom(1);
        var points = Sample.Make(7000, dimensions, true, (_, _) => random.NextGaussian());
        var rows = MetricView.Of(points, Metric.Euclidean, new FitContext());
        HoldToDense(rows, k, new AdaptiveAssigner(rows, new FitContext(3), null), steps: 7);
    }

    [Fact]
    public void Tiles_that_are_copied_late_give_the_dense_labels()
    {
        var rows = Rows("blobs", 1500, 20, "euclidean", single: true);
        HoldToDense(rows, 30, TileBoundsAssigner.TryCreate(rows, 1 << 30, new FitContext(3)), steps: 40);
    }

    [Theory]
    [InlineData("blobs", 1)]
    [InlineData("outlier", 2)]
    [InlineData("ties", 3)]
    [InlineData("huge", 4)]
    public void The_grid_lists_each_row_once_and_near_rows_together(string kind, int dimensions)
    {
        var rows = Rows(kind, 9000, dimensions, "euclidean", single: false);
        var tiles = new SortedTiles(rows, new FloatScaling(rows));
        MortonOrder.Sort(tiles, 2, new FitContext(3));
        var order = tiles.Order.ToArray();
        Assert.Equal(Enumerable.Range(0, rows.Count), order.Order());
        Assert.True(MedianStep(order) < MedianStep([.. order.Order()]) / 4);

        double MedianStep(int[] path) =>
            path.Zip(path.Skip(1), (from, to) => rows.Cost(from, rows, to)).Order().ElementAt(path.Length / 2);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Large_predictions_give_the_dense_labels(string kind, string metric, bool single)
    {
        var rows = Rows(kind, 2000, 96, metric, single);
        var model = KMeansModel.FromCentroids(rows.Points.Slice(200, 140), rows.Metric);
        Assert.Equal(
            new NearestCentroids(rows.Beside(model.Centroids)).Label(rows, new FitContext()), model.Predict(rows.Points));
    }

    [Theory]
    [InlineData(2, 60)]
    [InlineData(20, 40)]
    [InlineData(130, 30)]
    public void Whole_fits_do_not_depend_on_the_memory_budget(int dimensions, int k)
    {
        var random = new Random(k);
        var points = Sample.Blobs(2500, dimensions, 25, single: true, side: 5)
            .WithWeights([.. Enumerable.Range(0, 2500).Select(_ => (double)random.Next(4))]);
        var dense = KMeans.Fit(points, new KMeansOptions(k) { MemoryBudget = 0 });
        var skipping = KMeans.Fit(points, new KMeansOptions(k));
        Assert.Equal(dense.Labels, skipping.Labels.AsEnumerable());
        Assert.Equal(dense.Centroids.ToValues(), skipping.Centroids.ToValues());
    }

    private static MetricView Rows(string kind, int count, int dimensions, string metric, bool single) => MetricView.Of(
        Awkward.Rows(kind, count, dimensions, single).Map(x => kind == "ties" ? x + 1 : x),
        Metric.Parse(metric), new FitContext());

    /// <summary>Lloyd steps, among which centres also jump, coincide, come and go, as they do in refinement.</summary>
    private static void HoldToDense(MetricView rows, int k, IAssigner shortcut, int steps = 24)
    {
        var random = new Random(k);
        var pass = new MemoryPass(rows, shortcut, new FitContext(3));
        var update = new CentroidUpdate(pass, new FitContext(1));
        var centres = AnyRows(k);
        for (var step = 0; step < steps; step++)
        {
            pass.Assign(centres);
            Assert.Equal(new NearestCentroids(rows.Beside(centres)).Label(rows, new FitContext(1)), pass.LabelArray);
            var next = centres.Copy(centres.IsSingle);
            if (step % 8 != 7)
                update.Move(centres, next);
            centres = step switch
            {
                6 or 19 => next.Take([.. Enumerable.Range(0, next.Count + step).Select(centre => centre % next.Count)]),
                0 or 11 or 21 => next.Take([.. Enumerable.Range(0, next.Count - 4)]),
                _ => next,
            };
            if (step is 7 or 14)
                AnyRows(1).CopyRow(0, centres, random.Next(centres.Count));
        }

        Points AnyRows(int count) =>
            rows.TakeCentres([.. Enumerable.Range(0, count).Select(_ => random.Next(rows.Count))]);
    }

    /// <summary>Memory that tells when it is read.</summary>
    private sealed class Watched(float[] values, Action onRead) : MemoryManager<float>
    {
        public override Span<float> GetSpan()
        {
            onRead();
            return values;
        }

        public override MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException();

        public override void Unpin() => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
        }
    }

    private sealed class Always(QuantizedElkanAssigner bytes) : IAssigner
    {
        public void Assign(MetricView centres, int[] labels) => Assert.True(bytes.TryAssign(centres, labels));
    }
}
