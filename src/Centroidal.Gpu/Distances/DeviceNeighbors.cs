using System.Runtime.CompilerServices;

namespace Centroidal.Gpu;

/// <summary>
/// Exact k nearest neighbours from the kernel that finds nearest centres. The device scores every pair in float, and
/// the host measures in double the few targets that those scores leave.
/// </summary>
/// <remarks>
/// The targets are dealt into many more lanes than k, and the kernel keeps each lane's best two scores. The best of k
/// lanes are k different targets, so no neighbour's score is above the k-th least of the lanes' reaches. A lane whose
/// second score is above that limit can give only its best target. Any other is measured whole; with L lanes, about
/// k² / 2L of them are.
/// </remarks>
internal sealed class DeviceNeighbors(
    GpuDevice device, MetricView queries, bool skipSelf, int[] indices, double[] costs, FitContext context)
{
    private const int LanesPerNeighbor = 64, AmpleLanes = 4096;

    /// <summary>The most scores, of queries x lanes, that come to the host at a time.</summary>
    private const int MaxTops = 1 << 22;

    private readonly int k = indices.Length / queries.Count;

    /// <summary>Fills the tables, from as many targets at a time as fit in half of the device's budget.</summary>
    public void Search(Points targets)
    {
        // Until k targets have been met, the spare places hold an index that any target beats.
        Array.Fill(indices, int.MaxValue);
        Array.Fill(costs, double.PositiveInfinity);
        var bytes = Math.Min(device.MemoryBudget / 2, 1 << 30);
        var size = (int)Math.Clamp(bytes / (sizeof(float) * (targets.Dimensions + 2L)), Panel.Width, int.MaxValue);
        var (slabs, done) = (FitContext.RangeCount(targets.Count, size), 0L);
        for (var slab = 0; slab < slabs; slab++)
        {
            var own = queries.Beside(targets.Slice(slab * size, Math.Min(size, targets.Count - (slab * size))));
            foreach (var part in Score(own))
            {
                context.ForRanges(part.Squares.Length, context.FineSize(part.Squares.Length), (first, end, _) =>
                    Rank(part, first, end, own, slab * size));
                context.Report("neighbours", (int)((done += part.Squares.Length) / slabs), queries.Count);
            }
        }
    }

    private IEnumerable<Scores> Score(MetricView targets)
    {
        var wanted = Math.Min(Math.Min(LanesPerNeighbor * (long)k, AmpleLanes + (4L * k)), targets.Count / Eight.Count);
        wanted = Math.Max(wanted, Math.Min(k + 1, targets.Count));
        var lanes = Panel.Strips * FitContext.RangeCount((int)wanted, Panel.Strips);
        var affordable = device.MemoryBudget / 2 / DeviceBatch.RowBytes(queries.Points);
        var size = (int)Math.Max(1, Math.Min(Math.Min(MaxTops / lanes, (1 << 26) / queries.Dimensions), affordable));
        using var memory = new DeviceMemory(device.Accelerator);
        (CentreViews Views, float[] Squares)? sent = null;
        for (int first = 0, count; first < queries.Count; first += count)
        {
            count = Math.Min(size, queries.Count - first);
            List<Scores> parts = [];
            lock (device.Kernels)
            {
                using var batch = DeviceBatch.Upload(device, queries.Points.Slice(first, count), queries.Metric, first);
                if (sent is null && DeviceCentres.Floats(memory, targets, batch.Rows, lanes) is var floats)
                    sent = (floats, DeviceMemory.Download(floats.Squares));
                var (views, squares) = sent!.Value;
                foreach (var (start, search) in
                    device.Kernels.Score(batch.Rows, views, device.ScratchBudget, context.Cancellation))
                {
                    parts.Add(new Scores(
                        first + start, DeviceMemory.Download(search.Squares.SubView(0, search.Count)),
                        DeviceMemory.Download(search.Tops.SubView(0, (long)search.Count * lanes)), views, squares));
                }
            }
            foreach (var part in parts)
                yield return part;
        }
    }

    /// <summary>Merges a slab's targets, whose indices start at an offset, into some queries' neighbours.</summary>
    [MethodImpl(Compile.Hot)]
    private void Rank(Scores part, int first, int end, MetricView targets, int offset)
    {
        // A query's own row may be one of the lanes' best.
        var (places, values) = (new int[k + (skipSelf ? 1 : 0)], new double[k + (skipSelf ? 1 : 0)]);
        var lanes = part.Targets.Lanes;
        for (var row = first; row < end; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var query = part.First + row;
            var tops = part.Tops.AsSpan(row * lanes, lanes);
            var reaches = new Ranking(places, values);
            for (var lane = 0; lane < lanes; lane++)
            {
                var top = tops[lane];
                reaches.Offer(lane, part.Targets.Reach(top.Best, part.Squares[row] + part.TargetSquares[top.Winner]));
            }
            var limit = reaches.Worst;

            var nearest = new Ranking(places.AsSpan(0, k), values.AsSpan(0, k));
            for (var rank = query * k; rank < (query + 1) * k; rank++)
                nearest.Offer(indices[rank], costs[rank]);
            for (var lane = 0; lane < lanes; lane++)
            {
                var isWhole = limit >= float.MaxValue || tops[lane].Second <= limit;
                var (from, to) = isWhole ? (lane, targets.Count - 1)
                    : tops[lane].Best <= limit ? (tops[lane].Winner, tops[lane].Winner)
                    : (0, -1);
                for (var target = from; target <= to; target += lanes)
                {
                    if (!skipSelf || offset + target != query)
                        nearest.Offer(offset + target, Exact.PlainSquaredDistance(queries[query], targets[target]));
                }
            }
            nearest.Sort();
            places.AsSpan(0, k).CopyTo(indices.AsSpan(query * k));
            values.AsSpan(0, k).CopyTo(costs.AsSpan(query * k));
        }
    }

    /// <summary>The host's copy of the <see cref="SearchViews"/> of the queries from the first on.</summary>
    private sealed record Scores(int First, float[] Squares, Top2[] Tops, CentreViews Targets, float[] TargetSquares);
}
