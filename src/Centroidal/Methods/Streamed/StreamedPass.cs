using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The pass that reads its rows anew each time, and keeps nothing that grows with their number.</summary>
internal sealed class StreamedPass(IBatchSource source, Metric metric, FitContext context) : OutOfCorePass(metric)
{
    private const int EntriesAtOnce = 128;

    private readonly CheckedBatches batches = new(source, context);
    private ClusterSums? sums;
    private long[] sizes = [], firstRows = [];
    private int[] labels = [];
    private double[] costs = [];

    public override ClusterSums Sums => sums ?? throw new InvalidOperationException("Nothing is assigned yet.");

    public override ColumnStatistics Summarise() => batches.Summarise(Metric);

    // The cost comes along with the sums: that is a k-th of the work, whereas asking later would take a reading.
    public override long Assign(Points centres)
    {
        sums ??= new ClusterSums(centres.Count, centres.Dimensions);
        sums.Resize(centres.Count);
        sums.Clear();
        (sizes, costs) = (new long[centres.Count], new double[centres.Count]);
        var shares = Math.Min(context.Threads, centres.Count);
        firstRows = Numbering.FirstRows([], centres.Count, null);
        Label(centres, (rows, targets, first) =>
        {
            context.For(shares, (share, _) => Accumulate(rows, targets, share, shares));
            if (firstRows.AsSpan().Contains(long.MaxValue))
            {
                firstRows = Earliest(firstRows, Numbering.FirstRows(
                    labels.AsSpan(0, rows.Count), centres.Count, rows.Points.RowWeights, first));
            }
        });
        return 1;
    }

    public override double Cost(Points centres) => costs.Sum();

    public override long[] Sizes() => sizes;

    public override IReadOnlyList<FarRow> Farthest(Points centres, int count)
    {
        var ranking = new TopK(count);
        Label(centres, (rows, targets, first) =>
            ranking.OfferByCost(rows, first, labels, NearestCentroids.Costs(rows, targets, labels, context)));
        return ranking.Rows();
    }

    public override void Sample(ImportanceSampler sampler, SampleBuilder sample) =>
        batches.Each(Metric, (rows, first) => sample.Add(sampler.Weigh(rows, first, context)));

    public override long[] FirstRows(Points centres) => firstRows;

    /// <summary>Labels each batch in turn, and shows it with the centres and the index of its first row.</summary>
    private void Label(Points centres, Action<MetricView, MetricView, long> then)
    {
        var targets = MetricView.Of(centres, Metric, context);
        var (packed, searches) = (default(PackedCentroids), new TileSearch?[context.Threads]);
        var (quantized, isTried) = (default(QuantizedLabeller), false);
        batches.Each(Metric, (rows, first) =>
        {
            if (labels.Length < rows.Count)
                labels = new int[rows.Count];
            if (!isTried)
                (quantized, isTried) = (QuantizedLabeller.TryCreate(rows, targets, context), true);
            if (quantized?.TryLabel(rows, labels) != true)
            {
                packed ??= new PackedCentroids(new FloatScaling(targets), targets);
                TileSearch.Label(rows, targets, packed, labels, searches, context);
            }
            then(rows, targets, first);
        });
    }

    /// <summary>Each thread owns a range of clusters, so every sum sees its rows in order.</summary>
    [MethodImpl(Compile.Hot)]
    private void Accumulate(MetricView rows, MetricView centres, int share, int shares)
    {
        var lowest = (int)((long)sizes.Length * share / shares);
        var owned = (int)((long)sizes.Length * (share + 1) / shares) - lowest;
        // Copies, since threads would otherwise write to the same cache lines.
        var (ownSizes, ownCosts) = (sizes[lowest..(lowest + owned)], costs[lowest..(lowest + owned)]);
        RowAccessor x = rows.Reader, y = centres.Reader;
        Span<Transfer> entries = stackalloc Transfer[EntriesAtOnce];
        for (var next = 0; next < rows.Count;)
        {
            var listed = 0;
            for (; next < rows.Count && listed < EntriesAtOnce; next++)
            {
                if ((uint)(labels[next] - lowest) >= (uint)owned)
                    continue;
                ownSizes[labels[next] - lowest]++;
                if (rows.Points.Weight(next) > 0)
                    entries[listed++] = new Transfer(next, -1, labels[next]);
            }
            Sums.Move(rows, entries[..listed]);
            foreach (var (row, _, cluster) in entries[..listed])
                ownCosts[cluster - lowest] += rows.Points.Weight(row) * Exact.SquaredDistance(x[row], y[cluster]);
        }
        ownSizes.CopyTo(sizes, lowest);
        ownCosts.CopyTo(costs, lowest);
    }
}
