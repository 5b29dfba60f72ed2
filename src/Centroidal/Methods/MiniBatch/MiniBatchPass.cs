using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The pass that reads only the next batch, and folds it into running means.</summary>
internal sealed class MiniBatchPass(
    MetricView rows, Func<ReadOnlyMemory<int>> nextBatch, RunningMeans state, FitContext context)
    : LloydPass(rows.Metric), ISparsePass
{
    private readonly double[] weights = state.Weights;
    private readonly IBatchMeans means =
        rows.IsSparse ? new SparseBatchMeans(rows, state, context) : new DenseBatchMeans(rows, state, context);

    private double cost, smoothed, lowest = double.PositiveInfinity;
    private int sinceLowest;
    private ReadOnlyMemory<int> batch;
    private int[] labels = [];

    /// <summary>
    /// After this many batches without a new low in the smoothed cost, the pass reports that no label changed, which
    /// ends the fit. 0 means never.
    /// </summary>
    public int Patience { get; init; }

    /// <summary>The batches before patience starts to run out.</summary>
    public int WarmUp { get; init; }

    /// <summary>The latest batch's share in the smoothed cost.</summary>
    public double Smoothing { get; init; }

    /// <summary>
    /// Whether batch t counts about t cubed times in the means, so that rows won by poor early centres fade.
    /// </summary>
    public bool Forgets { get; init; }

    public int Batches { get; private set; }

    /// <summary>The sums of the latest batch alone.</summary>
    public override ClusterSums Sums => means.Sums;

    public override long Assign(Points centres)
    {
        batch = nextBatch();
        labels = labels.Length == batch.Length ? labels : new int[batch.Length];
        Batches++;
        if (Forgets)
            VectorMath.Scale(weights, (Batches - 1.0) / (Batches + 2));
        Sums.Clear();
        var costs = means.Absorb(centres, batch, labels);
        state.RecentRows = (int)Math.Min(int.MaxValue, (long)state.RecentRows + batch.Length);
        if (state.RecentRows >= 10L * Sums.Count)
            Reassign();

        // The smoothed cost is the plain mean of the batches until there are enough of them.
        smoothed += Math.Max(Smoothing, 1.0 / Batches) * (MeanCost(costs) - smoothed);
        var isLow = Batches <= Math.Max(WarmUp - Patience, 1) || smoothed < lowest * (1 - 5e-4);
        (lowest, sinceLowest) = isLow ? (smoothed, 0) : (lowest, sinceLowest + 1);
        return Patience > 0 && sinceLowest >= Patience ? 0 : 1;
    }

    public override void Centre(int cluster, Span<double> centre) => state.Means.ReadRow(cluster, centre);

    public SparseVector[] Means() => state.Means.ToVectors();

    /// <summary>The centres last assigned, after the batch has moved them.</summary>
    public Points Moved(Points centres)
    {
        var moved = centres.Snapshot();
        CentroidUpdate.For(this, centres, context).Move(centres, ref moved);
        return moved;
    }

    /// <summary>The cost of the latest batch.</summary>
    public override double Cost(Points centres) => cost;

    /// <summary>None: a centre that wins nothing in one batch is not empty.</summary>
    public override IReadOnlyList<FarRow> Farthest(Points centres, int count) => [];

    [MethodImpl(Compile.Hot)]
    private double MeanCost(double[] costs)
    {
        var (total, weight) = (0.0, 0.0);
        var picks = batch.Span;
        for (var i = 0; i < picks.Length; i++)
        {
            (total, weight) =
                (total + (rows.Points.Weight(picks[i]) * costs[i]), weight + rows.Points.Weight(picks[i]));
        }
        return (cost = total) / weight;
    }

    /// <summary>
    /// Moves centres that have won too little weight to distinct rows of the batch. Each gets the least weight among
    /// the centres that stay.
    /// </summary>
    private void Reassign()
    {
        state.RecentRows = 0;
        var heaviest = 0.0;
        foreach (var weight in weights)
            heaviest = Math.Max(heaviest, weight);
        var (floor, lightest, starved) = (state.ReassignmentRatio * heaviest, heaviest, new List<int>());
        for (var cluster = 0; cluster < weights.Length; cluster++)
        {
            if (weights[cluster] <= floor)
                starved.Add(cluster);
            else
                lightest = Math.Min(lightest, weights[cluster]);
        }
        if (starved.Count == 0)
            return;
        // By squared distance, so that no centre lands on another.
        var picks = batch.ToArray();
        var claims = means.CostsToMeans(picks, labels);
        for (var i = 0; i < picks.Length; i++)
            claims[i] *= rows.Points.Weight(picks[i]);
        var (draw, distinct) = (new WeightedDraw(Points.Wrap(claims, 1), claims, context), new DistinctRows(rows));
        var (random, moves) = (new SeededRandom(state.Seed++), new List<Transfer>());
        for (var i = 0; i < Math.Min(starved.Count, (picks.Length + 1) / 2) && draw.Total > 0; i++)
        {
            var row = picks[draw.Next(random)];
            if (!distinct.Add(row))
                continue;
            moves.Add(new Transfer(row, From: -1, To: starved[i]));
            weights[starved[i]] = lightest;
            // The driver only moves a centre that has rows.
            Sums.Add(starved[i], rows.IsSparse ? default : rows[row], rows.Points.Weight(row));
        }
        means.Restart(moves);
    }
}
