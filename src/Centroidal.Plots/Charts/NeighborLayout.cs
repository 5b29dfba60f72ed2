using System.Runtime.CompilerServices;
using ScottPlot;

namespace Centroidal.Plots;

/// <summary>
/// Lays rows out in a plane so that neighbours stay together, by stochastic gradient descent with negative sampling, as
/// in LargeVis (Tang and others, 2016) and UMAP. With the similarity q = 1 / (1 + d^2) of two places, each row raises
/// ln q to its nearest neighbours and ln(1 - q) to a few random rows.
/// </summary>
/// <remarks>
/// The descent runs on one thread with a fixed seed, and uses only the four basic operations, so it repeats exactly.
/// </remarks>
internal static class NeighborLayout
{
    private const int Epochs = 150, Repulsions = 10;
    private const double LongestStep = 4, Softening = 0.001;

    /// <summary>Moves the places, one for each row, from where they start.</summary>
    /// <param name="places">The places.</param>
    /// <param name="rows">The rows, which are compared in their own metric.</param>
    /// <param name="neighbours">How many neighbours hold each row.</param>
    /// <param name="pull">The strength, up to 1, with which two neighbouring rows attract each other.</param>
    /// <param name="context">Threads, for the search, and cancellation.</param>
    public static void Settle(
        Coordinates[] places, MetricView rows, int neighbours, Func<int, int, double> pull, FitContext context)
    {
        var k = Math.Min(neighbours, rows.Count - 1);
        if (k < 1)
            return;
        var found = rows.IsSparse
            ? SparseNeighbours(rows, k, pull, context)
            : NearestNeighbors.Search(rows, null, k, skipSelf: true, context);
        var edges = new List<Edge>();
        for (var row = 0; row < rows.Count; row++)
        {
            for (var rank = 0; rank < k; rank++)
            {
                var other = found.Indices(row)[rank];
                edges.Add(new Edge(row, other, pull(row, other) * 3 / (rank + 3)));
            }
        }
        var random = new SeededRandom(0);
        for (var epoch = 0; epoch < Epochs; epoch++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Descend(places, edges, rate: 1 - ((double)epoch / Epochs), random);
        }
    }

    /// <summary>A sparse row is about equally far from most others. Among those, the pull decides.</summary>
    private static NeighborResult SparseNeighbours(
        MetricView rows, int k, Func<int, int, double> pull, FitContext context)
    {
        var (costs, indices) = (SparseCosts.To(rows), new int[rows.Count * k]);
        var nearest = new double[indices.Length];
        context.ForRanges(rows.Count, 64, (first, end, _) =>
        {
            var distances = new double[costs.Width];
            for (var row = first; row < end; row++)
            {
                costs.Distances(rows.Sparse(row), distances);
                for (var other = 0; other < rows.Count; other++)
                    distances[other] *= 1 - (1e-5 * pull(row, other));
                distances[row] = double.MaxValue;
                var ranking = new Ranking(indices.AsSpan(row * k, k), nearest.AsSpan(row * k, k));
                ranking.OfferAll(distances.AsSpan(0, rows.Count));
                ranking.Sort();
            }
        });
        return new NeighborResult(k, indices, nearest);
    }

    [MethodImpl(Compile.Hot)]
    private static void Descend(Coordinates[] places, List<Edge> edges, double rate, SeededRandom random)
    {
        foreach (var (row, other, chance) in edges)
        {
            if (random.NextDouble() >= chance)
                continue;
            var (x, y) = (places[row].X, places[row].Y);
            var (across, up) = (x - places[other].X, y - places[other].Y);
            var step = 2 * rate / (1 + (across * across) + (up * up));
            places[other] = new Coordinates(places[other].X + (step * across), places[other].Y + (step * up));
            (x, y) = (x - (step * across), y - (step * up));
            for (var i = 0; i < Repulsions; i++)
            {
                var stranger = random.Next(places.Length);
                (across, up) = (x - places[stranger].X, y - places[stranger].Y);
                var squared = (across * across) + (up * up);
                var push = stranger == row ? 0 : 2 / ((Softening + squared) * (1 + squared));
                x += rate * Math.Clamp(push * across, -LongestStep, LongestStep);
                y += rate * Math.Clamp(push * up, -LongestStep, LongestStep);
            }
            places[row] = new Coordinates(x, y);
        }
    }

    /// <summary>A row, a neighbour, and the chance that they attract each other in one epoch.</summary>
    private readonly record struct Edge(int Row, int Other, double Chance);
}
