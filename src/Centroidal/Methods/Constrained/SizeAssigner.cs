using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Labels rows at the least total cost that keeps every cluster's size within limits. This is the minimum-cost flow of
/// Bradley, Bennett and Demiriz (2000), solved by successive shortest paths on a graph of only k + 1 nodes.
/// </summary>
/// <remarks>
/// Each cluster is a node with a price, which is its dual variable. The invariant is that every row is in a cluster j
/// that minimises
///     weight x cost(row, j) + price[j],
/// which proves the labels optimal for their sizes. Each cluster also has a quota, the size that it should end with.
/// One more node, the sink, passes quota between clusters within the limits: a cluster priced above the sink has the
/// maximum quota, and one priced below it the minimum. Each shortest path moves one unit from a node over its quota to
/// one under it, until none is left.
/// Prices carry over between passes, so late passes move few rows. While the centres still move far, the prices from
/// solving the same problem on a sample are the better start.
/// </remarks>
internal sealed class SizeAssigner(MetricView rows, int minSize, int maxSize, FitContext context) : IAssigner
{
    /// <summary>A sample holds one row in this many, provided that leaves as many for each cluster.</summary>
    private const int Thinning = 6;

    private TransferCosts? transfers;
    private (SizeAssigner Assigner, int[] Labels)? sample;

    // One entry per cluster, and then the sink's.
    private double[] prices = [], distances = [];
    private int[] quotas = [], excess = [], previous = [], nodes = [];
    private int sink, paths;

    // About how many paths the last pass would have taken from the prices before it.
    private int expectedPaths;

    /// <summary>How many passes have started from a sample's prices.</summary>
    public int SampleStarts { get; private set; }

    /// <summary>Whether rows have gone through the float filter.</summary>
    public bool IsFiltered => transfers is { IsFiltered: true };

    public void Assign(MetricView centres, int[] labels)
    {
        if (transfers is null)
        {
            Reset(centres, labels);
            sample = Sample();
        }
        expectedPaths = 0;
        if (sample is var (assigner, sampleLabels))
        {
            assigner.Assign(centres, sampleLabels);
            // By chance, a sample's prices leave about sqrt(rows x k) paths to do. The last prices may leave fewer.
            if ((double)assigner.expectedPaths * Thinning > Math.Sqrt((double)rows.Count * sink))
                Adopt(assigner);
        }
        Solve(centres);
        expectedPaths = Math.Max(expectedPaths, paths);
        if (PricesDwarfCosts(centres, labels))
        {
            Reset(centres, labels);
            Solve(centres);
        }
    }

    private void Reset(MetricView centres, int[] labels)
    {
        sink = centres.Count;
        (prices, distances) = (new double[sink + 1], new double[sink + 1]);
        (quotas, excess, previous) = (new int[sink], new int[sink + 1], new int[sink + 1]);
        nodes = Numbering.Identity(sink + 1);
        transfers = new TransferCosts(rows, sink, prices, labels, context);
        new NearestCentroids(centres).Label(rows, labels, context);
    }

    private (SizeAssigner, int[])? Sample()
    {
        var draw = new EpochSampler(rows, new SeededRandom(0), byWeight: false);
        var count = draw.RowCount / Thinning;
        if (count < Thinning * sink)
            return null;
        var (low, high) =
            ((long)minSize * count / draw.RowCount, (((long)maxSize * count) + draw.RowCount - 1) / draw.RowCount);
        return (new SizeAssigner(draw.Sample(count, 1, context), (int)low, (int)high, context), new int[count]);
    }

    private void Adopt(SizeAssigner other)
    {
        SampleStarts++;
        other.LevelFreePrices();
        other.prices.CopyTo(prices, 0);
        for (var cluster = 0; cluster < sink; cluster++)
            quotas[cluster] = prices[cluster] > prices[sink] ? maxSize : minSize;
        expectedPaths = other.expectedPaths * Thinning;
    }

    /// <summary>A cluster that is at neither limit has the sink's price already, but for rounding.</summary>
    private void LevelFreePrices()
    {
        for (var cluster = 0; cluster < sink; cluster++)
        {
            if (quotas[cluster] > minSize && quotas[cluster] < maxSize)
                prices[cluster] = prices[sink];
        }
    }

