namespace Centroidal.Gpu;

/// <summary>The pass that labels, measures and adds up its rows on a device.</summary>
internal sealed class DevicePass(GpuDevice device, DeviceFeed feed, Metric metric, FitContext context)
    : OutOfCorePass(metric)
{
    /// <summary>The sample is drawn on the host, from this many values at a time.</summary>
    private const int FetchedValues = 1 << 20;

    private (ClusterSums? Sums, long[] Sizes, double Cost) latest = (null, [], 0);

    public override ClusterSums Sums => latest.Sums ?? throw new InvalidOperationException("Nothing is assigned yet.");

    public override ColumnStatistics Summarise() =>
        feed.Read().SelectMany(Summarise).Aggregate((all, part) => all.Merge(part));

    public override long Assign(Points centres)
    {
        var totals = new DeviceTotals(device, centres.Count, centres.Dimensions);
        foreach (var batch in Labelled(centres))
            totals.Add(batch.Rows);
        latest = totals.Collect();
        return 1;
    }

    public override double Cost(Points centres) => latest.Cost;

    public override long[] Sizes() => latest.Sizes;

    /// <summary>The costs come to the host, but of the rows only those that win.</summary>
    public override IReadOnlyList<FarRow> Farthest(Points centres, int count)
    {
        var farthest = new TopK(count);
        foreach (var batch in Labelled(centres))
        {
            var (weights, labels) = (Weights(batch), DeviceMemory.Download(batch.Rows.Labels));
            var costs = DeviceMemory.Download(batch.Rows.Costs);
            for (var row = 0; row < costs.Length; row++)
            {
                if (costs[row] >= farthest.Floor && (weights?[row] ?? 1) is var weight and > 0)
                {
                    var unfilled = new FarRow(new double[centres.Dimensions], weight, labels[row], costs[row]);
                    farthest.Offer(new RankedRow(batch.First + row, costs[row], unfilled));
                }
            }
            foreach (var (index, _, row) in farthest.Best().Where(ranked => ranked.Index >= batch.First))
                MetricView.Of(batch.Fetch((int)(index - batch.First)), Metric, context)[0].CopyTo(row.Values);
        }
        return farthest.Rows();
    }

    public override void Sample(ImportanceSampler sampler, SampleBuilder sample)
    {
        foreach (var batch in feed.Read())
        {
            var (weights, size) = (Weights(batch), Math.Max(1, FetchedValues / batch.Rows.Dimensions));
            for (int first = 0, count; first < batch.Rows.Count; first += count)
            {
                count = Math.Min(size, batch.Rows.Count - first);
                var rows = batch.Fetch(first, count).Reweighted(weights?[first..(first + count)]);
                sample.Add(sampler.Weigh(MetricView.Of(rows, Metric, context), batch.First + first, context));
            }
        }
    }

    public override long[] FirstRows(Points centres) => Labelled(centres)
        .Select(batch =>
            Numbering.FirstRows(DeviceMemory.Download(batch.Rows.Labels), centres.Count, Weights(batch), batch.First))
        .Aggregate(Earliest);

    /// <summary>Each batch with the labels that these centres give it and, if it is measured, the costs.</summary>
    public IEnumerable<DeviceBatch> Labelled(Points centres, bool measures = true)
    {
        using var memory = new DeviceMemory(device.Accelerator);
        CentreViews? views = null;
        foreach (var batch in feed.Read())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (batch.Rows.Dimensions != centres.Dimensions)
                Require.Dimensions(batch.Fetch(0), centres.Dimensions, "the model");
            views ??= DeviceCentres.Upload(memory, MetricView.Of(centres, Metric, context), batch.Rows);
            device.Kernels.Label(batch.Rows, views.Value, device.ScratchBudget, context.Cancellation);
            if (measures)
                device.Kernels.Measure(batch.Rows, views.Value);
            yield return batch;
        }
    }

    /// <summary>The weighted sum of a labelled batch's costs.</summary>
    public double Inertia(DeviceBatch batch, int clusters)
    {
        // Without columns, only the totals that follow them are gathered.
        var totals = new DeviceTotals(device, clusters, 0);
        totals.Add(batch.Rows with { Dimensions = 0 });
        return totals.Collect().Cost is var cost && double.IsFinite(cost)
            ? cost
            : throw new ClusteringException(DiagnosticCode.Overflow,
                "The inertia does not fit in a double. Rescale the data or the weights.");
    }

    private IEnumerable<ColumnStatistics> Summarise(DeviceBatch batch)
    {
        var rows = batch.Rows;
        var stripes = Math.Min(device.Kernels.Stripes(rows.Dimensions), FitContext.RangeCount(rows.Count, 64));
        using var memory = new DeviceMemory(device.Accelerator);
        var moments = memory.Allocate<Moments>((long)stripes * rows.Dimensions);
        device.Kernels.Summarise(rows, moments, stripes);
        return DeviceMemory.Download(moments).Chunk(rows.Dimensions).Select((columns, stripe) => new ColumnStatistics(
            FitContext.RangeCount(rows.Count - stripe, stripes), rows.Singles.Length > 0, columns[0].Weight,
            Array.ConvertAll(columns, column => column.Origin + (column.Sum / column.Weight)),
            Array.ConvertAll(columns, column =>
                Math.Max(0, (column.Squares / column.Weight) - Math.Pow(column.Sum / column.Weight, 2))),
            Array.ConvertAll(columns, column => column.Minimum),
            Array.ConvertAll(columns, column => column.Maximum)));
    }

    private static double[]? Weights(DeviceBatch batch) =>
        batch.Rows.Weights.Length > 0 ? DeviceMemory.Download(batch.Rows.Weights) : null;
}
