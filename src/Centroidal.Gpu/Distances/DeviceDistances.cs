using ILGPU.Runtime;

namespace Centroidal.Gpu;

/// <summary>The distance work of one call whose method runs on the CPU.</summary>
/// <remarks>The device is locked only while it works, so the call's threads and other calls can take turns.</remarks>
internal sealed class DeviceDistances(GpuDevice device, Metric metric) : IDeviceDistances
{
    /// <summary>A block of rows and their costs have about this many values together: 16 MB.</summary>
    private const int BlockValues = 1 << 21;

    public void Label(Points rows, Points centres, int[] labels, FitContext context)
    {
        lock (device.Kernels)
        {
            var feed = device.Residents.Of(this, rows, metric, context);
            var pass = new DevicePass(device, feed, metric, context.Serial());
            foreach (var batch in pass.Labelled(centres, measures: false))
                batch.Rows.Labels.CopyToCPU(labels.AsSpan((int)batch.First, batch.Rows.Count));
        }
    }

    public IEnumerable<ReadOnlyMemory<double>> Costs(Points rows, int[]? picks, Points centres)
    {
        var (total, k) = (picks?.Length ?? rows.Count, centres.Count);
        var values = Math.Min(BlockValues, device.ScratchBudget / sizeof(double));
        var size = (int)Math.Clamp(values / ((long)k + rows.Dimensions), 1, Math.Max(total, 1));
        var (view, costs) = (MetricView.Of(centres, metric, new FitContext(1)), new double[size * k]);
        for (int first = 0, count; first < total; first += count)
        {
            count = Math.Min(size, total - first);
            Tabulate(picks is null ? rows.Slice(first, count) : rows.Take(picks.AsSpan(first, count)), view, costs);
            for (var row = 0; row < count; row++)
                yield return costs.AsMemory(row * k, k);
        }
    }

    public void Nearest(
        Points queries, Points targets, bool skipSelf, int[] indices, double[] costs, FitContext context) =>
        new DeviceNeighbors(device, MetricView.Of(queries, metric, context), skipSelf, indices, costs, context)
            .Search(targets);

    public void Dispose()
    {
        lock (device.Kernels)
            device.Residents.Release(this);
    }

    private void Tabulate(Points block, MetricView centres, double[] costs)
    {
        lock (device.Kernels)
        {
            using var batch = DeviceBatch.Upload(device, block.Reweighted(null), metric, 0);
            using var memory = new DeviceMemory(device.Accelerator);
            device.Kernels.Tabulate(batch.Rows, DeviceCentres.Exactly(memory, centres))
                .CopyToCPU(costs.AsSpan(0, block.Count * centres.Count));
        }
    }
}
