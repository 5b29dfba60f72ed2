namespace Centroidal;

/// <summary>
/// The default search for sparse rows. In them a row's own columns pull its centre towards it, so Lloyd's iteration
/// stalls at once, often with one huge cluster. Here the sweeps of a <see cref="SparsePartition"/> take its place
/// within breathing k-means (Fritzke, 2020): each breath starts new clusters, as <see cref="ColumnClusters"/> or on
/// rows drawn by cost, and then dissolves as many of those that are least missed. The depth, their number, halves
/// after a breath that gains little. The best partition is kept, and Lloyd's iteration must follow.
/// </summary>
internal sealed class SparseBreathing
{
    /// <summary>The sweeps after each half of a breath, and the most after the last breath.</summary>
    private const int BriefSweeps = 2, SettlingSweeps = 12;

    /// <summary>
    /// A standard search takes as many breaths as this work allows, within these limits. A sweep's work is its stored
    /// values times (clusters + 128).
    /// </summary>
    private const double Work = 1e10;
    private const int FewestBreaths = 6, MostBreaths = 40, ThoroughFactor = 10;

    /// <summary>A breath keeps its depth if it raises the partition's merit by this share.</summary>
    private const double LeastGain = 3e-4;

    private readonly MetricView rows;
    private readonly SparsePartition partition;
    private readonly SeededRandom random;
    private readonly FitContext context;
    private readonly int k, capacity, breaths;

    /// <summary>Whether the search starts again at full depth when that has fallen to 0.</summary>
    private readonly bool isThorough;

    private ColumnClusters? columns;

    /// <summary>With no refinement there are no breaths, and only Hartigan's rule improves on the start.</summary>
    public SparseBreathing(MetricView rows, int k, Refinement level, SeededRandom random, FitContext context)
    {
        (this.rows, this.k, this.random, this.context) = (rows, k, random, context);
        capacity = level == Refinement.None || k == 1 ? k : k + Math.Max(2, k / 3);
        var breath = 2.0 * BriefSweeps * (rows.Points.ValueCount + rows.Count) * (capacity + 128);
        breaths = (int)Math.Clamp(Work / breath, FewestBreaths, MostBreaths);
        isThorough = level == Refinement.Thorough;
        breaths *= capacity == k ? 0 : isThorough ? ThoroughFactor : 1;
        partition = new SparsePartition(rows, capacity, context);
    }

    /// <summary>
    /// Whether the search can tell these rows apart. It works from products, in which an offset far beyond the rows'
    /// scatter would drown that.
    /// </summary>
    public static bool Suits(MetricView rows, ColumnStatistics statistics) =>
        rows.IsSparse && Total.Of(statistics.Variance) > 1e-7 * VectorMath.Dot(statistics.Mean, statistics.Mean);

    /// <summary>As <see cref="Refiner.Refine"/>: searches on from a run, and never returns a worse one.</summary>
    public static LloydRun Refine(LloydRun run, Refinement level, LloydDescent descent, SeededRandom random)
    {
        var start = descent.Measure(run.Centres, run.Reason);
        var search = new SparseBreathing(descent.Rows, run.Centres.Count, level, random, descent.Context);
        for (var item = 0; item < search.partition.Items.Length; item++)
            search.partition.Move(item, descent.Pass.Labels[search.partition.Items[item]]);
        var settled = search.Run() is { } centres ? descent.From(centres) : start;
        if (LloydDescent.Improves(settled, start))
            return run with { Centres = settled.Centres, Reason = settled.Reason };
        descent.Pass.Assign(run.Centres);
        return run;
    }

    /// <summary>Returns k centres, grown from rows that k-means++ or chance picks; null if too few differ.</summary>
    public Points? FromSeeds(Initialization method)
    {
        var seeds = method == Initialization.Random
            ? Seeding.RandomRows(Distinct(), k, random, context)
            : KMeansPlusPlus.Choose(Distinct(), k, random, context);
        for (var cluster = 0; cluster < seeds.Length; cluster++)
            partition.Move(partition.Items.BinarySearch(seeds[cluster]), cluster);
        return Run();
    }