    /// <summary>
    /// Whether prices left from a far costlier pass are over 1,000 times the present total cost, so that their rounding
    /// could hide a gain.
    /// </summary>
    private bool PricesDwarfCosts(MetricView centres, int[] labels)
    {
        var needed = 0.0;
        foreach (var price in prices)
            needed = Math.Max(needed, price / 1e3);
        for (var row = 0; row < rows.Count && needed > 0; row++)
            needed -= rows.Points.Weight(row) * rows.Cost(row, centres, labels[row]);
        return needed > 0;
    }

    private void Solve(MetricView centres)
    {
        LevelFreePrices();
        transfers!.Survey(centres, paths);
        SetQuotas();
        Balance();
    }

    private void SetQuotas()
    {
        excess[sink] = 0;
        for (var cluster = 0; cluster < sink; cluster++)
        {
            var size = transfers!.Size(cluster);
            if (prices[cluster] == prices[sink])
                quotas[cluster] = Math.Clamp(size, minSize, maxSize);
            excess[cluster] = size - quotas[cluster];
            excess[sink] -= excess[cluster];
        }
    }

    /// <summary>
    /// Augments along shortest paths until every node meets its quota. The sources take turns, so that prices move
    /// together and stay near those for which the cheapest moves were listed.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void Balance()
    {
        paths = 0;
        for (int source = 0, idle = 0; idle <= sink; source = source == sink ? 0 : source + 1)
        {
            idle = excess[source] > 0 ? 0 : idle + 1;
            if (idle > 0)
                continue;
            context.Cancellation.ThrowIfCancellationRequested();
            var target = ShortestPath(source);
            if (!Confirm(source, target))
                continue;
            // From the far end, so that no row arrives in a cluster before that cluster's own row has left.
            for (var to = target; to != source; to = previous[to])
            {
                var from = previous[to];
                if (to == sink)
                    quotas[from]++;
                else if (from == sink)
                    quotas[to]--;
                else
                    transfers!.MoveCheapest(from, to);
            }
            excess[source]--;
            excess[target]++;
            paths++;
        }
    }

    /// <summary>Whether every step of the path costs what its bound said. If not, the bounds are now exact.</summary>
    [MethodImpl(Compile.Inline)]
    private bool Confirm(int source, int target)
    {
        var holds = true;
        for (var to = target; to != source; to = previous[to])
            holds &= to == sink || previous[to] == sink || transfers!.Confirm(previous[to], to);
        return holds;
    }

    /// <summary>
    /// Dijkstra's search for the nearest node under its quota. Raises prices until the path to it is free.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int ShortestPath(int source)
    {
        var (price, distance, order) = (prices, distances, nodes);
        Array.Fill(distance, double.PositiveInfinity);
        distance[source] = 0;
        // The nodes from 'open' on are settled.
        var (node, place, open) = (source, Array.IndexOf(order, source), order.Length);
        while (excess[node] >= 0)
        {
            order[place] = order[--open];
            order[open] = node;
            var bounds = node == sink ? default : transfers!.Bounds(node);
            double reached = distance[node], own = price[node], least = double.PositiveInfinity;
            for (var i = 0; i < open; i++)
            {
                var next = order[i];
                var cost = (uint)next < (uint)bounds.Length ? bounds[next]
                    : (next == sink ? quotas[node] < maxSize : quotas[next] > minSize) ? 0 : double.PositiveInfinity;
                var total = reached + double.MaxNative(cost + (price[next] - own), 0);
                if (total < distance[next])
                    (distance[next], previous[next]) = (total, node);
                if (distance[next] < least || (distance[next] == least && excess[next] < 0))
                    (least, place) = (distance[next], i);
            }
            if (!double.IsFinite(least))
            {
                throw new ClusteringException(DiagnosticCode.Overflow,
                    "The distances do not fit in a double. Rescale the data to be nearer to 1.");
            }
            node = order[place];
        }
        for (var i = open; i < order.Length; i++)
            price[order[i]] += distance[node] - distance[order[i]];
        return node;
    }
}
