using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>Checked rows on a device, with room for their labels and costs.</summary>
internal sealed class DeviceBatch : IDisposable
{
    private readonly DeviceMemory memory;

    private DeviceBatch(GpuDevice device, Metric metric, long first, Func<DeviceMemory, RowViews> place)
    {
        (memory, First) = (new DeviceMemory(device.Accelerator), first);
        try
        {
            var rows = place(memory);
            Rows = rows with
            {
                Scales = memory.Allocate<double>(metric == Metric.Cosine ? rows.Count : 0),
                Labels = memory.Allocate<int>(rows.Count),
                Costs = memory.Allocate<double>(rows.Count),
                Rechecks = memory.Allocate<int>(rows.Count),
                RecheckCount = memory.Allocate<int>(1),
                One = 1,
            };
            device.Kernels.Inspect(Rows);
            CheckOnHost(metric);
        }
        catch
        {
            memory.Dispose();
            throw;
        }
    }

    public RowViews Rows { get; }

    /// <summary>The index of its first row among all.</summary>
    public long First { get; }

    /// <summary>The most that one row takes on the device.</summary>
    public static long RowBytes(Points points) => points.RowBytes + (3 * sizeof(double)) + (2 * sizeof(int));

    public static void RequireDense(Points points)
    {
        if (points is { IsSparse: true })
        {
            throw new ClusteringException(DiagnosticCode.Unsupported,
                "Sparse rows do not work on a device. Use the CPU, or make the rows dense.");
        }
    }

    public static DeviceBatch Wrap(GpuDevice device, DevicePoints points, Metric metric) =>
        new(device, metric, 0, _ => points.ViewsOn(device));

    public static DeviceBatch Upload(GpuDevice device, Points points, Metric metric, long first) =>
        new(device, metric, first, memory => new RowViews
        {
            Singles = points.IsSingle ? memory.Upload(All(points.Singles(0), points.Count)) : default,
            Doubles = points.IsSingle ? default : memory.Upload(All(points.Doubles(0), points.Count)),
            Weights = memory.Upload(points.Weights),
            Count = points.Count,
            Dimensions = points.Dimensions,
        });

    /// <summary>Fetches consecutive rows as they are stored, without their weights.</summary>
    public Points Fetch(int first, int count = 1)
    {
        var (start, length) = ((long)first * Rows.Dimensions, (long)count * Rows.Dimensions);
        return Rows.Singles.Length > 0
            ? Points.Wrap(DeviceMemory.Download(Rows.Singles.SubView(start, length)), Rows.Dimensions)
            : Points.Wrap(DeviceMemory.Download(Rows.Doubles.SubView(start, length)), Rows.Dimensions);
    }

    public void Dispose() => memory.Dispose();

    /// <summary>All the values of some <see cref="Points"/>, whose rows are contiguous, from their first row.</summary>
    private static ReadOnlySpan<T> All<T>(Span<T> firstRow, int count) =>
        MemoryMarshal.CreateReadOnlySpan(ref firstRow[0], checked(firstRow.Length * count));

    /// <summary>Leaves it to the host's checks to word an error, or to scale a row of extreme length.</summary>
    private void CheckOnHost(Metric metric)
    {
        var count = DeviceMemory.Download(Rows.RecheckCount)[0];
        foreach (var row in count == 0 ? [] : DeviceMemory.Download(Rows.Rechecks.SubView(0, count)).Order().ToArray())
        {
            var scale = RowErrors.From(First + row, () =>
            {
                var values = Fetch(row);
                ColumnStatistics.RequireUsable(values, 0);
                if (Rows.Weights.Length > 0 && DeviceMemory.Download(Rows.Weights.SubView(row, 1)) is [not 0] weight)
                    Require.Weights(weight, 1);
                return MetricView.Of(values, metric, new FitContext(1))[0].Scale;
            });
            Rows.Scales.SubView(row, 1).CopyFromCPU([scale]);
        }
    }
}
