using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace Centroidal.Gpu.Tests;

public sealed class SimulatorTests : IClassFixture<Simulator>
{
    private readonly GpuDevice device;

    public SimulatorTests(Simulator simulator) => (device = simulator.Device).MemoryBudget = 1 << 30;

    public static TheoryData<string, bool> Kinds =>
        [.. Awkward.Kinds.SelectMany(kind => new[] { (kind, true), (kind, false) })];

    // A thread takes 8 rows and 16 columns at a time, and a panel holds 64 rows or centres.
    [Theory]
    [InlineData("euclidean")]
    [InlineData("cosine")]
    public void Labels_are_the_CPUs_at_every_edge_of_a_tile(string metric)
    {
        foreach (var count in (int[])[1, 8, 9, 65])
        {
            foreach (var k in (int[])[1, 9, 64, 65])
            {
                foreach (var dimensions in (int[])[1, 15, 16, 33])
                {
                    var single = (count + k + dimensions) % 2 == 0;
                    var centres = Sample.Uniform(k, dimensions, seed: 2, single);
                    AssertLabels(device, centres, Sample.Uniform(count, dimensions, 1, single), metric);
                }
            }
        }
    }

    [Fact]
    public void Labels_are_the_CPUs_in_groups_as_large_as_a_cards()
    {
        using var context = Context.Create(builder => builder.CPU(new CPUDevice(32, 4, 1)));
        using var accelerator = context.CreateCPUAccelerator(0);
        using var wide = GpuDevice.From(accelerator);
        // Three centres have twins, which other threads measure, so the rows on them are in doubt.
        var rows = Sample.Uniform(150, 17, single: true);
        var centres = rows.Take([.. Enumerable.Range(0, 140), 2, 1, 139]);
        AssertLabels(wide, centres, rows, "euclidean");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Labels_are_exact_where_floats_are_not(string kind, bool single)
    {
        var rows = Awkward.Rows(kind, 230, 11, single);
        var centres = rows.Take([.. Enumerable.Range(0, 12), 3]);
        AssertLabels(device, centres, rows, "euclidean");
        AssertLabels(device, centres, rows, "cosine");
    }

    [Theory]
    [InlineData("euclidean", true)]
    [InlineData("euclidean", false)]
    [InlineData("cosine", true)]
    [InlineData("cosine", false)]
    public void Rows_a_rounding_away_from_halfway_between_centres_go_the_CPUs_way(string metric, bool single)
    {
        var centres = KMeansModel.FromCentroids(Sample.Uniform(9, 20, 2, single), Metric.Parse(metric)).Centroids;
        var noise = Sample.Uniform(300, 20);
        var rows = Sample.Make(300, 20, single, (row, column) =>
            ((centres[row % 9, column] + centres[row / 9 % 9, column]) / 2) + (noise[row, column] * (row % 2) * 1e-8));
        AssertLabels(device, centres, rows, metric);
        Assert.InRange(Rechecked(centres, rows, metric), 1, rows.Count - 1);
    }

    [Fact]
    public void Rows_that_are_clear_of_a_tie_are_not_rechecked() =>
        Assert.Equal(0, Rechecked(Sample.Uniform(70, 20, seed: 2), Sample.Uniform(100, 20), "euclidean"));

    [Theory]
    [InlineData(1e13)]
    [InlineData(1e15)]
    [InlineData(1e25)]
    [InlineData(1e60)]
    public void A_centre_too_far_for_floats_wins_its_own_rows_and_leaves_the_others_to_floats(double far)
    {
        var near = Sample.Uniform(40, 3);
        var rows = Sample.Make(40, 3, false, (row, column) => near[row, column] * (row is 1 or 30 ? far : 1));
        var centres = rows.Take([.. Enumerable.Range(0, 12)]);
        AssertLabels(device, centres, rows, "euclidean");
        Assert.InRange(Rechecked(centres, rows, "euclidean"), 0, 2);
    }

    [Fact]
    public void Rows_on_the_device_are_searched_in_parts_that_fit_the_scratch_space()
    {
        device.MemoryBudget = 1;
        var rows = Awkward.Rows("ties", 150, 5, single: false);
        var model = KMeansModel.FromCentroids(rows.Take([0, 1, 2, 3, 4]), Metric.Euclidean);
        using var buffer = device.Accelerator.Allocate1D(rows.ToValues());
        using var labels = device.Accelerator.Allocate1D<int>(rows.Count);
        var inertia = GpuKMeans.Assign(device, model, DevicePoints.Wrap(buffer.View, 5), labels.View);
        Assert.Equal(model.Predict(rows), labels.GetAsArray1D());
        Assert.Equal(model.Assign(rows).Inertia, inertia);
    }

    [Theory]
    [InlineData("euclidean", true, 1 << 30, EmptyClusters.Relocate)]
    [InlineData("euclidean", false, 5000, EmptyClusters.Relocate)]
    [InlineData("euclidean", true, 5000, EmptyClusters.Drop)]
    [InlineData("cosine", true, 5000, EmptyClusters.Relocate)]
    [InlineData("cosine", false, 1 << 30, EmptyClusters.Keep)]
    public void From_the_same_start_a_fit_is_the_CPUs(string metric, bool single, int memory, EmptyClusters rule)
    {
        device.MemoryBudget = memory;
        var rows = Sample.Blobs(150, 19, 4, single: single, side: 3)
            .WithWeights([.. Enumerable.Range(0, 150).Select(row => row < 50 ? 0 : row % 4 * 0.3)]);
        var options = new KMeansOptions(5)
        {
            InitialCentroids = rows.Take([0, 0, 1, 2, 3]),
            Metric = Metric.Parse(metric),
            EmptyClusters = rule,
        };
        KMeansResult expected = KMeans.Fit(rows, options), actual = GpuKMeans.Fit(device, rows, options);
        Assert.Equal(expected.Labels.ToArray(), actual.Labels);
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal((expected.Iterations, expected.StopReason), (actual.Iterations, actual.StopReason));
        Assert.Equal(expected.Inertia, actual.Inertia, expected.Inertia * 1e-12);
    }

    [Theory]
    [InlineData("euclidean", 1 << 30)]
    [InlineData("cosine", 3000)]
    public void A_seeded_fit_is_the_streamed_one_and_reads_once_if_the_rows_fit(string metric, int memory)
    {
        device.MemoryBudget = memory;
        var source = new Counted(BatchSource.Of(Sample.Blobs(130, 3, 4, single: true), 50));
        var options = new KMeansOptions(4) { Metric = Metric.Parse(metric) };
        var actual = GpuKMeans.Fit(device, source, options);
        Assert.Equal(memory > 3000, source.Readings == 1);
        var expected = StreamedKMeans.Fit(source, options);
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal(expected.Sizes.ToArray(), actual.Sizes);
    }

    [Fact]
    public void A_pipeline_fits_on_the_device_it_is_bound_to()
    {
        var rows = Sample.Blobs(90, 3, 3);
        var options = new KMeansOptions(3) { InitialCentroids = rows.Take([0, 3, 4]) };
        var plain = new PipelineOptions(options) { Steps = [new ScalerOptions(Scaling.Standard)] };
        var bound = plain with { Method = GpuKMeans.Bind(device, options) };
        Assert.Equal(Pipeline.Fit(rows, plain).Centroids.ToValues(), Pipeline.Fit(rows, bound).Centroids.ToValues());
        Refused("a device", () => Pipeline.Fit(rows, new(bound.Method with { Metric = Metric.Manhattan })));
    }

    [Fact]
    public void A_callers_buffers_are_read_in_place()
    {
        var rows = Sample.Blobs(90, 5, 3, single: true);
        var values = Array.ConvertAll(rows.ToValues(), value => (float)value);
        double[] weights = [.. Enumerable.Range(0, 90).Select(row => row % 5 * 1.0)];
        using var buffer = device.Accelerator.Allocate1D<float>(values.Length);
        using var weightBuffer = device.Accelerator.Allocate1D(weights);
        using var labels = device.Accelerator.Allocate1D<int>(90);
        var points = DevicePoints.Wrap(buffer.View, 5, weightBuffer.View);
        buffer.CopyFromCPU(values);

        var options = new KMeansOptions(3) { InitialCentroids = rows.Take([0, 3, 4]), Metric = Metric.Cosine };
        var expected = KMeans.Fit(rows.WithWeights(weights), options);
        var actual = GpuKMeans.Fit(device, points, options);
        Assert.Equal(expected.Centroids.ToValues(), actual.Centroids.ToValues());
        Assert.Equal(expected.Inertia, GpuKMeans.Assign(device, actual.Model, points, labels.View), 1e-12);
        Assert.Equal(expected.Labels, labels.GetAsArray1D());
        Assert.Equal(values, buffer.GetAsArray1D());

        weights[40] = -1;
        weightBuffer.CopyFromCPU(weights);
        Refused("Row 41 has the weight -1", () => GpuKMeans.Fit(device, points, options));
        Refused("whole rows of 7", () => DevicePoints.Wrap(buffer.View, 7));
        Refused("5 places for labels", () => GpuKMeans.Assign(device, actual.Model, points, labels.View.SubView(0, 5)));
        buffer.Dispose();
        Refused("disposed of", () => GpuKMeans.Fit(device, points, options));
    }

    [Fact]
    public void Directions_of_rows_too_short_to_square_are_kept() => AssertLabels(
        device, Sample.Uniform(3, 4, seed: 2), Sample.Uniform(20, 4).Map(value => value * 1e-200), "cosine");

    [Fact]
    public void What_cannot_be_done_is_refused_with_its_place()
    {
        device.MemoryBudget = 1000;
        var options = new KMeansOptions(2);
        Refused("Row 58 holds NaN in column 1", () => GpuKMeans.Fit(device, With(double.NaN), options));
        Refused("Row 58 is all zeros", () => GpuKMeans.Fit(device, With(0), options with { Metric = Metric.Cosine }));
        Refused("manhattan", () => GpuKMeans.Fit(device, With(1), options with { Metric = Metric.Manhattan }));
        Refused("MemoryBudget", () => GpuKMeans.Fit(device, With(1), options with { MemoryBudget = 1 }));
        Refused("MemoryBudget", () => GpuKMeans.Bind(device, options with { MemoryBudget = 1 }));
        Refused("2 dimensions", () => GpuKMeans.Assign(device, KMeansModel.FromCentroids(Sample.Column(1)), With(1)));

        static Points With(double value) => Sample.Make(99, 2, true, (row, _) => row is 57 or 60 ? value : row + 1);
    }

    [Theory]
    [InlineData(DeviceKind.Cuda, "CUDA device")]
    [InlineData(DeviceKind.OpenCL, "OpenCL device")]
    [InlineData(DeviceKind.Simulator, "at index 99")]
    public void An_absent_device_is_an_error(DeviceKind kind, string words) =>
        Refused(words, () => GpuDevice.Open(kind, 99));

    [Fact]
    public void A_device_that_lacks_something_is_named_and_passed_over()
    {
        Device old = new CPUDevice(2, 1, 1), good = new CPUDevice(2, 2, 1);
        Assert.Same(good, Drivers.Choose(DeviceKind.OpenCL, 0, [(old, "double precision"), (good, null)]));
        Refused($"{old.Name} lacks double precision. Update its driver",
            () => Drivers.Choose(DeviceKind.OpenCL, 0, [(old, "double precision")]));
        Refused("The driver's library", () => Drivers.Choose(DeviceKind.OpenCL, 0, []));
    }

    /// <summary>How many rows the float kernel leaves to the exact one.</summary>
    private int Rechecked(Points centres, Points rows, string name)
    {
        var (metric, context) = (Metric.Parse(name), new FitContext(1));
        using var feed = new DeviceFeed(device, BatchSource.Of(rows, rows.Count), metric, context, keeps: true);
        return new DevicePass(device, feed, metric, context).Labelled(centres)
            .Sum(batch => DeviceMemory.Download(batch.Rows.RecheckCount)[0]);
    }

    private static void Refused(string words, Func<object> action) =>
        Assert.Contains(words, Assert.Throws<ClusteringException>(action).Message);

    private static void AssertLabels(GpuDevice device, Points centres, Points rows, string metric)
    {
        var model = KMeansModel.FromCentroids(centres, Metric.Parse(metric));
        Assignment expected = model.Assign(rows), actual = GpuKMeans.Assign(device, model, rows);
        Assert.Equal(expected.Labels.ToArray(), actual.Labels);
        Assert.Equal(expected.Inertia, actual.Inertia, expected.Inertia * 1e-12);
    }

    private sealed class Counted(IBatchSource source) : IBatchSource
    {
        public int Readings { get; private set; }

        public IEnumerable<Points> ReadBatches(CancellationToken cancellationToken)
        {
            Readings++;
            return source.ReadBatches(cancellationToken);
        }
    }
}
