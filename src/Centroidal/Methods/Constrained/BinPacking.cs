namespace Centroidal;

/// <summary>
/// Bin-packing heuristics that find room for unassigned rows, at whatever cost in distance. The demand that is left
/// unplaced never grows.
/// </summary>
internal sealed class BinPacking(MetricView rows, MetricView centres, Demands demands, int[] labels, FitContext context)
{
    /// <summary>The rows and clusters that each of the two searches may look at, beyond a few sweeps' worth.</summary>
    private const long Effort = 1_000_000;

    private readonly double[] demand = demands.Values, room = demands.Room(labels), costs = new double[centres.Count];
    private readonly MutableMembership roster = new(labels, centres.Count, demands.Values);
    private readonly CostTable table = new(centres);
    private long effortLeft = Effort + (64L * rows.Count);

    /// <summary>
    /// Places waiting rows directly or in exchange for lighter ones, gathers room, and forces a row in when both are
    /// stuck. If that does not place every row, it tries to repack them all.
    /// </summary>
    public void Repair()
    {
        if (PlaceWaiting() || demands.Total > demands.Limit * room.Length || demand.Max() > demands.Limit)
            return;
        var (best, least, random) = (labels.ToArray(), demands.Unplaced(labels), new SeededRandom(0));
        while (effortLeft > 0)
        {
            if (!GatherRoom())
                ForceOneIn(random);
            if (PlaceWaiting())
                return;
            if (demands.Unplaced(labels) is var unplaced && unplaced < least - demands.Resolution)
                (best, least) = ([.. labels], unplaced);
        }
        best.CopyTo(labels, 0);
        Repack();
    }

    /// <summary>Puts a waiting row in a random cluster, and turns out random others until it fits.</summary>
    private void ForceOneIn(SeededRandom random)
    {
        var (row, cluster) = (Array.IndexOf(labels, -1), random.Next(room.Length));
        while (room[cluster] < demand[row] && roster[cluster].Length > 0)
            Move(roster[cluster][random.Next(roster[cluster].Length)], -1);
        Move(row, cluster);
    }

    private bool PlaceWaiting()
    {
        var waiting = new MinHeap();
        for (var row = 0; row < labels.Length; row++)
        {
            if (labels[row] < 0)
                waiting.Add(-demand[row], row);
        }
        effortLeft -= labels.Length + 64;
        var (stuck, lightest) = (double.NaN, demand.Where(value => value > 0).Min());
        while (waiting.Count > 0)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var row = waiting.CheapestRow;
            waiting.RemoveCheapest();
            if (demand[row] == stuck)
                continue;
            table.Costs(rows[row], costs);
            var cluster = PriorityRule.NearestWithRoom(costs, room, demand[row]);
            if (cluster < 0 && demand[row] > lightest && effortLeft > 0 && Displaced(row) is >= 0 and var other)
            {
                cluster = labels[other];
                Move(other, -1);
                waiting.Add(-demand[other], other);
            }
            if (cluster < 0)
                stuck = demand[row];
            else
                Move(row, cluster);
        }
        return double.IsNaN(stuck);
    }

    /// <summary>
    /// The lightest row that makes room for this heavier one, in the nearest cluster that has any; or -1.
    /// </summary>
    private int Displaced(int row)
    {
        var best = -1;
        for (var cluster = 0; cluster < room.Length; cluster++)
        {
            if (room[cluster] < demands.Resolution || (best >= 0 && costs[cluster] >= costs[labels[best]]))
                continue;
            effortLeft -= roster[cluster].Length;
            foreach (var other in roster[cluster])
            {
                var gained = demand[row] - demand[other];
                if (gained > demands.Resolution && gained <= room[cluster]
                    && (best < 0 || labels[best] != cluster || demand[other] < demand[best]))
                    best = other;
            }
        }
        return best;
    }

    /// <summary>
    /// Consolidates free capacity: moves demand out of the emptiest cluster that can give any, into fuller ones.
    /// Returns whether anything moved.
    /// </summary>
    private bool GatherRoom()
    {
        var order = Numbering.Descending(room);
        for (var i = 0; i < order.Length && effortLeft > 0; i++)
        {
            var gathered = false;
            for (var j = i + 1; j < order.Length && room[order[j]] > demands.Resolution && effortLeft > 0; j++)
                gathered |= Trade(order[i], order[j]);
            if (gathered)
                return true;
        }
        return false;
    }

    /// <summary>Makes the move or swap that passes the most demand from one cluster to another.</summary>
    private bool Trade(int from, int to)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        int[] givers = ByDemand(from), takers = [-1, .. ByDemand(to)];
        effortLeft -= givers.Length + takers.Length + 16;
        var (most, given, taken, next) = (demands.Resolution, -1, -1, 0);
        foreach (var row in givers)
        {
            while (next < takers.Length && demand[row] - DemandOf(takers[next]) > room[to])
                next++;
            if (next < takers.Length && demand[row] - DemandOf(takers[next]) > most)
                (most, given, taken) = (demand[row] - DemandOf(takers[next]), row, takers[next]);
        }
        if (taken >= 0)
            Move(taken, from);
        if (given >= 0)
            Move(given, to);
        return given >= 0;

        double DemandOf(int row) => row < 0 ? 0 : demand[row];

        int[] ByDemand(int cluster) => [.. roster[cluster].ToArray().OrderBy(row => demand[row])];
    }

    /// <summary>
    /// Backtracks through packings, heaviest row first, and takes over the first that holds every row.
    /// </summary>
    private void Repack()
    {
        var order = Array.FindAll(Numbering.Descending(demand), row => demand[row] > 0);
        var (free, chosen, before) = (new double[room.Length], new int[order.Length], new double[order.Length]);
        Array.Fill(free, demands.Limit);
        var (depth, cluster, effort) = (0, 0, Effort + (2L * order.Length * free.Length));
        while (depth < order.Length)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            // Clusters with equal room are interchangeable, so only the first of them is tried.
            for (; cluster < free.Length; cluster++, effort--)
            {
                if (free[cluster] >= demand[order[depth]] && Array.IndexOf(free, free[cluster]) == cluster)
                    break;
            }
            if (cluster < free.Length)
            {
                (chosen[depth], before[depth]) = (cluster, free[cluster]);
                free[cluster] -= demand[order[depth++]];
                cluster = 0;
                continue;
            }
            if (--depth < 0 || effort < 0)
                return;
            (free[chosen[depth]], cluster) = (before[depth], chosen[depth] + 1);
        }
        for (var i = 0; i < order.Length; i++)
            labels[order[i]] = chosen[i];
    }

    private void Move(int row, int cluster)
    {
        if (labels[row] >= 0)
            room[labels[row]] += demand[row];
        if (cluster >= 0)
            room[cluster] -= demand[row];
        roster.Move(row, cluster);
    }
}
