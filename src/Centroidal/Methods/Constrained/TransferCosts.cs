using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The edge costs of <see cref="SizeAssigner"/>'s graph: for each ordered pair of clusters, the least that it costs to
/// move one row from the first to the second.
/// </summary>
/// <remarks>
/// Only rows within a margin of moving at the present prices are listed, in a heap for each pair. The others are
/// covered by the pair's floor, a lower bound on their costs, and are measured again if a shortest path uses an edge
/// whose bound is that floor. So the margin affects the time taken, but not whether the result is optimal.
/// </remarks>
internal sealed class TransferCosts(MetricView rows, int k, double[] prices, int[] labels, FitContext context)
{
    // Tables of k x k, indexed by from * k + to. A bound is the lesser of the floor and the cheapest listed row's
    // cost. That row may have left the cluster since, so the bound may be too low but never too high.
    private readonly double[] bounds = new double[k * k], floors = new double[k * k];
    private readonly MinHeap?[] lists = new MinHeap[k * k];

    private readonly int[] listed = new int[k];
    private readonly List<(int Row, int To)>?[] leavers = new List<(int, int)>[k];
    private readonly double[] scratch = new double[k];
    private readonly MinHeap candidates = new();
    private readonly MarginScan?[] scans = new MarginScan[context.Threads];
    private readonly FloatScaling? scaling =
        rows.IsEuclidean && rows.Points.RowWeights is null ? new FloatScaling(rows) : null;
    private MutableMembership roster = null!;
    private MetricView centres = null!;
    private CostTable table = null!;
    private double margin;

    /// <summary>Whether a <see cref="MarginScan"/> has spared rows from being measured in double.</summary>
    public bool IsFiltered => Array.Exists(scans, scan => scan is not null);

    public int Size(int cluster) => roster[cluster].Length;

    /// <summary>For each cluster, no more than the cost of moving the cheapest row there.</summary>
    public ReadOnlySpan<double> Bounds(int from) => bounds.AsSpan(from * k, k);

    /// <summary>Starts afresh from new centres, and moves each row to where its cost plus the price is least.</summary>
    /// <param name="targets">The centres.</param>
    /// <param name="expectedMoves">About how many rows will have to be moved afterwards.</param>
    public void Survey(MetricView targets, int expectedMoves)
    {
        (centres, table) = (targets, new CostTable(targets));
        if (roster is null)
        {
            roster = new MutableMembership(labels, k, rows.Points.RowWeights);
            margin = NearestCentroids.TotalCost(rows, centres, labels, context) / rows.Count / 16;
        }
        else
        {
            var (wanted, had) = ((4.0 * expectedMoves) + (rows.Count / 64.0) + (4 * k), 1.0);
            foreach (var count in listed)
                had += count;
            margin *= had > wanted || had < rows.Count / 2 ? Math.Clamp(wanted / had, 0.25, 2) : 1;
        }
        var packed = scaling is null ? null : new PackedCentroids(scaling, centres);
        context.For(k, (cluster, worker) =>
            Survey(cluster, packed, packed is null ? null : scans[worker] ??= new MarginScan(packed.FloatScaling, k)));
        MoveLeavers();
        if (rows.Points.Weights.Contains(0))
            LabelWeightless();
    }

    /// <summary>Whether a listed row costs what the bound says. If not, the bound is made exact.</summary>
    [MethodImpl(Compile.Hot)]
    public bool Confirm(int from, int to)
    {
        var (pair, promised) = ((from * k) + to, bounds[(from * k) + to]);
        var list = lists[pair] ??= new MinHeap();
        Tighten(from, pair, list);
        if (list.LeastCost > floors[pair])
            Refill(from, to, list);
        return bounds[pair] <= promised;
    }

    /// <summary>Moves the row that <see cref="Confirm"/> found.</summary>
    [MethodImpl(Compile.Hot)]
    public void MoveCheapest(int from, int to)
    {
        var list = lists[(from * k) + to]!;
        Move(list.CheapestRow, to);
        Tighten(from, (from * k) + to, list);
    }

    [MethodImpl(Compile.Inline)]
    private void Tighten(int from, int pair, MinHeap list)
    {
        while (list.Count > 0 && labels[list.CheapestRow] != from)
            list.RemoveCheapest();
        bounds[pair] = double.MinNative(floors[pair], list.LeastCost);
    }

