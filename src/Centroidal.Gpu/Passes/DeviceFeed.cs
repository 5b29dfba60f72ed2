namespace Centroidal.Gpu;

/// <summary>Brings rows to a device. They stay if all fit, and are otherwise sent again on every reading.</summary>
internal sealed class DeviceFeed : IDisposable
{
    private const long MaxBatchBytes = 256 << 20;

    private readonly GpuDevice device;
    private readonly Metric metric;
    private readonly CheckedBatches? source;
    private readonly List<DeviceBatch> kept = [];
    private bool holdsAll, keeps;

    /// <param name="device">The device.</param>
    /// <param name="source">Rows on the host.</param>
    /// <param name="metric">How they will be measured.</param>
    /// <param name="context">For cancellation.</param>
    /// <param name="keeps">Whether they will be read again.</param>
    public DeviceFeed(GpuDevice device, IBatchSource source, Metric metric, FitContext context, bool keeps) =>
        (this.device, this.metric, this.source, this.keeps) =
            (device, metric, new CheckedBatches(source, context), keeps);

    public DeviceFeed(GpuDevice device, DevicePoints points, Metric metric)
    {
        (this.device, this.metric, holdsAll) = (device, metric, true);
        kept.Add(DeviceBatch.Wrap(device, points, metric));
    }

    /// <summary>Each batch, which lasts at least until the next is asked for.</summary>
    public IEnumerable<DeviceBatch> Read() => holdsAll ? kept : Send();

    public void Dispose()
    {
        kept.ForEach(batch => batch.Dispose());
        kept.Clear();
    }

    private IEnumerable<DeviceBatch> Send()
    {
        long first = 0, bytes = 0;
        foreach (var (whole, _) in source!.Read())
        {
            DeviceBatch.RequireDense(whole);
            var rowBytes = DeviceBatch.RowBytes(whole);
            var size = (int)Math.Max(1, Math.Min(device.MemoryBudget, MaxBatchBytes) / rowBytes);
            foreach (var rows in BatchSource.Slices(whole, size))
            {
                keeps &= (bytes += rows.Count * rowBytes) <= device.MemoryBudget;
                if (!keeps)
                    Dispose();
                kept.Add(DeviceBatch.Upload(device, rows, metric, first));
                yield return kept[^1];
                first += rows.Count;
            }
        }
        holdsAll = keeps;
    }
}
