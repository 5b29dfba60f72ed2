namespace Centroidal.Gpu;

/// <summary>The pass that labels, measures and adds up its rows on a device.</summary>
internal sealed class DevicePass(GpuDevice device, DeviceFeed feed, Metric metric, FitContext context)
    : OutOfCorePass(metric)
{
    private (ClusterSums? Sums, long[] Sizes, double Cost) latest = (null, [], 0);

    public override ClusterSums Sums => latest.Sums ?? throw new InvalidOperationException("Nothing is assigned yet.");

    public override ColumnStatistics Summarise() =>
        feed.Read().SelectMany(Summarise).Aggregate((all, part) => all.Merge(part));

    public override long Assign(Points centres)
    {
        using var totals = new DeviceTotals(device, centres.Count, centres.Dimensions);
        foreach (var batch in Labelled(centres))
            totals.Add(batch.Rows);
        latest = totals.Collect();
        return 1;
    }

    public override double Cost(Points centres) => latest.Cost;

    public override long[] Sizes() => latest.Sizes;

    public override IReadOnlyList<FarRow> Farthest(Points centres, int count) =>
        Rank(centres, count, (_, weight, cost) => weight > 0 ? cost : 0).Rows();

    public override TopK Draw(WeightedReservoir draw) =>
        Rank(draw.Centres, draw.Count, (index, weight, cost) => draw.Rank(index, weight * cost));

    /// <summary>Each batch with the labels and costs that these centres give it.</summary>
    public IEnumerable<DeviceBatch> Labelled(Points centres)
    {
        using var memory = new DeviceMemory(device.Accelerator);
        CentreViews? views = null;
        foreach (var batch in feed.Read())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (batch.Rows.Dimensions != centres.Dimensions)
                Require.Dimensions(batch.Fetch(0), centres.Dimensions, "the model");
            views ??= DeviceCentres.Upload(memory, MetricView.Of(centres, Metric, context), batch.Rows);
            device.Kernels.Label(batch.Rows, views.Value);
            yield return batch;
        }
    }

    /// <summary>The weighted sum of a labelled batch's costs.</summary>
    public double Inertia(DeviceBatch batch, int clusters)
    {
        // Without columns, only the totals that follow them are gathered.
        using var totals = new DeviceTotals(device, clusters, 0);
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

    /// <summary>Ranks rows by index, weight and cost. The costs come to the host, and only the rows that win.</summary>
    private TopK Rank(Points? centres, int count, Func<long, double, double, double> rankOf)
    {
        var ranking = new TopK(count);
        foreach (var batch in centres is null ? feed.Read() : Labelled(centres))
        {
            var (rows, weights) = (batch.Rows, DeviceMemory.Download(batch.Rows.Weights));
            var labels = centres is null ? null : DeviceMemory.Download(rows.Labels);
            var costs = centres is null ? null : DeviceMemory.Download(rows.Costs);
            for (var row = 0; row < rows.Count; row++)
            {
                var (weight, cost) = (weights is [] ? 1 : weights[row], costs?[row] ?? 1);
                if (rankOf(batch.First + row, weight, cost) is var rank && rank >= ranking.Floor)
                {
                    var unfilled = new FarRow(new double[rows.Dimensions], weight, labels?[row] ?? 0, cost);
                    ranking.Offer(new RankedRow(batch.First + row, rank, unfilled));
                }
            }
            foreach (var (index, _, row) in ranking.Best().Where(ranked => ranked.Index >= batch.First))
                MetricView.Of(batch.Fetch((int)(index - batch.First)), Metric, context)[0].CopyTo(row.Values);
        }
        return ranking;
    }
}
