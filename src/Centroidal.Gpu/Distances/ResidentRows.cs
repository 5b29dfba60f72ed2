namespace Centroidal.Gpu;

/// <summary>
/// The sets of rows that running calls have on a device, so that a fit sends its rows once and not in every pass. The
/// least recently used make way when the device's budget is spent. It is used under the device's lock.
/// </summary>
internal sealed class ResidentRows(GpuDevice device)
{
    /// <summary>Fits leave samples and regions behind, which should not pile up.</summary>
    private const int MaxSets = 64;

    private readonly List<Entry> entries = []; // The latest is last.

    public int Count => entries.Count;

    /// <summary>The feed of these very rows for one call, which lasts until another is asked for.</summary>
    public DeviceFeed Of(object call, Points rows, Metric metric, FitContext context)
    {
        var place = entries.FindIndex(entry => entry.Call == call && entry.Rows == rows);
        var wanted = place >= 0 ? entries[place] : new Entry(call, rows, new DeviceFeed(
            device, BatchSource.Of(rows.Reweighted(null), int.MaxValue), metric, context.Serial(), keeps: true));
        if (place >= 0)
            entries.RemoveAt(place);
        entries.Add(wanted);
        while (entries.Count > MaxSets || (entries.Count > 1 && entries.Sum(Bytes) > device.MemoryBudget))
            Remove(entries[0]);
        return wanted.Feed;
    }

    /// <summary>Frees the rows of a call that has ended.</summary>
    public void Release(object call) => entries.FindAll(entry => entry.Call == call).ForEach(Remove);

    private static long Bytes(Entry entry) => entry.Rows.Count * DeviceBatch.RowBytes(entry.Rows);

    private void Remove(Entry entry)
    {
        entries.Remove(entry);
        entry.Feed.Dispose();
    }

    private sealed record Entry(object Call, Points Rows, DeviceFeed Feed);
}
