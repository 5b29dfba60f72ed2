using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The default search for large fits of long rows, where k-means++ and breathing would take hundreds of passes:
///     1. Grow. From one cluster, the splits that gain most add about 60% more clusters in each round (after Linde,
///        Buzo and Gray, 1980), until there are somewhat more than k. Early rounds use a sample of the rows.
///     2. Prune. The clusters that are least needed are removed, down to k, as in breathing k-means.
///     3. Breathe. If the sample is still a small part of the rows, steps 1 and 2 are repeated on it from k clusters.
///     4. Swap. On all rows, centres are moved from where they are least needed to where a split gains more.
/// After every step, <see cref="HartiganSweeps"/> move single rows among the few clusters on their
/// <see cref="Shortlists"/>. The search is approximate and works in floats, so Lloyd's iteration must follow it.
/// </summary>
/// <remarks>
/// It works on items: the distinct rows that have weight (<see cref="SearchRows"/>). <see cref="Partition"/> holds its
/// state, and <see cref="ClusterSplits"/> and <see cref="ClusterRemovals"/> change the number of clusters.
/// </remarks>
internal sealed class GrowingSearch
{
    /// <summary>The memory that the search takes, beside a few copies of the centres.</summary>
    public const int BytesPerRow = 96;

    /// <summary>Shorter rows gain little from Hartigan's rule, and bounds make their passes cheap.</summary>
    private const int MinDimensions = 16;

    /// <summary>Below this many rows x centres x dimensions, k-means++ and breathing take under a second.</summary>
    private const double MinSize = 5e8;

    /// <summary>The sample has this many rows for each cluster that the next rounds will make.</summary>
    private const int RowsPerCluster = 256;

    /// <summary>Each round multiplies the clusters by at most this.</summary>
    private const double Growth = 1.6;

    /// <summary>Shortlists are drawn up afresh when the clusters have multiplied by this.</summary>
    private const int RefreshGrowth = 3;

    /// <summary>
    /// A sweep that visits a share s of the items is the last if it lowers the cost by less than the fraction
    /// max(MinGain, s x MinGainPerWholeSweep).
    /// </summary>
    private const double MinGain = 5e-6, MinGainPerWholeSweep = 2e-4;

    private const int MaxSweeps = 60, BriefSweeps = 2, MaxVisitsPerItem = 4;

    private const int MaxBreaths = 10, MaxSwapRounds = 40;

    /// <summary>After swaps that lower the cost by this share, the shortlists are drawn up afresh.</summary>
    private const double MinSwapGain = 1e-3;

    private readonly Partition partition;
    private readonly OnlineMeans means;
    private readonly Shortlists shortlists;
    private readonly HartiganSweeps sweeps;
    private readonly ClusterSplits splits;
    private readonly FitContext context;
    private readonly ulong sampleKey;
    private readonly int k;

    public GrowingSearch(SearchRows rows, int k, SeededRandom random, FitContext context)
    {
        // Few clusters can afford a larger share of spare ones.
        var spare = Math.Min(k, Math.Min(8 + (k / 2), 80 + (k / 6)));
        (this.k, this.context, sampleKey) = (k, context, random.NextBits());
        partition = new Partition(rows, Math.Min(k + spare, rows.Count), context);
        (means, shortlists) = (partition.Means, new Shortlists(partition, context));
        (sweeps, splits) = (new HartiganSweeps(partition, context), new ClusterSplits(partition, random, context));
    }

    /// <summary>Whether a fit of this shape is large enough, and its rows long enough, for this search.</summary>
    public static bool Suits(long rows, int dimensions, int k) =>
        k > 1 && Suits(dimensions) && (double)rows * dimensions * k >= MinSize;

    /// <summary>
    /// The rows to search for k clusters, or null if the search does not suit or would not pay. It needs an item for
    /// each cluster, which supplied centres that may stay empty do not promise.
    /// </summary>
    public static SearchRows? RowsFor(MetricView view, int k, ColumnStatistics statistics, FitContext context) =>
        Suits(view.Count, view.Dimensions, k) && RowsFor(view, statistics, context) is { } rows
            && k <= rows.Count && Suits(rows.Count, view.Dimensions, k) ? rows : null;

