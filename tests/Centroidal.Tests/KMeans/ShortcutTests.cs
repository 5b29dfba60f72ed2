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
            HoldToDense(rows, k, new TileBoundsAssigner(rows, (long)bytesPerRow * rows.Count, new FitContext(3)));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Quantized_Elkan_bounds_give_the_dense_labels(string kind, string metric, bool single)
    {
        SkipUnlessQuantized();
        // A bound per centre, and several centres to a group; fine units, and coarse ones.
        (int, int, int, float)[] shapes = [(33, 21, 64, 2000), (100, 75, 32, 300), (5, 40, 96, 50)];
        foreach (var (dimensions, k, groups, maxDistance) in shapes)
        {
            var rows = Rows(kind, 700, dimensions, metric, single);
            var quantized = new QuantizedRows(rows, new Quantizer(rows));
            var elkan = new QuantizedElkanAssigner(quantized, groups, maxDistance, new FitContext(3))
            {
                CostLimit = double.PositiveInfinity,
            };
            HoldToDense(rows, k, new Always(elkan));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Hamerly_bounds_give_the_dense_labels(string kind, string metric, bool single)
    {
        // Differences, packed products, and long rows that are scored unpacked until there are too many centres.
        foreach (var (dimensions, k) in new[] { (2, 14), (11, 20), (157, 13) })
        {
            var rows = Rows(kind, 1100, dimensions, metric, single);
            HoldToDense(rows, k, new HamerlyAssigner(rows, new FitContext(3)));
        }
    }

    [Fact]
    public void Hamerly_bounds_stop_within_a_tile_of_being_cancelled()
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
            var nearest = new NearestCentroids(centres, new FloatScaling(rows));
            Assert.Equal(expected, nearest.Label(rows, new FitContext(1)));
        }
    }

    [Theory]
    [InlineData(300, 130, "QuantizedElkan TileBounds Hamerly")]
    [InlineData(24, 90, "TileBounds Hamerly")]
    public void Giving_up_a_shortcut_keeps_the_dense_labels(int dimensions, int k, string expected)
    {
        SkipUnlessQuantized(dimensions > 24);
        var rows = MetricView.Of(Sample.Blobs(4200, dimensions, k, single: true), default, new FitContext());
        var (adaptive, kinds) = (new AdaptiveAssigner(rows, new FitContext(3), null), new List<AssignerKind>());
        var labels = new int[rows.Count];
        for (var pass = 0; pass < 7; pass++)
        {
            // The centres start one to a blob. Then they crowd together, where neither grid nor margins can part them.
            var centres = rows.Beside(pass == 0
                ? rows.Points.Slice(0, k)
                : Sample.Uniform(k, dimensions, pass, single: true).Map(x => 10 + (x / 100)));
            adaptive.Assign(centres, labels);
            Assert.Equal(new NearestCentroids(centres).Label(rows, new FitContext()), labels);
            kinds.Add(adaptive.Kind);
        }
        Assert.Equal(expected, string.Join(' ', kinds.Distinct()));
    }

    [Fact]
    public void Tiles_that_are_copied_late_give_the_dense_labels_and_skip_centres()
    {
        var rows = Rows("blobs", 1500, 20, "euclidean", single: true);
        var (tiles, copies) = (new TileBoundsAssigner(rows, 1 << 30, new FitContext(3)), new List<bool>());
        HoldToDense(rows, 30, tiles, steps: 40, () => copies.Add(tiles.HasCopy));
        Assert.Equal([false, true], copies.Distinct());
        Assert.InRange(tiles.ScoredShare, 0, 0.5);
    }

    [Fact]
    public void Hamerly_bounds_skip_rows_that_are_clear_of_the_second_centre()
    {
        // A skipped row keeps whatever label it is given, so a wrong one shows that it was not searched.
        var rows = MetricView.Of(Sample.Column(0, 4.9, 10), Metric.Euclidean, new FitContext());
        var (hamerly, labels) = (new HamerlyAssigner(rows, new FitContext(1)), new int[3]);
        hamerly.Assign(rows.Beside(Sample.Column(0, 10)), labels);
        Assert.Equal([0, 0, 1], labels);
        labels[0] = 1;
        hamerly.Assign(rows.Beside(Sample.Column(0, 9.5)), labels);
        Assert.Equal([1, 1, 1], labels);
    }

    [Fact]
    public void Every_stage_of_the_quantized_search_is_reached_and_rows_are_skipped()
    {
        SkipUnlessQuantized();
        var rows = Rows("blobs", 700, 100, "euclidean", single: true);
        var elkan = new QuantizedElkanAssigner(new QuantizedRows(rows, new Quantizer(rows)), 96, 900, new FitContext(3))
        {
            CostLimit = double.PositiveInfinity,
        };
        QuantizedWork work = default;
        HoldToDense(rows, 75, new Always(elkan), steps: 24, () => work.Add(elkan.Work));
        Assert.All([work.Dense, work.Picked, work.Refined, work.Exact], pairs => Assert.True(pairs > 0));
        Assert.InRange(work.Rows, rows.Count, 23 * rows.Count);
    }

    [Theory]
    [InlineData("blobs", 1)]
    [InlineData("outlier", 2)]
    [InlineData("ties", 3)]
    [InlineData("huge", 4)]
    public void Morton_order_lists_each_row_once_and_near_rows_together(string kind, int dimensions)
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
        SkipUnlessQuantized();
        var (rows, context) = (Rows(kind, 1922, 130, metric, single), new FitContext());
        var centres = rows.Beside(rows.TakeCentres([.. Enumerable.Range(200, 150)]));
        Assert.Equal(AssignerKind.QuantizedElkan, AssignerCostModel.ForPredict(rows.Count, 130, centres.Count));

        var labels = QuantizedElkanAssigner.TryLabel(rows, centres, context, costLimit: double.PositiveInfinity);

        // The trial leaves rows whose squared length passes 1e140 to the dense search, whatever they cost.
        Assert.Equal(kind == "huge" && !single && metric == "euclidean", labels is null);
        if (labels is not null)
            Assert.Equal(new NearestCentroids(centres).Label(rows, context), labels);
    }

    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    public void A_model_predicts_through_the_quantized_search_where_it_pays(string metric)
    {
        SkipUnlessQuantized();
        var context = new FitContext();
        var rows = MetricView.Of(Sample.Blobs(1925, 384, 300, single: true), Metric.Parse(metric), context);
        var model = KMeansModel.FromCentroids(rows.Points.Slice(200, 300), rows.Metric);
        var centres = rows.Beside(model.Centroids);
        Assert.NotNull(QuantizedElkanAssigner.TryLabel(rows, centres, context));
        Assert.Equal(new NearestCentroids(centres).Label(rows, context), model.Predict(rows.Points));
    }

    [Theory]
    [InlineData(20, 40, nameof(AssignerKind.Hamerly))]
    [InlineData(2, 60, nameof(AssignerKind.TileBounds))]
    [InlineData(20, 100, nameof(AssignerKind.TileBounds))]
    [InlineData(400, 100, nameof(AssignerKind.QuantizedElkan))]
    public void Whole_fits_do_not_depend_on_the_memory_budget(int dimensions, int k, string kind)
    {
        SkipUnlessQuantized(kind == nameof(AssignerKind.QuantizedElkan));
        var random = new Random(k);
        var points = Sample.Blobs(4100, dimensions, 90, single: true, side: 5)
            .WithWeights([.. Enumerable.Range(0, 4100).Select(_ => (double)random.Next(4))]);
        var (rows, start) = (MetricView.Of(points, default, new FitContext()), points.Slice(0, k).Copy(single: true));
        Assert.Equal((nameof(AssignerKind.Dense), kind), (FirstKind(budget: 0), FirstKind(budget: null)));

        var options = new KMeansOptions(k) { InitialCentroids = start, Refinement = Refinement.Standard };
        var (dense, skipping) = (KMeans.Fit(points, options with { MemoryBudget = 0 }), KMeans.Fit(points, options));

        Assert.Equal(dense.Labels, skipping.Labels.AsEnumerable());
        Assert.Equal(dense.Centroids.ToValues(), skipping.Centroids.ToValues());

        string FirstKind(long? budget)
        {
            var adaptive = new AdaptiveAssigner(rows, new FitContext(), budget);
            adaptive.Assign(rows.Beside(start), new int[rows.Count]);
            return adaptive.Kind.ToString();
        }
    }

    [Theory]
    [InlineData(1023, 8, 500, 1000, nameof(AssignerKind.Dense))]
    [InlineData(4095, 8, 500, 1000, nameof(AssignerKind.Hamerly))]
    [InlineData(4096, 8, 127, 1000, nameof(AssignerKind.Hamerly))]
    [InlineData(4096, 8, 128, 1000, nameof(AssignerKind.TileBounds))]
    [InlineData(4096, 128, 500, 176, nameof(AssignerKind.QuantizedElkan))]
    [InlineData(4096, 128, 500, 175, nameof(AssignerKind.TileBounds))]
    [InlineData(4096, 128, 500, 9, nameof(AssignerKind.Hamerly))]
    [InlineData(4096, 128, 500, 3, nameof(AssignerKind.Dense))]
    public void The_shape_and_the_budget_pick_the_assigner(int rows, int d, int k, int bytesPerRow, string kind)
    {
        SkipUnlessQuantized(kind == nameof(AssignerKind.QuantizedElkan));
        Assert.Equal(kind, AssignerCostModel.ForFit(rows, d, k, (long)rows * bytesPerRow).ToString());
    }

    [Theory]
    [InlineData(65, "euclidean", true, 0)]
    [InlineData(128, "cosine", false, 0)]
    [InlineData(64, "euclidean", false, 1e12)]
    public void Sixteen_bit_tiles_give_the_plain_labels(int dimensions, string metric, bool single, double far)
    {
        Assert.SkipUnless(Int16Tiles.IsSupported, "The 16-bit kernel needs AVX2.");
        var noise = Sample.Uniform(1000, dimensions);
        var points = Sample.Make(1000, dimensions, single, (row, column) => noise[row, column] + (row == 70 ? far : 0));
        var rows = MetricView.Of(points, Metric.Parse(metric), new FitContext());
        var (assigner, labels) = (new HamerlyAssigner(rows, new FitContext(3), long.MaxValue), new int[rows.Count]);
        for (var pass = 0; pass < 6; pass++)
        {
            // Centres jump to other rows, and the last is a twin of the first, so that some rows are tied.
            var centres = points.Take([.. Enumerable.Range(100 + (30 * pass), 24 + pass), 100 + (30 * pass)]);
            assigner.Assign(rows.Beside(centres), labels);
            Assert.Equal(Plain.Labels(points, centres, rows.Metric), labels);
        }
        Assert.InRange(assigner.Copy.CopiedCount, 8, far > 0 ? 14 : 15);
    }

    private static void SkipUnlessQuantized(bool isNeeded = true) =>
        Assert.SkipWhen(isNeeded && !ByteLanes.IsAccelerated, "The quantized kernels need AVX2.");

    private static MetricView Rows(string kind, int count, int dimensions, string metric, bool single) => MetricView.Of(
        Awkward.Rows(kind, count, dimensions, single).Map(x => kind == "ties" ? x + 1 : x),
        Metric.Parse(metric), new FitContext());

    /// <summary>Lloyd steps, among which centres also jump, coincide, come and go, as they do in refinement.</summary>
    private static void HoldToDense(
        MetricView rows, int k, IAssigner shortcut, int steps = 24, Action? afterPass = null)
    {
        var random = new Random(k);
        var pass = new MemoryPass(rows, shortcut, new FitContext(3));
        var update = new CentroidUpdate(pass, new FitContext(1));
        var centres = AnyRows(k);
        for (var step = 0; step < steps; step++)
        {
            pass.Assign(centres);
            Assert.Equal(new NearestCentroids(rows.Beside(centres)).Label(rows, new FitContext(1)), pass.LabelArray);
            afterPass?.Invoke();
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

    private sealed class Always(QuantizedElkanAssigner elkan) : IAssigner
    {
        public void Assign(MetricView centres, int[] labels) => Assert.True(elkan.TryAssign(centres, labels));
    }
}
