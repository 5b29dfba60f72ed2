using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Local search by shifts, swaps and ejection chains of length two. No cluster ever exceeds the capacity, the unplaced
/// demand never rises, and while that is unchanged the cost only falls.
/// </summary>
/// <remarks>
/// A row moves to a nearer cluster if there is room, or if one of that cluster's rows makes way at a smaller loss:
/// by taking the first row's place, which is a swap, or by going on to a third cluster.
/// </remarks>
internal sealed class LocalSearch(MetricView rows, Demands demands, int[] start, FitContext context) : IAssigner
{
    /// <summary>The nearest clusters that each row considers.</summary>
    private const int MaxChoices = 10;

    /// <summary>The most rows that are considered for ejection from one cluster to another, to admit one row.</summary>
    private const int MaxTries = 48;

    private readonly double[] demand = demands.Values;
    // choices[row * width + i] is a row's i-th nearest cluster. A "choice" is an index into it: one possible move.
    private int[] labels = [], choices = [];
    private double[] choiceCosts = [], ownCosts = [], room = [];
    private bool[] moved = [];
    private int width;

    public void Assign(MetricView centres, int[] labels)
    {
        if (this.labels != labels)
        {
            start.CopyTo(labels, 0);
            (this.labels, width, moved) = (labels, Math.Min(MaxChoices, centres.Count), new bool[labels.Length]);
            (choices, choiceCosts) = (new int[checked(labels.Length * width)], new double[labels.Length * width]);
            if (labels.AsSpan().Contains(-1))
                new BinPacking(rows, centres, demands, labels, context).Repair();
        }
        var table = new CostTable(centres);
        var size = CostReader.RangeSize(rows.Count, (long)centres.Count * rows.Dimensions, context);
        context.ForRanges(rows.Count, size, (first, end, _) =>
            Choose(new CostReader(table, centres, rows, first, end, context), centres.Count, first, end));
        do
            ownCosts = NearestCentroids.Costs(rows, centres, labels, context);
        while (Sweep());
    }

    [MethodImpl(Compile.Hot)]
    private void Choose(CostReader reader, int clusters, int first, int end)
    {
        var costs = new double[clusters];
        for (var row = first; row < end; row++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            reader.Next(rows[row], costs);
            var nearest = choices.AsSpan(row * width, width);
            var least = choiceCosts.AsSpan(row * width, width);
            for (var cluster = 0; cluster < costs.Length; cluster++)
            {
                if (cluster >= width && costs[cluster] >= least[^1])
                    continue;
                var place = Math.Min(cluster, width - 1);
                for (; place > 0 && costs[cluster] < least[place - 1]; place--)
                    (nearest[place], least[place]) = (nearest[place - 1], least[place - 1]);
                (nearest[place], least[place]) = (cluster, costs[cluster]);
            }
            if (demand[row] == 0)
                labels[row] = nearest[0];
        }
    }

    /// <summary>Tries every gainful move, the greatest gain first. A row moves at most once in a sweep.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Sweep()
    {
        room = demands.Room(labels);
        Array.Clear(moved);
        var (moves, greatestGain) = (new MinHeap(), new double[room.Length]);
        for (var choice = 0; choice < choices.Length; choice++)
        {
            // Gains within rounding of 0 could go round in a circle for ever.
            var change = Change(choice) + (1e-11 * rows.Points.Weight(choice / width) * ownCosts[choice / width]);
            if (change >= 0)
                continue;
            moves.Add(change, choice);
            greatestGain[choices[choice]] = Math.Max(greatestGain[choices[choice]], -change);
        }
        var exits = Exits(greatestGain);
        var improved = false;
        for (; moves.Count > 0; moves.RemoveCheapest())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var (row, to) = (moves.CheapestRow / width, choices[moves.CheapestRow]);
            if (moved[row] || (room[to] < demand[row] && !Eject(row, to, -moves.LeastCost, exits[to])))
                continue;
            Move(row, to);
            improved = true;
        }
        return improved;
    }

    /// <summary>What a choice adds to the cost; infinite where it is no move or the row takes no part.</summary>
    [MethodImpl(Compile.Inline)]
    private double Change(int choice)
    {
        var row = choice / width;
        return labels[row] < 0 || labels[row] == choices[choice] || demand[row] == 0
            ? double.PositiveInfinity
            : rows.Points.Weight(row) * (choiceCosts[choice] - ownCosts[row]);
    }

    /// <summary>For each cluster, the moves out of it that cost less than the best move into it gains.</summary>
    [MethodImpl(Compile.Hot)]
    private List<Exit>?[] Exits(double[] greatestGain)
    {
        var (useful, exits) = (new MinHeap(), new List<Exit>?[room.Length]);
        for (var choice = 0; choice < choices.Length; choice++)
        {
            if (Change(choice) is < double.PositiveInfinity and var change
                && change < greatestGain[labels[choice / width]])
                useful.Add(change, choice);
        }
        for (; useful.Count > 0; useful.RemoveCheapest())
        {
            var (choice, place) = (useful.CheapestRow, 0);
            var known = exits[labels[choice / width]] ??= [];
            while (place < known.Count && known[place].To != choices[choice])
                place++;
            if (place == known.Count)
                known.Add(new Exit(choices[choice]));
            known[place].Choices.Add(choice);
        }
        return exits;
    }

    /// <summary>
    /// Makes room for a row in a full cluster by ejecting the member whose move costs least, provided that it costs
    /// less than the row gains. Returns whether it did.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private bool Eject(int row, int cluster, double gain, List<Exit>? exits)
    {
        var (best, least, needed) = (-1, gain, demand[row] - room[cluster]);
        foreach (var exit in exits ?? [])
        {
            var available = room[exit.To] + (exit.To == labels[row] ? demand[row] : 0);
            while (exit.First < exit.Choices.Count && moved[exit.Choices[exit.First] / width])
                exit.First++;
            var end = available < needed ? 0 : Math.Min(exit.Choices.Count, exit.First + MaxTries);
            for (var i = exit.First; i < end; i++)
            {
                var (choice, other) = (exit.Choices[i], exit.Choices[i] / width);
                if (moved[other] || demand[other] < needed || demand[other] > available)
                    continue;
                if (Change(choice) < least)
                    (best, least) = (choice, Change(choice));
                break;
            }
        }
        if (best >= 0)
            Move(best / width, choices[best]);
        return best >= 0;
    }

    private void Move(int row, int cluster)
    {
        room[labels[row]] += demand[row];
        room[cluster] -= demand[row];
        (labels[row], moved[row]) = (cluster, true);
    }

    /// <summary>
    /// The choices that lead from one cluster to another, cheapest first. Those before First are spent.
    /// </summary>
    private sealed class Exit(int to)
    {
        public int To { get; } = to;

        public List<int> Choices { get; } = [];

        public int First { get; set; }
    }
}