    /// <summary>The rows to search, or null if their metric, their length or their range does not suit.</summary>
    public static SearchRows? RowsFor(MetricView view, ColumnStatistics statistics, FitContext context) =>
        view.IsEuclidean && Suits(view.Dimensions) && new SearchRows(view, context) is var rows
            && rows.FitInFloats(statistics) ? rows : null;

    /// <summary>
    /// Returns k centres, the heaviest first, or null if floats cannot tell enough of the rows apart. With
    /// <paramref name="labels"/>, one for each row, the search starts from those clusters instead of from one.
    /// </summary>
    public Points? Run(int[]? labels = null)
    {
        var first = partition.Enlarge(labels is null ? SampleFor(1) : double.PositiveInfinity, sampleKey);
        foreach (var item in first)
            partition.Labels[item] = labels?[partition.Rows.RowOf(item)] ?? 0;
        partition.Join(first);
        Grow(means.Capacity);
        Prune();
        Breathe();
        Refresh(double.PositiveInfinity);
        Report(0.85);
        for (var round = 0; round < MaxSwapRounds && Swap(); round++)
            Report(0.9);
        Converge(MaxSweeps);
        Report(1);
        return means.Live().Length == k ? means.Centres() : null;
    }

    private static bool Suits(int dimensions) => dimensions is >= MinDimensions and <= Quantizer.MaxDimensions;

    private static double SampleFor(int clusters) => RowsPerCluster * Math.Max(2.0 * clusters, 16);

    /// <summary>
    /// Splits clusters until there are <paramref name="target"/>, or no split gains. The sample and the shortlists are
    /// first renewed when there are <paramref name="refreshAt"/> clusters.
    /// </summary>
    private void Grow(int target, int refreshAt = 0)
    {
        for (var count = means.Live().Length; count < target; count = means.Live().Length)
        {
            if (count >= refreshAt)
            {
                Refresh(SampleFor(count));
                refreshAt = RefreshGrowth * count;
            }
            // Rounds of equal growth end at the target. They are counted back from it, since Math.Pow rounds
            // differently from one system to another.
            var next = target;
            while ((int)(next / Growth) > count * 1.2)
                next = (int)(next / Growth);
            var gains = splits.Try(means.Live());
            var best = Array.FindAll(Numbering.Descending(gains), trial => gains[trial] > 0);
            if (best.Length == 0)
                return;
            // Where a few splits gain far more than the rest, most of the rest wait, since those few may need more.
            var least = Total.Of(gains) / gains.Length / 8;
            var made = Math.Max(Array.FindAll(best, trial => gains[trial] > least).Length, 1 + (count / 8));
            sweeps.SweepAll(splits.Make(best.AsSpan(0, Math.Min(Math.Min(made, best.Length), next - count))));
            sweeps.SweepBorders();
            Report(0.6 * next / means.Capacity);
        }
    }

    /// <summary>Removes the clusters whose loss raises the cost least, until k are left.</summary>
    private void Prune()
    {
        Converge(BriefSweeps);
        // A round removes few of the clusters, since each removal changes its neighbours' losses.
        for (int count = means.Live().Length, listed = count; count > k; count = means.Live().Length)
        {
            // Removed clusters leave holes in the shortlists, which would hide the rivals that their rows now have.
            if (count < 0.75 * listed)
            {
                Refresh(0);
                listed = count;
            }
            var (removals, wanted, marked) = (new ClusterRemovals(partition), Math.Min(count - k, 1 + (count / 12)), 0);
            foreach (var cluster in removals.ByLoss)
                marked += marked < wanted && removals.TryMark(cluster) ? 1 : 0;
            if (marked == 0)
                return;
            removals.Remove();
            Converge(BriefSweeps);
            Report(0.7);
        }
    }

    /// <summary>
    /// With few clusters, optima differ widely and the sample is a small part of the rows. Then growing and pruning are
    /// repeated on it, for about the price of a few sweeps over all rows, and the best outcome is kept.
    /// </summary>
    private void Breathe()
    {
        var breaths = Math.Min((partition.Rows.Count / partition.Active.Length) - 4, MaxBreaths);
        for (var breath = 0; breath < breaths && means.Live().Length == k; breath++)
        {
            Converge(MaxSweeps);
            var (cost, saved) = (means.TotalCost(), partition.Save());
            Grow(Math.Min(means.Capacity, k + 2 + (k / (2 + (breath % 3)))), refreshAt: int.MaxValue);
            Prune();
            Converge(MaxSweeps);
            if (means.TotalCost() < cost && means.Live().Length == k)
                continue;
            partition.Restore(saved);
            Refresh(0);
        }
    }

