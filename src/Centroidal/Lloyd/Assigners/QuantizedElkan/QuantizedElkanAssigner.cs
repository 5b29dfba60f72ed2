namespace Centroidal;

/// <summary>
/// Skips work at high dimension with a bound per row and centre (Elkan, 2003), or per small group of centres, and
/// measures what is left on one-byte copies of the rows. See <see cref="QuantizedSearch"/>.
/// </summary>
internal sealed class QuantizedElkanAssigner
{
    private const int MinDimensions = 96;

    /// <summary>A fit with fewer centres, or a cheaper dense row, does better in floats and without the copy.</summary>
    private const int MinCentres = 48, MinDenseCost = 45_000;

    /// <summary>Bytes are given up after one pass this far over the <see cref="CostLimit"/>, or two over it.</summary>
    private const double Hopeless = 1.5;

    private const int ScoutSpacing = 32;

    /// <summary>
    /// What a row that is not skipped costs before any pair is measured; see <see cref="DenseCost"/>.
    /// </summary>
    private const double RowCost = 12_000;

    /// <summary>Every bound is read in every pass, so beyond this many they cost more than they save.</summary>
    private const int MaxGroups = 384;

    private const int TrialRows = 96;

    private readonly QuantizedRows rows;
    private readonly FitContext context;
    private readonly int maxGroups;
    private readonly float horizon;
    private readonly CentroidShifts shifts = new();
    private QuantizedSearch?[] searches = [];
    private QuantizedCentroids? rounded;
    private ElkanBounds? bounds;
    private int capacity, passes, costlyPasses;

    public QuantizedElkanAssigner(QuantizedRows rows, int maxGroups, float horizon, FitContext context) =>
        (this.rows, this.maxGroups, this.horizon, this.context) = (rows, maxGroups, horizon, context);

    /// <summary>The counted work that a pass should keep within, in dense passes.</summary>
    public double CostLimit { get; init; } = 1;

    /// <summary>Null unless the shape, the budget and a trial on a few rows all favour this method.</summary>
    public static QuantizedElkanAssigner? TryCreate(MetricView rows, MetricView centres, long budget, FitContext context)
    {
        var room = Math.Min((budget / rows.Count) - QuantizedRows.BytesPerRow(rows.Dimensions), MaxGroups);
        if (room < ElkanBounds.Lane || centres.Count < MinCentres || DenseCost(centres) < MinDenseCost
            || Trial(rows, centres, context) is not { } trial)
        {
            return null;
        }
        var (count, nearest, any) = (trial.rows.View.Count, 0.0, 0.0);
        for (var row = 0; row < count; row++)
        {
            nearest += trial.rows.Facts(row).Upper;
            any += Math.Sqrt(trial.rows.View.Cost(row, centres, row % centres.Count)) * trial.rows.Grid.Scale;
        }
        // Bounds need tell distances apart only up to a few times the usual nearest, or a little beyond the usual.
        var horizon = (float)(Math.Min(3 * nearest, Math.Max(1.25 * any, 1.4 * nearest)) / count);
        var maxGroups = (int)room & -ElkanBounds.Lane;
        return trial.RelativeCost(centres, count) < 1 && horizon is > 0 and < 1e9f
            ? new QuantizedElkanAssigner(new QuantizedRows(rows, trial.rows.Grid), maxGroups, horizon, context)
            : null;
    }

    /// <summary>
    /// Labels rows once, keeping nothing, if bytes alone make that quicker than the dense pass. Otherwise null.
    /// </summary>
    public static int[]? TryLabel(MetricView rows, MetricView centres, FitContext context)
    {
        if (!rows.IsEuclidean || rows.Count < 20 * TrialRows || centres.Count < 128
            || Trial(rows, centres, context) is not { } trial || trial.RelativeCost(centres, TrialRows) > 0.8)
        {
            return null;
        }
        var labels = new int[rows.Count];
        var searches = new QuantizedSearch?[context.Threads];
        var layers = trial.capacity / trial.bounds!.Groups;
        context.ForRanges(rows.Count, RangeSize(centres), (first, end, worker) =>
        {
            var search = searches[worker] ??= new QuantizedSearch(
                new QuantizedRows(rows, trial.rows.Grid, areKept: false), trial.rounded!, trial.bounds, layers);
            search.Start(first, end, centres, labels);
        });
        return labels;
    }

