namespace Centroidal;

/// <summary>
/// A Lloyd pass that evens out sizes. In the first so many rounds, the centre of each small cluster is moved into one
/// of the largest, the donor, where it takes about half of the rows.
/// </summary>
internal sealed class BalancingPass(MemoryPass inner, int rounds, SeededRandom random) : LloydPass(inner.Metric)
{
    /// <summary>A cluster is small up to this share of the mean weight.</summary>
    private const double Small = 0.25;

    /// <summary>
    /// How far a centre starts from the donor's towards one of its rows: near enough to take about half.
    /// </summary>
    private const double Step = 1.0 / 16;

    private const int MaxExtraPasses = 20;

    private int[] donatedRows = [];

    public override ClusterSums Sums => inner.Sums;

    public override ReadOnlySpan<int> Labels => inner.Labels;

    /// <summary>
    /// Lloyd's iteration, balancing in all but the last passes, and going on while any cluster is empty.
    /// </summary>
    public static LloydRun Run(
        MemoryPass inner, Points start, int passes, double shiftLimit, SeededRandom random, FitContext context)
    {
        var balancing = new BalancingPass(inner, passes - 1 - (passes / 4), random);
        var run = new LloydDriver(balancing, context) { MaxIterations = passes, ShiftLimit = shiftLimit }.Run(start);
        for (var extra = 0; extra < MaxExtraPasses && balancing.HasEmpty(); extra++)
            run = new LloydDriver(inner, context) { MaxIterations = run.Iterations + 1 }.Resume(run);
        return run;
    }

    public override long Assign(Points centres)
    {
        var changed = inner.Assign(centres);
        donatedRows = new int[centres.Count];
        Array.Fill(donatedRows, -1);
        return rounds-- > 0 ? changed + Donate() : changed;
    }

    public override void Centre(int cluster, Span<double> centre)
    {
        var row = donatedRows[cluster];
        Sums.Mean(row < 0 ? cluster : Labels[row], centre);
        for (var column = 0; row >= 0 && column < centre.Length; column++)
            centre[column] += Step * (inner.Rows[row][column] - centre[column]);
    }

    public override double Cost(Points centres) => inner.Cost(centres);

    public override IReadOnlyList<FarRow> Farthest(Points centres, int count) => inner.Farthest(centres, count);

    private bool HasEmpty()
    {
        for (var cluster = 0; cluster < Sums.Count; cluster++)
        {
            if (Sums.Rows(cluster) == 0)
                return true;
        }
        return false;
    }

    /// <summary>Pairs the smallest clusters with the largest. Empty ones are the driver's to relocate.</summary>
    private int Donate()
    {
        var (weights, mean) = (new double[Sums.Count], 0.0);
        for (var cluster = 0; cluster < weights.Length; cluster++)
            mean += (weights[cluster] = Sums.Weight(cluster)) / weights.Length;
        var order = Numbering.Descending(weights);
        Membership? members = null;
        var (donor, donated) = (0, 0);
        for (var small = order.Length - 1; weights[order[small]] <= Small * mean; small--)
        {
            while (Sums.Rows(order[small]) > 0 && donatedRows[order[small]] < 0 && weights[order[donor]] > mean)
            {
                members ??= new Membership(Labels, weights.Length);
                donatedRows[order[small]] = Draw(members[order[donor++]]);
                donated += donatedRows[order[small]] < 0 ? 0 : 1;
            }
        }
        return donated;
    }

    /// <summary>One of a cluster's rows, by weight, or -1 if they are all alike and cannot be parted.</summary>
    private int Draw(ReadOnlySpan<int> members)
    {
        var rows = inner.Rows;
        var (drawn, left) = (-1, random.NextDouble() * Sums.Weight(Labels[members[0]]));
        for (var i = 0; i < members.Length && left >= 0; i++)
        {
            if (rows.Points.Weight(members[i]) > 0)
                (drawn, left) = (members[i], left - rows.Points.Weight(members[i]));
        }
        foreach (var row in members)
        {
            if (rows.Points.Weight(row) > 0 && rows.Cost(row, rows, drawn) > 0)
                return drawn;
        }
        return -1;
    }
}
