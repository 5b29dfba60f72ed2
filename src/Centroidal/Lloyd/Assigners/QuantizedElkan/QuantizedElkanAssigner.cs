namespace Centroidal;

/// <summary>
/// Elkan (2003), for many centres at high dimension. Each row x keeps an upper bound u on the distance to its own
/// centre, and a lower bound l[g] on the distance to every other centre of each group g:
///     u >= d(x, own centre),    d(x, c) >= l[g] for each other centre c in g.
/// When centres shift, u grows by its own centre's shift and l[g] drops by the largest shift in g. A group with l[g] >
/// u cannot hold the nearest centre. Memory permitting, each group is one centre.
/// </summary>
/// <remarks>
/// The lower bounds take a byte each (<see cref="ElkanBounds"/>). The groups that they leave open are measured on
/// copies of the rows with one byte a value (<see cref="Quantizer"/>, <see cref="QuantizedSearch"/>). All distances
/// here are in steps of the quantizer's grid.
/// </remarks>
internal sealed class QuantizedElkanAssigner
{
    /// <summary>In the second pass, one range of rows in this many is searched ahead of the others.</summary>
    private const int ScoutSpacing = 32;

    private readonly QuantizedRows rows;
    private readonly FitContext context;
    private readonly int maxGroups;
    private readonly float maxDistance;
    private readonly CentroidShifts history = new();
    private QuantizedSearch?[] searches = [];
    private QuantizedCentroids? quantized;
    private ElkanBounds? bounds;
    private int capacity, passes, costlyPasses;

    public QuantizedElkanAssigner(QuantizedRows rows, int maxGroups, float maxDistance, FitContext context) =>
        (this.rows, this.maxGroups, this.maxDistance, this.context) = (rows, maxGroups, maxDistance, context);

    /// <summary>The counted work that a pass should keep within, in dense passes.</summary>
    public double CostLimit { get; init; } = 1;

    /// <summary>The work of the latest pass, on all threads.</summary>
    public QuantizedWork Work
    {
        get
        {
            QuantizedWork work = default;
            foreach (var search in searches)
                work.Add(search?.Counts ?? default);
            return work;
        }
    }

    /// <summary>
    /// For a shape and budget that <see cref="AssignerCostModel.ForFit"/> accepts. Null if a trial on a few rows costs
    /// more than the limit, in dense passes.
    /// </summary>
    public static QuantizedElkanAssigner? TryCreate(
        MetricView rows, MetricView centres, long budget, FitContext context, double costLimit = 1)
    {
        if (Trial(rows, centres, context) is not { } trial)
            return null;
        var (count, nearest, any) = (trial.rows.View.Count, 0.0, 0.0);
        for (var row = 0; row < count; row++)
        {
            nearest += trial.rows.Facts(row).Upper;
            any += Math.Sqrt(trial.rows.View.Cost(row, centres, row % centres.Count)) * trial.rows.Quantizer.Scale;
        }
        // A one-byte bound saturates at this distance, and a smaller one gives it finer units. It need only reach a
        // few times the mean distance to the nearest centre, or a little beyond the mean distance to any centre.
        var maxDistance = (float)(Math.Min(3 * nearest, Math.Max(1.25 * any, 1.4 * nearest)) / count);
        if (!(trial.RelativeCost(centres, count) < costLimit && maxDistance is > 0 and < 1e9f))
            return null;
        var maxGroups = AssignerCostModel.AffordableGroups(rows.Count, rows.Dimensions, budget);
        var all = new QuantizedRows(rows, trial.rows.Quantizer);
        return new QuantizedElkanAssigner(all, maxGroups, maxDistance, context) { CostLimit = costLimit };
    }

    /// <summary>Labels rows once, or returns null if <see cref="QuantizedLabeller"/> would not pay.</summary>
    public static int[]? TryLabel(
        MetricView rows, MetricView centres, FitContext context, double costLimit = AssignerCostModel.MaxPredictCost)
    {
        if (context.Device is not null
            || QuantizedLabeller.TryCreate(rows, centres, context, costLimit) is not { } labeller)
        {
            return null;
        }
        var labels = new int[rows.Count];
        labeller.TryLabel(rows, labels);
        return labels;
    }

    /// <summary>For a trial: a search of other rows among its centres, which keeps no bounds.</summary>
    public QuantizedSearch SearchOnce(MetricView others) => new(
        new QuantizedRows(others, rows.Quantizer, areKept: false), quantized!, bounds!, capacity / bounds!.Groups);