    /// <summary>
    /// Labels the rows, unless counted work shows that bytes do not pay, as when the grid is too coarse for the
    /// clusters. After that it is of no further use.
    /// </summary>
    public bool TryAssign(MetricView centres, int[] labels)
    {
        if (costlyPasses >= 2)
            return false;
        var moves = shifts.Next(centres, rows.Grid.Scale);
        var isFirst = Prepare(centres, moves);
        var size = RangeSize(centres);
        var ranges = FitContext.RangeCount(rows.View.Count, size);
        // The first means can lie far closer together than the starting centres did. So a few ranges scout that pass.
        var scouts = ++passes == 2 ? (ranges + (ScoutSpacing / 2) - 1) / ScoutSpacing : 0;
        context.For(scouts, (scout, worker) => Visit((scout * ScoutSpacing) + (ScoutSpacing / 2), worker));
        if (scouts > 0 && RelativeCost(centres, scouts * size) > Hopeless)
            return false;
        context.For(ranges, (range, worker) =>
        {
            if (scouts == 0 || range % ScoutSpacing != ScoutSpacing / 2)
                Visit(range, worker);
        });
        var cost = RelativeCost(centres, rows.View.Count);
        costlyPasses = cost > Hopeless ? 2 : cost > 1 ? costlyPasses + 1 : 0;
        return true;

        void Visit(int range, int worker)
        {
            var (first, end) = (range * size, (int)Math.Min(rows.View.Count, (range + 1L) * size));
            if (isFirst)
                Search(worker).Start(first, end, centres, labels);
            else
                Search(worker).Continue(first, end, centres, moves, labels);
        }
    }

    /// <summary>Rounds the centres that moved, and returns whether the rows must start afresh.</summary>
    private bool Prepare(MetricView centres, float[] moves)
    {
        var isFirst = centres.Count > capacity;
        if (isFirst)
            Allocate(centres.Count);
        context.ForRanges(centres.Count, FitContext.RangeSize(4L * centres.Dimensions), (first, end, worker) =>
        {
            for (var centre = first; centre < end; centre++)
            {
                if (isFirst || moves[centre] != 0)
                    Search(worker).Round(centre, centres);
            }
        });
        rounded!.Complete(centres.Count);
        bounds!.Prepare(moves.AsSpan(0, centres.Count));
        foreach (var search in searches)
            search?.Counts = default;
        return isFirst;
    }

    /// <summary>One pass over a few of the rows, or null if the shape or the processor does not suit bytes.</summary>
    private static QuantizedElkanAssigner? Trial(MetricView rows, MetricView centres, FitContext context)
    {
        if (!Quantizer.IsSupported || rows.Dimensions is < MinDimensions or > Quantizer.MaxDimensions
            || DenseCost(centres) < 2 * RowCost)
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
        var few = new QuantizedRows(rows.Beside(rows.Points.Take(sample)), new Quantizer(rows));
        var trial = new QuantizedElkanAssigner(few, MaxGroups, 1, context.Serial());
        trial.Prepare(centres, new float[centres.Count]);
        trial.Search(0).Start(0, sample.Length, centres, new int[sample.Length]);
        return trial;
    }

    private static int RangeSize(MetricView centres) =>
        QuantizedCentroids.RowGroup * (int)Math.Clamp((1L << 25) / ((long)centres.Count * centres.Dimensions), 2, 64);

    private void Allocate(int clusters)
    {
        // More centres go into the same groups, so that two sets of bounds are never held at once.
        var groups = FitContext.RangeCount(clusters, FitContext.RangeCount(clusters, maxGroups));
        bounds ??= new ElkanBounds(
            rows.View.Count, FitContext.RangeCount(groups, ElkanBounds.Lane) * ElkanBounds.Lane, horizon);
        var layers = FitContext.RangeCount(clusters, bounds.Groups);
        capacity = layers * bounds.Groups;
        rounded = new QuantizedCentroids(rows.Grid, capacity);
        searches = new QuantizedSearch?[context.Threads];
    }

    // Made by the thread that uses it, so that two searches do not share a cache line.
    private QuantizedSearch Search(int worker) =>
        searches[worker] ??= new QuantizedSearch(rows, rounded!, bounds!, capacity / bounds!.Groups);

    /// <summary>This pass's counted work on so many rows, over what the <see cref="CostLimit"/> allows.</summary>
    private double RelativeCost(MetricView centres, int rowCount)
    {
        double d = centres.Dimensions, cost = 0;
        foreach (var search in searches)
        {
            var (searched, dense, picked, refined, exact) = search?.Counts ?? default;
            cost += searched * RowCost;
            cost += (dense * ((d / 2) + 16)) + (picked * (d + 300));
            cost += (refined * ((3 * d) + 1200)) + (exact * ((10 * d) + 1000));
        }
        return cost / (rowCount * DenseCost(centres) * CostLimit);
    }

    /// <summary>
    /// One row of a dense pass, in float multiplications. Reading and packing it is worth 30 centres.
    /// </summary>
    private static double DenseCost(MetricView centres) => (centres.Count + 30.0) * (centres.Dimensions + 4);
}
