using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Greedy assignment by priority = demand / distance to the nearest centre (Geetha and others, 2009).
/// </summary>
/// <remarks>
/// Of the five unplaced rows of highest priority, the first that fits in its nearest cluster goes there. If none does,
/// the unplaced row of greatest demand goes to the nearest cluster with room, or is labelled -1.
/// </remarks>
internal static class PriorityRule
{
    private const int Window = 5;

    [MethodImpl(Compile.Hot)]
    public static void Assign(MetricView rows, MetricView centres, Demands demands, int[] labels, FitContext context)
    {
        var demand = demands.Values;
        new NearestCentroids(centres).Label(rows, labels, context);
        var priorities = NearestCentroids.Costs(rows, centres, labels, context);
        for (var row = 0; row < priorities.Length; row++)
            priorities[row] = demand[row] == 0 ? 0 : demand[row] / rows.ToDistance(priorities[row]);
        var urgent = Numbering.Descending(priorities);
        // Equally heavy rows keep their order of urgency.
        var heavy = Numbering.Descending(Array.ConvertAll(urgent, row => demand[row]));

        var (table, costs, room) = (new CostTable(centres), new double[centres.Count], new double[centres.Count]);
        Array.Fill(room, demands.Limit);
        var (placed, window) = (new bool[rows.Count], new List<int>(Window));
        for (int step = 0, nextUrgent = 0, nextHeavy = 0; step < rows.Count; step++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (; window.Count < Window && nextUrgent < urgent.Length; nextUrgent++)
            {
                if (!placed[urgent[nextUrgent]])
                    window.Add(urgent[nextUrgent]);
            }
            var first = 0;
            while (first < window.Count && demand[window[first]] > room[labels[window[first]]])
                first++;
            while (placed[urgent[heavy[nextHeavy]]])
                nextHeavy++;
            var row = first < window.Count ? window[first] : urgent[heavy[nextHeavy]];
            if (demand[row] > room[labels[row]])
            {
                table.Costs(rows[row], costs);
                labels[row] = NearestWithRoom(costs, room, demand[row]);
            }
            if (labels[row] >= 0)
                room[labels[row]] -= demand[row];
            placed[row] = true;
            window.Remove(row);
        }
    }

    /// <summary>The cheapest cluster that can take the demand, or -1.</summary>
    [MethodImpl(Compile.Hot)]
    public static int NearestWithRoom(double[] costs, double[] room, double demand)
    {
        var best = -1;
        for (var cluster = 0; cluster < costs.Length; cluster++)
        {
            if (room[cluster] >= demand && (best < 0 || costs[cluster] < costs[best]))
                best = cluster;
        }
        return best;
    }
}