    /// <summary>
    /// Labels the rows and returns true, unless counted work shows that quantizing does not pay, as when the grid is
    /// too coarse to tell the clusters apart. After it returns false, another assigner must label every row.
    /// </summary>
    public bool TryAssign(MetricView centres, int[] labels)
    {
        if (costlyPasses >= 2)
            return false;
        var shifts = history.Next(centres, rows.Quantizer.Scale);
        var isFirst = Prepare(centres, shifts);
        var size = RangeSize(centres);
        var ranges = FitContext.RangeCount(rows.View.Count, size);
        // The first means can lie far closer together than the starting centres did, too close for the grid. So the
        // second pass searches a few ranges first, and is abandoned if they cost too much.
        var scouts = ++passes == 2 ? (ranges + (ScoutSpacing / 2) - 1) / ScoutSpacing : 0;
        context.For(scouts, (scout, worker) => Visit((scout * ScoutSpacing) + (ScoutSpacing / 2), worker));
        if (scouts > 0 && RelativeCost(centres, scouts * size) > AssignerCostModel.HopelessCost)
            return false;
        context.For(ranges, (range, worker) =>
        {
            if (scouts == 0 || range % ScoutSpacing != ScoutSpacing / 2)
                Visit(range, worker);
        });
        var cost = RelativeCost(centres, rows.View.Count);
        costlyPasses = cost > AssignerCostModel.HopelessCost ? 2 : cost > 1 ? costlyPasses + 1 : 0;
        return true;

        void Visit(int range, int worker)
        {
            var (first, end) = (range * size, (int)Math.Min(rows.View.Count, (range + 1L) * size));
            if (isFirst)
                Search(worker).Start(first, end, centres, labels);
            else
                Search(worker).Continue(first, end, centres, shifts, labels);
        }
    }

    /// <summary>Quantizes the centres that shifted, and returns whether the rows have no usable bounds yet.</summary>
    private bool Prepare(MetricView centres, float[] shifts)
    {
        var isFirst = centres.Count > capacity;
        if (isFirst)
            Allocate(centres.Count);
        context.ForRanges(centres.Count, FitContext.RangeSize(4L * centres.Dimensions), (first, end, worker) =>
        {
            for (var centre = first; centre < end; centre++)
            {
                if (isFirst || shifts[centre] != 0)
                    Search(worker).Round(centre, centres);
            }
        });
        quantized!.Complete(centres.Count);
        bounds!.Prepare(shifts.AsSpan(0, centres.Count));
        foreach (var search in searches)
            search?.Counts = default;
        return isFirst;
    }

    /// <summary>One pass over evenly spaced rows, to count its work. Null if one of them cannot be quantized.</summary>
    public static QuantizedElkanAssigner? Trial(MetricView rows, MetricView centres, FitContext context)
    {
        var sample = new int[Math.Min(AssignerCostModel.TrialRows, rows.Count)];
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = (int)(((2L * i) + 1) * rows.Count / (2 * sample.Length));
            // Rows without a direction, and unusable ones, are left to the dense pass, whose error has their index.
            if (rows[sample[i]].Scale == 0 || !(Exact.Dot(rows[sample[i]], rows[sample[i]]) < ColumnStatistics.Limit))
                return null;
        }
        var few = new QuantizedRows(rows.Beside(rows.Points.Take(sample)), new Quantizer(rows));
        var trial = new QuantizedElkanAssigner(few, AssignerCostModel.MaxGroups, 1, context.Serial());
        trial.Prepare(centres, new float[centres.Count]);
        trial.Search(0).Start(0, sample.Length, centres, new int[sample.Length]);
        return trial;
    }

    public static int RangeSize(MetricView centres) =>
        QuantizedCentroids.RowGroup * (int)Math.Clamp((1L << 25) / ((long)centres.Count * centres.Dimensions), 2, 64);

    private void Allocate(int clusters)
    {
        // Centres that are added later join the existing groups, so that only one set of bounds is ever held.
        var groups = FitContext.RangeCount(clusters, FitContext.RangeCount(clusters, maxGroups));
        groups = FitContext.RangeCount(groups, ElkanBounds.GroupMultiple) * ElkanBounds.GroupMultiple;
        bounds ??= new ElkanBounds(rows.View.Count, groups, maxDistance);
        var layers = FitContext.RangeCount(clusters, bounds.Groups);
        capacity = layers * bounds.Groups;
        quantized = new QuantizedCentroids(rows.Quantizer, capacity);
        searches = new QuantizedSearch?[context.Threads];
    }

    // Made by the thread that uses it, so that two searches do not share a cache line.
    private QuantizedSearch Search(int worker) =>
        searches[worker] ??= new QuantizedSearch(rows, quantized!, bounds!, capacity / bounds!.Groups);

    /// <summary>
    /// The cost of this pass so far, which has covered so many rows, as a share of what <see cref="CostLimit"/> allows
    /// for them.
    /// </summary>
    public double RelativeCost(MetricView centres, int rowCount) =>
        AssignerCostModel.QuantizedCost(Work, centres.Dimensions)
        / (rowCount * AssignerCostModel.DenseCost(centres.Dimensions, centres.Count) * CostLimit);
}
