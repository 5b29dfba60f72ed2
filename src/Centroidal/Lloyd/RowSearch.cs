using System.Numerics;
using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Finds the exact nearest centre of any choice of rows, and in the same read the cost to it and whether it is tied.
/// For the Euclidean and cosine metrics, and a fixed number of centres.
/// </summary>
/// <remarks>
/// Tiles make a guess, and rule out the centres that lie beyond the guess's exact distance. They may work on a
/// <see cref="Sketch"/>, whose distances are never longer than the true ones.
/// </remarks>
internal sealed class RowSearch(MetricView rows, FitContext context, Sketch? sketch = null)
{
    private const double Closeness = 1 + 1e-9;

    private readonly Scratch?[] scratch = new Scratch[context.Threads];
    private readonly List<int> tied = [];
    private PackedCentroids? packed;
    private long rivals;

    /// <summary>For each row last searched, its <see cref="MetricView.Cost"/> to its centre.</summary>
    public double[] Costs { get; private set; } = [];

    /// <summary>
    /// The places, among the rows last searched and in no order, of those with another centre about as near.
    /// </summary>
    public int[] Tied => [.. tied];

    /// <summary>How many exact distances, beyond one a row, all searches so far have needed.</summary>
    public long Rivals => rivals;

    /// <summary>Labels the picked rows, or all if none are picked. Results are in the order of the picks.</summary>
    /// <exception cref="ClusteringException">A row holds a value that cannot be used.</exception>
    public void Find(MetricView centres, int[] labels, ReadOnlyMemory<int> picks = default)
    {
        var (count, targets) = (picks.IsEmpty ? rows.Count : picks.Length, sketch?.Of(centres) ?? centres);
        var blur = sketch?.Error(centres) ?? 0;
        packed ??= new PackedCentroids(new FloatScaling(targets), targets.Count);
        packed.Set(targets, context);
        Costs = Costs.Length == count ? Costs : HugePages.Array<double>(count);
        tied.Clear();
        var size = FitContext.RangeSize((centres.Count + 32L) * (targets.Dimensions + 8) / 8);
        context.ForRanges(count, size, (first, end, worker) =>
        {
            var own = scratch[worker] ??= new Scratch(packed);
            for (; first < end; first += Tile.Width)
            {
                SearchTile(
                    centres, blur, picks.Span, first, labels.AsSpan(first, Math.Min(Tile.Width, end - first)), own);
            }
        });
    }

    [MethodImpl(Compile.Hot)]
    private void SearchTile(
        MetricView centres, double blur, ReadOnlySpan<int> picks, int first, Span<int> labels, Scratch own)
    {
        var (tile, indices, guesses, limits, masks) = (own.Tile, own.Indices, own.Guesses, own.Limits, own.Masks);
        var scores = own.Scores.Span;
        for (var lane = 0; lane < labels.Length; lane++)
            indices[lane] = picks.IsEmpty ? first + lane : picks[first + lane];
        tile.Pack(sketch?.Rows ?? rows, indices.AsSpan(0, labels.Length));
        tile.Score(packed!, packed!.All, scores);
        LowestScores.Find(scores, masks.Length, guesses);
        for (var lane = 0; lane < labels.Length; lane++)
        {
            var cost = Costs[first + lane] =
                Exact.SquaredDistance(rows[indices[lane]], centres[labels[lane] = guesses[lane]]);
            if (!(cost < ColumnStatistics.Limit * ColumnStatistics.Limit))
                ColumnStatistics.RequireUsable(rows.Points, indices[lane]);
            limits[lane] = tile.ScoreLimit(lane, Reach(cost, blur));
        }
        tile.Below(scores, limits, masks);
        for (var lane = 0; lane < labels.Length; lane++)
            masks[guesses[lane]] &= ~(1UL << lane);
        if (masks.AsSpan().ContainsAnyExcept(0UL))
            Settle(centres, blur, first, labels, own);
    }

    [MethodImpl(Compile.Inline)]
    private static double Reach(double cost, double blur) =>
        (blur == 0 ? cost : cost + (blur * (blur + (2 * Math.Sqrt(cost))))) * Closeness * Closeness;

    /// <summary>Measures the rivals that remain, centre by centre so that each is read once.</summary>
    [MethodImpl(Compile.Hot)]
    private void Settle(MetricView centres, double blur, int first, Span<int> labels, Scratch own)
    {
        var (contested, entries) = (0UL, 0);
        for (var centre = 0; centre < own.Masks.Length; centre++)
        {
            for (var bits = own.Masks[centre]; bits != 0; bits &= bits - 1)
            {
                var lane = BitOperations.TrailingZeroCount(bits);
                if (own.Scores.Span[(centre * Tile.Width) + lane] > own.Limits[lane])
                    continue;
                ref var argMin = ref own.Contests[lane];
                if ((contested & (1UL << lane)) == 0)
                {
                    argMin = new ExactArgMin(rows, own.Indices[lane], centres);
                    argMin.Enter(labels[lane]);
                }
                argMin.Enter(centre);
                own.Limits[lane] = own.Tile.ScoreLimit(lane, Reach(argMin.Least, blur));
                (contested, entries) = (contested | (1UL << lane), entries + 1);
            }
        }
        Interlocked.Add(ref rivals, entries);
        for (; contested != 0; contested &= contested - 1)
        {
            var lane = BitOperations.TrailingZeroCount(contested);
            (labels[lane], Costs[first + lane]) = (own.Contests[lane].Winner, own.Contests[lane].Least);
            if (own.Contests[lane].RunnerUp > own.Contests[lane].Least * Closeness)
                continue;
            lock (tied)
                tied.Add(first + lane);
        }
    }

    private sealed class Scratch(PackedCentroids packed)
    {
        public Tile Tile { get; } = new(packed.FloatScaling);

        public AlignedBuffer<float> Scores { get; } = new(Tile.ScoreLength(packed.Count));

        public ulong[] Masks { get; } = new ulong[packed.Count];

        public int[] Indices { get; } = new int[Tile.Width];

        public int[] Guesses { get; } = new int[Tile.Width];

        public float[] Limits { get; } = new float[Tile.Width];

        public ExactArgMin[] Contests { get; } = new ExactArgMin[Tile.Width];
    }
}
