using Centroidal.Data;
using Centroidal.Gpu;
using ILGPU.Runtime;

namespace Centroidal.Docs.Tests;

/// <summary>The simulator stands in for a GPU. It is slow, so it gets few rows and clusters.</summary>
public sealed class ScalingExamples : Example
{
    private static readonly Points Rows = Sample.Uniform(1500, 3, single: true);
    private static readonly string[] Commands = new Page("docs/scaling.md").Commands;

    public ScalingExamples()
    {
        Directory.CreateDirectory("shards");
        DataWriter.WriteMatrix("shards/part2.npy", Rows.Take([.. Enumerable.Range(0, 1000)]));
        DataWriter.WriteMatrix("shards/part10.npy", Rows.Take([.. Enumerable.Range(1000, 500)]));
    }

    [Fact]
    public async Task The_commands_stream_a_file_and_a_folder()
    {
        DataWriter.WriteMatrix("vectors.npy", Rows);
        foreach (var line in Commands.Where(line => !line.Contains("device")))
            Assert.StartsWith("Streamed 1500 rows", await Run(line));

        Assert.Equal(1000, ReadLabels("labels.npy").Distinct().Count());
        Assert.Equal(ReadLabels("labels.npy"), ReadLabels("more-labels.npy"));
        Assert.False(File.Exists("state.json"));
    }

    [Fact]
    public async Task The_command_runs_on_a_device()
    {
        DataWriter.WriteMatrix("vectors.npy", Sample.Column(0, 1, 2, 50, 51));
        var line = Assert.Single(Commands, line => line.Contains("--device cuda"));
        Assert.Contains("simulator", await Run(line.Replace("cuda", "simulator").Replace("-k 1000", "-k 2")));
        Assert.Equal([0, 0, 0, 1, 1], ReadLabels("labels.npy"));
        var check = Assert.Single(Commands, line => line.Contains("check-device"));
        Assert.Contains("is the CPU's", await Run(check.Replace("cuda", "simulator --rows 110 --dimensions 2 -k 2")));
    }

    [Fact]
    public void The_library_streams_a_folder()
    {
        #region docs/scaling.md
        IBatchSource rows = StreamedFile.Open("shards/");   // Centroidal.Data
        KMeansSummary fit = StreamedKMeans.Fit(rows, new KMeansOptions(1000), checkpoint: "state.json");
        foreach (Assignment batch in StreamedKMeans.Assign(fit.Model, rows))
            Console.WriteLine(batch.Labels.Length);
        #endregion

        Assert.Equal(1500, Printed.Split('\n', StringSplitOptions.RemoveEmptyEntries).Sum(int.Parse));
        Assert.Equal(fit.Model.Assign(Rows).Inertia, fit.Inertia, 1e-9);
        Assert.True(File.Exists("state.json"));
    }

    [Fact]
    public void The_library_fits_rows_from_memory_and_on_the_device()
    {
        var (kind, k) = (DeviceKind.Simulator, 2);
        var values = Array.ConvertAll(Sample.Blobs(9, 128, blobs: 2).ToValues(), value => (float)value);
        var points = Points.Wrap(values, 128);

        #region docs/scaling.md
        using GpuDevice device = GpuDevice.Open(kind);   // Centroidal.Gpu; DeviceKind.Cuda, OpenCL or Simulator
        KMeansResult result = GpuKMeans.Fit(device, points, new KMeansOptions(k));

        // The other methods take the device among their options.
        SoftResult soft = SoftKMeans.Fit(points, new SoftOptions(k) { Device = device });
        NeighborResult nearest = NearestNeighbors.Find(points, new NeighborOptions(3) { Device = device });

        // Rows that are on the device already are read in place, and their labels stay there.
        using var buffer = device.Accelerator.Allocate1D(values);
        using var labelBuffer = device.Accelerator.Allocate1D<int>(values.Length / 128);
        DevicePoints resident = DevicePoints.Wrap(buffer.View, dimensions: 128);
        KMeansSummary fit = GpuKMeans.Fit(device, resident, new KMeansOptions(k));
        double inertia = GpuKMeans.Assign(device, fit.Model, resident, labelBuffer.View);
        #endregion

        Assert.Equal([0, 1, 0, 1, 0, 1, 0, 1, 0], result.Labels.ToArray());
        Assert.Equal(result.Labels.ToArray(), labelBuffer.GetAsArray1D());
        Assert.Equal(result.Inertia, inertia, 1e-6);
        Assert.Equal(result.Labels.ToArray(), soft.Labels);
        Assert.All(nearest.Indices(0).ToArray(), row => Assert.Equal(0, result.Labels[row]));
    }
}