    /// <summary>
    /// Pairs the best splits with the cheapest removals, as long as a split gains more than a removal loses. That mends
    /// what a sample missed, such as a small far group. Returns whether another round is worth trying.
    /// </summary>
    private bool Swap()
    {
        var (removals, promising) = (new ClusterRemovals(partition), Promising());
        var (gains, chosen, next) = (splits.Try(promising), new List<int>(), 0);
        var largest = 0.0;
        foreach (var trial in Numbering.Descending(gains))
        {
            if (!removals.IsUntouched(promising[trial]))
                continue;
            removals.Spare(promising[trial]);
            for (; next < removals.ByLoss.Length && removals.Losses[removals.ByLoss[next]] < gains[trial]; next++)
            {
                if (!removals.TryMark(removals.ByLoss[next]))
                    continue;
                chosen.Add(trial);
                largest = Math.Max(largest, gains[trial] - removals.Losses[removals.ByLoss[next]]);
                break;
            }
        }
        if (chosen.Count == 0)
            return false;
        var before = means.TotalCost();
        var children = splits.Make([.. chosen]);
        removals.Remove();
        sweeps.SweepAll(children);
        if (means.TotalCost() > before * (1 - MinSwapGain))
            return largest > before / k / 4;
        Refresh(double.PositiveInfinity);
        return true;
    }

    /// <summary>
    /// The clusters most worth a trial split: in turn, those that cost most and those with the farthest item. Each
    /// split needs an unused cluster number, so no more are listed than the partition has room for.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int[] Promising()
    {
        double[] costs = new double[means.Capacity], farthest = new double[means.Capacity];
        foreach (var item in partition.Active)
        {
            ref var most = ref farthest[partition.Labels[item]];
            most = Math.Max(most, partition.Visits[item].Distance);
        }
        for (var cluster = 0; cluster < costs.Length; cluster++)
            costs[cluster] = means.Cost(cluster);
        var (byCost, byFarthest) = (Numbering.Descending(costs), Numbering.Descending(farthest));
        var (chosen, count) = (new List<int>(), Math.Min(means.Capacity - means.Live().Length, 4 + (k / 16)));
        for (var turn = 0; turn < 2 * costs.Length && chosen.Count < count; turn++)
        {
            var cluster = (turn % 2 == 0 ? byCost : byFarthest)[turn / 2];
            if (costs[cluster] > 0)
                chosen.Add(cluster);
            costs[cluster] = 0;
        }
        return [.. chosen];
    }

    /// <summary>
    /// Enlarges the sample to about <paramref name="sampleSize"/> items, renews every shortlist, and sweeps. The sample
    /// never shrinks, so 0 leaves it as it is.
    /// </summary>
    private void Refresh(double sampleSize)
    {
        var fresh = partition.Enlarge(sampleSize, sampleKey);
        shortlists.Refresh();
        partition.Join(fresh);
        sweeps.SweepAll();
    }

    /// <summary>Sweeps the clusters' borders until that gains little, or reaches a limit on sweeps or visits.</summary>
    private void Converge(int maxSweeps)
    {
        var cost = means.TotalCost();
        var budget = sweeps.VisitCount + ((long)MaxVisitsPerItem * partition.Active.Length);
        for (var sweep = 0; sweep < maxSweeps && sweeps.VisitCount < budget; sweep++)
        {
            var (before, visits) = (cost, sweeps.VisitCount);
            sweeps.SweepBorders();
            var share = (double)(sweeps.VisitCount - visits) / partition.Active.Length;
            if ((cost = means.TotalCost()) >= before * (1 - Math.Max(MinGain, MinGainPerWholeSweep * share)))
                return;
        }
    }

    // While a sample takes part, its cost is scaled up to the weight of all rows.
    private void Report(double fraction)
    {
        var scale = partition.Rows.Scaling.Scale;
        var inertia = means.TotalCost() / scale / scale * (Total.Of(partition.Rows.Weights) / Total.Of(means.Weights));
        context.Report(new FitProgress("searching", (int)(100 * fraction), 100) { Inertia = inertia });
    }
}
