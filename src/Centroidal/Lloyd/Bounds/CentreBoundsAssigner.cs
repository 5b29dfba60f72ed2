namespace Centroidal;

/// <summary>
/// Skips work at high dimension with a bound per row and centre (Elkan, 2003), or per small group of centres, and
/// measures what is left on one-byte copies of the rows. See <see cref="ByteSearch"/>.
/// </summary>
internal sealed class CentreBoundsAssigner : IAssigner
{
    private const int MinDimensions = 96;

    /// <summary>
    /// What a row that is not skipped costs before any pair is measured; see <see cref="DenseCost"/>.
    /// </summary>
    private const double RowCost = 12_000;

    /// <summary>Every bound is read in every pass, so beyond this many they cost more than they save.</summary>
    private const int MaxGroups = 384;

    private const int TrialRows = 96;

    private readonly ByteRows rows;
    private readonly Work work;
    private readonly int maxGroups;
    private readonly float horizon;
    private readonly Drift drift = new();
    private ByteSearch[] searches = [];
    private ByteCentres? rounded;
    private GroupBounds? bounds;
    private int capacity, costlyPasses;

    public CentreBoundsAssigner(ByteRows rows, int maxGroups, float horizon, Work work) =>
        (this.rows, this.maxGroups, this.horizon, this.work) = (rows, maxGroups, horizon, work);

    /// <summary>
    /// False once passes keep costing more than dense ones, as when the grid is too coarse for the clusters.
    /// </summary>
    public bool Pays => costlyPasses < 2;

    /// <summary>The last pass's counted work over a dense pass's.</summary>
    public double LastCost { get; private set; }

    /// <summary>Null unless the shape, the budget and a trial on a few rows all favour this method.</summary>
    public static CentreBoundsAssigner? TryCreate(Space rows, Space centres, long budget, Work work)
    {
        var room = Math.Min((budget / rows.Count) - ByteRows.BytesPerRow(rows.Dimensions), MaxGroups);
        if (room < GroupBounds.Lane || Trial(rows, centres, work) is not { } trial)
            return null;
        var (count, nearest, any) = (trial.rows.Space.Count, 0.0, 0.0);
        for (var row = 0; row < count; row++)
        {
            nearest += trial.rows.Facts(row).Upper;
            any += Math.Sqrt(trial.rows.Space.Cost(row, centres, row % centres.Count)) * trial.rows.Grid.Scale;
        }
        // Bounds need tell distances apart only up to a few times the usual nearest, or a little beyond the usual.
        var horizon = (float)(Math.Min(3 * nearest, Math.Max(1.25 * any, 1.4 * nearest)) / count);
        var maxGroups = (int)room & -GroupBounds.Lane;
        // A first pass may cost double the dense one, since the later ones mostly skip.
        return trial.RelativeCost(centres) < 2 && horizon is > 0 and < 1e9f
            ? new CentreBoundsAssigner(new ByteRows(rows, trial.rows.Grid), maxGroups, horizon, work)
            : null;
    }

    /// <summary>
    /// Labels rows once, keeping nothing, if bytes alone make that quicker than the dense pass. Otherwise null.
    /// </summary>
    public static int[]? TryLabel(Space rows, Space centres, Work work)
    {
        if (!rows.IsEuclidean || rows.Count < 20 * TrialRows || centres.Count < 128
            || Trial(rows, centres, work) is not { } trial || trial.RelativeCost(centres) > 0.8)
        {
            return null;
        }
        var labels = new int[rows.Count];
        var searches = new ByteSearch?[work.Threads];
        var layers = trial.capacity / trial.bounds!.Groups;
        work.ForRanges(rows.Count, RangeSize(centres), (first, end, worker) =>
        {
            var search = searches[worker] ??= new ByteSearch(
                new ByteRows(rows, trial.rows.Grid, areKept: false), trial.rounded!, trial.bounds, layers);
            search.Start(first, end, centres, labels);
        });
        return labels;
    }