    private Points? Run()
    {
        if (Live().Length != k)
            return null;
        Settle(breaths > 0 ? 2 * BriefSweeps : SettlingSweeps);
        var (best, merit) = ((int[])partition.Labels.Clone(), partition.Merit);
        for (int breath = 0, depth = capacity - k; breath < breaths && (depth > 0 || isThorough); breath++)
        {
            depth = depth > 0 ? depth : capacity - k;
            context.Report("refining", breath + 1, breaths + 1);
            BreatheIn(depth);
            Settle(BriefSweeps - 1);
            partition.Sweep(context, weighsLosses: true);
            BreatheOut();
            Settle(BriefSweeps);
            depth /= partition.Merit > merit * (1 + LeastGain) ? 1 : 2;
            if (partition.Merit > merit * (1 + 1e-9))
                (best, merit) = ((int[])partition.Labels.Clone(), partition.Merit);
        }
        // Everything leaves first, so that a cluster that is emptied on the way starts afresh.
        var strays = Array.FindAll(Numbering.Identity(best.Length), item => partition.Labels[item] != best[item]);
        Array.ForEach(strays, item => partition.Move(item, -1));
        Array.ForEach(strays, item => partition.Move(item, best[item]));
        Settle(breaths > 0 ? SettlingSweeps : 0);
        return Centres();
    }

    /// <summary>The rows, of which only each item's first has weight.</summary>
    private MetricView Distinct()
    {
        var weights = new double[rows.Count];
        for (var item = 0; item < partition.Items.Length; item++)
            weights[partition.Items[item]] = partition.ItemWeights[item];
        return rows.Reweighted(weights);
    }

    private int[] Live() => Array.FindAll(Numbering.Identity(capacity), cluster => partition.Size(cluster) > 0);

    /// <summary>Sweeps until one moves at most one item in a thousand, or so many times.</summary>
    private void Settle(int sweeps)
    {
        while (sweeps-- > 0 && partition.Sweep(context) > partition.Items.Length / 1000)
            context.Cancellation.ThrowIfCancellationRequested();
    }

    private void BreatheIn(int depth)
    {
        var free = Array.FindAll(Numbering.Identity(capacity), cluster => partition.Size(cluster) == 0)[..depth];
        var started = (columns ??= new ColumnClusters(rows, partition)).Start(free.AsSpan(0, (3 * depth + 1) / 4));
        var draw = new WeightedDraw(
            Points.Wrap(partition.Costs, 1).Reweighted(partition.ItemWeights), partition.Costs, context);
        foreach (var cluster in free.AsSpan(started))
        {
            if (draw.Total > 0 && draw.Next(random) is var item && partition.Size(partition.Labels[item]) > 1)
                partition.Move(item, cluster);
        }
    }

    private void BreatheOut()
    {
        var live = Live();
        var byLoss = Numbering.Descending(Array.ConvertAll(live, cluster => -partition.Losses[cluster]));
        bool[] removed = new bool[capacity], spared = new bool[capacity];
        // Two close clusters each look useless, but only while the other stays.
        for (int i = 0, excess = live.Length - k, mayStillSpare = k; excess > 0; i++)
        {
            var cluster = live[byLoss[i]];
            if (spared[cluster])
                continue;
            (removed[cluster], excess) = (true, excess - 1);
            spared[partition.Heirs[cluster]] |= mayStillSpare-- > 0;
        }
        for (var item = 0; item < partition.Labels.Length; item++)
        {
            if (removed[partition.Labels[item]])
                partition.Move(item, -1);
        }
    }

    private Points? Centres()
    {
        var labels = new int[rows.Count];
        for (var item = 0; item < partition.Items.Length; item++)
            labels[partition.Items[item]] = partition.Labels[item];
        var all = SparseSum.Means(Distinct(), labels, capacity, context);
        // The spare clusters fill the gaps, so that all the others keep their numbers.
        var spare = new Queue<int>(Array.FindAll(Live(), cluster => cluster >= k));
        var means = Array.ConvertAll(
            Numbering.Identity(k), cluster => all[partition.Size(cluster) > 0 ? cluster : spare.Dequeue()]);
        return rows.Metric != Metric.Cosine || Array.TrueForAll(means, mean => CentroidUpdate.Normalise(mean.Values))
            ? Points.OfVectors(means, rows.Dimensions, rows.Points.IsSingle)
            : null;
    }
}