    [MethodImpl(Compile.Hot)]
    private void Survey(int cluster, PackedCentroids? packed, MarginScan? scan)
    {
        var (costs, leaving) = (new double[k], leavers[cluster] ??= []);
        leaving.Clear();
        listed[cluster] = 0;
        for (var to = 0; to < k; to++)
        {
            lists[(cluster * k) + to]?.Clear();
            floors[(cluster * k) + to] = bounds[(cluster * k) + to] = double.PositiveInfinity;
            costs[to] = prices[cluster] - prices[to] + margin;
        }
        scan?.Begin(cluster, costs);
        var members = scan is null ? roster[cluster] : CloseAmong(roster[cluster], packed!, scan);
        var reader = new CostReader(table, centres, rows, members, context);
        foreach (var row in members)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            reader.Next(rows[row], costs);
            var best = Preferred(row, cluster, costs);
            if (best == cluster)
                Enlist(row, cluster, costs);
            else
                leaving.Add((row, best));
        }
        for (var to = 0; scan is not null && to < k; to++)
        {
            var (pair, floor) = ((cluster * k) + to, scan.Floor(to));
            (floors[pair], bounds[pair]) = (Math.Min(floors[pair], floor), Math.Min(bounds[pair], floor));
        }
    }

    /// <summary>
    /// The members that the filter cannot rule out. It runs on the CPU even beside a device, since its floors steer the
    /// choice among equally cheap assignments.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int[] CloseAmong(ReadOnlySpan<int> members, PackedCentroids packed, MarginScan scan)
    {
        var found = new List<int>();
        for (var first = 0; first < members.Length; first += Tile.Width)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var tile = members.Slice(first, Math.Min(Tile.Width, members.Length - first));
            for (var close = scan.Close(rows, tile, packed); close != 0; close &= close - 1)
                found.Add(tile[BitOperations.TrailingZeroCount(close)]);
        }
        return found.ToArray();
    }

    [MethodImpl(Compile.Inline)]
    private int Preferred(int row, int cluster, double[] costs)
    {
        double weight = rows.Points.Weight(row), own = costs[cluster], price = prices[cluster];
        // Rounding in the prices must not make a tied row change sides at every pass.
        var (best, least) = (cluster, -1e-14 * (Math.Abs(price) + (weight * own)));
        for (var to = 0; to < costs.Length; to++)
        {
            var change = (weight * (costs[to] - own)) + (prices[to] - price);
            if (change < least)
                (best, least) = (to, change);
        }
        return best;
    }

    [MethodImpl(Compile.Hot)]
    private void MoveLeavers()
    {
        foreach (var leaving in leavers)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            foreach (var (row, to) in leaving!)
                Move(row, to);
        }
    }

    [MethodImpl(Compile.Inline)]
    private void Move(int row, int to)
    {
        roster.Move(row, to);
        table.Costs(rows[row], scratch);
        Enlist(row, to, scratch);
    }

    /// <summary>Accounts for a member of a cluster, in the lists or in the floors.</summary>
    [MethodImpl(Compile.Hot)]
    private void Enlist(int row, int cluster, double[] costs)
    {
        double weight = rows.Points.Weight(row), own = costs[cluster], reach = prices[cluster] + margin;
        var room = (4L * roster[cluster].Length) + 64;
        for (int to = 0, pair = cluster * k; to < costs.Length; to++, pair++)
        {
            var cost = weight * (costs[to] - own);
            if (cost >= floors[pair] || to == cluster)
                continue;
            bounds[pair] = double.MinNative(bounds[pair], cost);
            if (cost + prices[to] <= reach && listed[cluster]++ < room)
                (lists[pair] ??= new MinHeap()).Add(cost, row);
            else
                floors[pair] = cost;
        }
    }

    /// <summary>Measures every member again, and lists the cheapest eighth.</summary>
    [MethodImpl(Compile.Hot)]
    private void Refill(int from, int to, MinHeap list)
    {
        candidates.Clear();
        foreach (var row in roster[from])
        {
            candidates.Add(
                rows.Points.Weight(row) * (rows.Cost(row, centres, to) - rows.Cost(row, centres, from)), row);
        }
        list.Clear();
        for (var left = 16 + (candidates.Count / 8); left > 0 && candidates.Count > 0; left--)
        {
            list.Add(candidates.LeastCost, candidates.CheapestRow);
            candidates.RemoveCheapest();
        }
        (floors[(from * k) + to], bounds[(from * k) + to]) = (candidates.LeastCost, list.LeastCost);
    }

    private void LabelWeightless()
    {
        var nearest = new NearestCentroids(centres).Label(rows, context);
        for (var row = 0; row < labels.Length; row++)
            labels[row] = rows.Points.Weight(row) == 0 ? nearest[row] : labels[row];
    }
}