    public void Assign(Space centres, int[] labels) => Assign(centres, drift.Next(centres, rows.Grid.Scale), labels);

    private void Assign(Space centres, float[] moves, int[] labels)
    {
        var isFirst = centres.Count > capacity;
        if (isFirst)
            Allocate(centres.Count);
        work.ForRanges(centres.Count, Work.RangeSize(4L * centres.Dimensions), (first, end, worker) =>
        {
            for (var centre = first; centre < end; centre++)
            {
                if (isFirst || moves[centre] != 0)
                    searches[worker].Round(centre, centres);
            }
        });
        rounded!.Complete(centres.Count);
        bounds!.Prepare(moves.AsSpan(0, centres.Count));
        foreach (var search in searches)
            search.Counts = default;
        work.ForRanges(rows.Space.Count, RangeSize(centres), (first, end, worker) =>
        {
            if (isFirst)
                searches[worker].Start(first, end, centres, labels);
            else
                searches[worker].Continue(first, end, centres, moves, labels);
        });
        LastCost = RelativeCost(centres);
        costlyPasses = LastCost > 1 ? costlyPasses + 1 : 0;
    }

    /// <summary>One pass over a few of the rows, or null if the shape or the processor does not suit bytes.</summary>
    private static CentreBoundsAssigner? Trial(Space rows, Space centres, Work work)
    {
        if (!ByteGrid.IsSupported || rows.Dimensions is < MinDimensions or > ByteGrid.MaxDimensions
            || centres.Count < 4 || DenseCost(centres) < 2 * RowCost)
        {
            return null;
        }
        var sample = new int[Math.Min(TrialRows, rows.Count)];
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = (int)(((2L * i) + 1) * rows.Count / (2 * sample.Length));
            // Rows without a direction, and unusable ones, are left to the dense pass, which names them rightly.
            if (rows[sample[i]].Scale == 0 || !(Exact.Dot(rows[sample[i]], rows[sample[i]]) < ColumnStatistics.Limit))
                return null;
        }
        var few = new ByteRows(rows.Beside(rows.Points.Take(sample)), new ByteGrid(rows));
        var trial = new CentreBoundsAssigner(few, MaxGroups, 1, work.Serial());
        trial.Assign(centres, new float[centres.Count], new int[sample.Length]);
        return trial;
    }

    private static int RangeSize(Space centres) =>
        ByteCentres.RowGroup * (int)Math.Clamp((1L << 25) / ((long)centres.Count * centres.Dimensions), 2, 64);

    private void Allocate(int clusters)
    {
        // More centres go into the same groups, so that two sets of bounds are never held at once.
        var groups = Work.RangeCount(clusters, Work.RangeCount(clusters, maxGroups));
        bounds ??= new GroupBounds(
            rows.Space.Count, Work.RangeCount(groups, GroupBounds.Lane) * GroupBounds.Lane, horizon);
        var layers = Work.RangeCount(clusters, bounds.Groups);
        capacity = layers * bounds.Groups;
        rounded = new ByteCentres(rows.Grid, capacity);
        searches = new ByteSearch[work.Threads];
        for (var i = 0; i < searches.Length; i++)
            searches[i] = new ByteSearch(rows, rounded, bounds, layers);
    }

    /// <summary>The last pass's counted work over a dense float pass's, in units of one float multiplication.</summary>
    private double RelativeCost(Space centres)
    {
        double d = centres.Dimensions, cost = 0;
        foreach (var search in searches)
        {
            var (searched, dense, picked, exact) = search.Counts;
            cost += searched * RowCost;
            cost += (dense * ((d / 2) + 16)) + (picked * (d + 300)) + (exact * ((10 * d) + 1000));
        }
        return cost / (rows.Space.Count * DenseCost(centres));
    }

    /// <summary>
    /// One row of a dense pass, in float multiplications. Reading and packing it is worth 45 centres.
    /// </summary>
    private static double DenseCost(Space centres) => (centres.Count + 45.0) * (centres.Dimensions + 4);
}
