using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The pass that reads its rows anew each time, and keeps nothing that grows with their number.</summary>
internal sealed class StreamedPass(IBatchSource source, Metric metric, Work work) : RemotePass(metric)
{
    private const int EntriesAtOnce = 512;

    private readonly CheckedBatches batches = new(source, work);
    private ClusterSums? sums;
    private long[] sizes = [];
    private int[] labels = [];
    private double cost;

    public override ClusterSums Sums => sums ?? throw new InvalidOperationException("Nothing is assigned yet.");

    public override ColumnSummary Summarise() => batches.Summarise(Metric);

    // The cost comes along with the sums: that is a k-th of the work, whereas asking later would take a reading.
    public override long Assign(Points centres)
    {
        sums ??= new ClusterSums(centres.Count, centres.Dimensions);
        sums.Resize(centres.Count);
        sums.Clear();
        (sizes, cost) = (new long[centres.Count], 0);
        var shares = Math.Min(work.Threads, centres.Count);
        Label(centres, (rows, targets, _) =>
        {
            work.For(shares, (share, _) => Accumulate(rows, share, shares));
            cost += NearestCentres.TotalCost(rows, targets, labels, work);
        });
        return 1;
    }

    public override double Cost(Points centres) => cost;

    public override long[] Sizes() => sizes;

    public override IReadOnlyList<FarRow> Farthest(Points centres, int count)
    {
        var ranking = new RowRanking(count);
        Label(centres, (rows, targets, first) =>
            ranking.OfferByCost(rows, first, labels, NearestCentres.Costs(rows, targets, labels, work)));
        return ranking.Rows();
    }

    public override RowRanking Draw(RowDraw draw)
    {
        var ranking = new RowRanking(draw.Count);
        batches.Each(Metric, (rows, first) => draw.Offer(rows, first, ranking, work));
        return ranking;
    }

    /// <summary>Labels each batch in turn, and shows it with the centres and the index of its first row.</summary>
    private void Label(Points centres, Action<Space, Space, long> then)
    {
        var targets = Space.Of(centres, Metric, work);
        var (panel, searches) = (new Panel(new Frame(targets), targets), new TileSearch?[work.Threads]);
        batches.Each(Metric, (rows, first) =>
        {
            if (labels.Length < rows.Count)
                labels = new int[rows.Count];
            TileSearch.Label(rows, targets, panel, labels, searches, work);
            then(rows, targets, first);
        });
    }

    /// <summary>Each thread owns a range of clusters, so every sum sees its rows in order.</summary>
    [MethodImpl(Compile.Hot)]
    private void Accumulate(Space rows, int share, int shares)
    {
        var lowest = (int)((long)sizes.Length * share / shares);
        var counts = new int[(int)((long)sizes.Length * (share + 1) / shares) - lowest];
        Span<(int, int)> entries = stackalloc (int, int)[EntriesAtOnce];
        for (var row = 0; row < rows.Count;)
        {
            var listed = 0;
            for (; row < rows.Count && listed < EntriesAtOnce; row++)
            {
                if ((uint)(labels[row] - lowest) >= (uint)counts.Length)
                    continue;
                counts[labels[row] - lowest]++;
                if (rows.Points.Weight(row) > 0)
                    entries[listed++] = (row, labels[row]);
            }
            Sums.Add(rows, entries[..listed], 1);
        }
        for (var i = 0; i < counts.Length; i++)
            sizes[lowest + i] += counts[i];
    }
}
