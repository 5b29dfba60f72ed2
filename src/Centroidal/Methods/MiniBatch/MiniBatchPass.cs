using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The pass that reads only the next batch, and folds it into running means.</summary>
internal sealed class MiniBatchPass(Metric metric, Func<Space> nextBatch, RunningMeans state, Work work) : LloydPass(metric)
{
    private readonly double[] weights = state.Weights;
    private double smoothed = double.NaN, lowest = double.PositiveInfinity;
    private int sinceLowest;
    private Space batch = null!;
    private int[] labels = [];

    /// <summary>The batches without a new low after which the pass reports no change; 0 for never.</summary>
    public int Patience { get; init; }

    /// <summary>The latest batch's share in the smoothed cost.</summary>
    public double Smoothing { get; init; }

    /// <summary>Whether batch t counts t times as much as the first.</summary>
    public bool Forgets { get; init; }

    public int Batches { get; private set; }

    /// <summary>The sums of the latest batch alone.</summary>
    public override ClusterSums Sums { get; } = new(state.Means.Count, state.Means.Dimensions);

    public override long Assign(Points centres)
    {
        batch = nextBatch();
        labels = new NearestCentres(batch.Beside(centres)).Label(batch, work);
        var meanCost = Patience == 0 ? 0 : Cost(centres);
        Batches++;
        Sums.Clear();
        var shares = (long)batch.Count * batch.Dimensions < 1 << 15 ? 1 : Math.Min(work.Threads, Sums.Count);
        work.For(shares, (share, _) => Absorb((int)((long)Sums.Count * share / shares), (int)(Sums.Count * (share + 1L) / shares)));
        state.RecentRows = (int)Math.Min(int.MaxValue, (long)state.RecentRows + batch.Count);
        if (state.RecentRows >= 10L * Sums.Count)
            Reassign();

        var weight = 0.0;
        for (var cluster = 0; cluster < Sums.Count; cluster++)
            weight += Sums.Weight(cluster);
        meanCost /= weight;
        smoothed = Batches == 1 ? meanCost : smoothed + (Smoothing * (meanCost - smoothed));
        (lowest, sinceLowest) = VariantFit.IsLower(smoothed, lowest) || Batches == 1 ? (smoothed, 0) : (lowest, sinceLowest + 1);
        return Patience > 0 && sinceLowest >= Patience ? 0 : 1;
    }

    public override void Centre(int cluster, Span<double> centre) => state.Means.ReadRow(cluster, centre);

    /// <summary>The centres last assigned, after the batch has moved them.</summary>
    public Points Moved(Points centres)
    {
        var moved = Points.Allocate(centres.Count, centres.Dimensions, centres.IsSingle);
        new CentreUpdate(this, work).Move(centres, moved);
        return moved;
    }

    /// <summary>The cost of the latest batch.</summary>
    public override double Cost(Points centres) => NearestCentres.TotalCost(batch, batch.Beside(centres), labels, work);

    /// <summary>None: a centre that wins nothing in one batch is not empty.</summary>
    public override IReadOnlyList<FarRow> Farthest(Points centres, int count) => [];

    [MethodImpl(Compile.Hot)]
    private void Absorb(int firstCluster, int endCluster)
    {
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] >= firstCluster && labels[row] < endCluster)
                Sums.Add(labels[row], batch[row], batch.Points.Weight(row));
        }
        var latest = new double[batch.Dimensions];
        for (var cluster = firstCluster; cluster < endCluster; cluster++)
        {
            var before = weights[cluster] *= Forgets ? (Batches - 1.0) / Batches : 1;
            if (Sums.Rows(cluster) == 0)
                continue;
            Sums.Mean(cluster, latest);
            var kept = before / (weights[cluster] += Sums.Weight(cluster));
            var mean = state.Means.Doubles(cluster);
            for (var column = 0; column < mean.Length; column++)
                mean[column] = latest[column] + (kept * (mean[column] - latest[column]));
        }
    }

    /// <summary>Moves starved centres to distinct rows of the batch, with the least weight of those that stay.</summary>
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
        var costs = NearestCentres.Costs(batch, Space.Of(state.Means, Metric.Euclidean, work), labels, work);
        var (draw, distinct) = (new WeightedDraw(batch.Points, costs, work), new DistinctRows(batch));
        var random = new SeededRandom(state.Seed++);
        for (var i = 0; i < Math.Min(starved.Count, (batch.Count + 1) / 2) && draw.Total > 0; i++)
        {
            var row = draw.Next(random);
            if (!distinct.Add(row))
                continue;
            batch[row].CopyTo(state.Means.Doubles(starved[i]));
            weights[starved[i]] = lightest;
            // The driver only moves a centre that has rows.
            Sums.Add(starved[i], batch[row], batch.Points.Weight(row));
        }
    }
}
