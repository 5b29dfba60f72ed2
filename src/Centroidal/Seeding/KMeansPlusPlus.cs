using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// Greedy k-means++ (Arthur and Vassilvitskii, 2007). Each step draws 2 + ln k candidate rows, each with a chance in
/// proportion to its weight times its cost to the nearest centre so far, and keeps the one that lowers the total cost
/// most.
/// </summary>
/// <remarks>
/// Done plainly, every step reads all rows. Here the candidates of many steps are drawn at once into a pool, and one
/// read marks the rows that each may bring nearer. Costs only fall, so the marks stay valid. Accepting a pooled
/// candidate with probability (its cost now) / (its cost when drawn) makes it a fair draw from the present costs. Only
/// marked rows are then measured, in double. Sparse rows take the same draws, and <see cref="SparseGains"/> measures.
/// </remarks>
internal sealed class KMeansPlusPlus
{
    private const int MaxPool = 192;
    private const int MaxMarkBytes = 32 << 20;

    private readonly MetricView rows;
    private readonly SeededRandom random;
    private readonly FitContext context;
    private readonly CandidateMarks marks = null!; // For dense rows.
    private readonly SparseGains? sparse;
    private readonly double[] costs;
    private readonly int trials, capacity, wordsPerRange;
    private (int Row, double Cost)[] pool = [];
    private int used;

    private KMeansPlusPlus(MetricView rows, int k, SeededRandom random, FitContext context)
    {
        (this.rows, this.random, this.context) = (rows, random, context);
        trials = 2 + (int)Math.Log(k);
        var affordable = Math.Min(8L * MaxMarkBytes / rows.Count, (long)trials * k);
        capacity = (int)Math.Clamp(affordable, 2 * trials, Math.Max(MaxPool, 2 * trials));
        costs = HugePages.Array<double>(rows.Count);
        if (rows.IsSparse)
            sparse = new SparseGains(rows, costs);
        else
            marks = new CandidateMarks(rows, capacity, context);
        wordsPerRange = Math.Min(64, FitContext.RangeSize(rows.Dimensions) / Tile.Width);
    }

    /// <summary>The rows chosen: k of them, or fewer if every other row with weight lies on one.</summary>
    public static int[] Choose(MetricView rows, int k, SeededRandom random, FitContext context)
    {
        var chosen = new List<int>(k) { new WeightedDraw(rows.Points, null, context).Next(random) };
        if (k > 1)
            new KMeansPlusPlus(rows, k, random, context).Extend(chosen, k);
        return [.. chosen];
    }

    private void Extend(List<int> chosen, int k)
    {
        if (sparse is null)
            MeasureFrom(chosen[0]);
        else
            sparse.Gain(chosen[0], apply: true);
        while (chosen.Count < k && DrawCandidates(chosen.Count, k) is { } candidates)
        {
            var best = Best(candidates, chosen.Count);
            if (sparse is null)
                context.ForRanges(marks.Words, 8 * wordsPerRange, (first, end, _) => Gain(best, first, end, true));
            else
                sparse.Gain(pool[best].Row, apply: true);
            chosen.Add(pool[best].Row);
            context.Report("seeding", chosen.Count, k);
        }
    }

    private void MeasureFrom(int centre) => context.ForRanges(
        rows.Count, FitContext.RangeSize(rows.Dimensions), [MethodImpl(Compile.Hot)] (first, end, _) =>
    {
        for (var row = first; row < end; row++)
            costs[row] = rows.Cost(row, rows, centre);
    });

    /// <summary>The places in the pool of this step's candidates, or null when no row has any cost left.</summary>
    private List<int>? DrawCandidates(int chosen, int k)
    {
        var accepted = new List<int>(trials);
        for (; accepted.Count < trials; used++)
        {
            if (used == pool.Length && !Refill(accepted, Math.Min(1 + (chosen / 3), k - chosen)))
                return null;
            if (random.NextDouble() * pool[used].Cost < costs[pool[used].Row])
                accepted.Add(used);
        }
        return accepted;
    }

    /// <summary>
    /// Draws a new pool, large enough for so many steps, and marks its rows. The candidates that this step has already
    /// accepted move to its head. Returns false if every row lies on a centre.
    /// </summary>
    private bool Refill(List<int> accepted, int steps)
    {
        var draw = new WeightedDraw(rows.Points, costs, context);
        if (!(draw.Total > 0))
            return false;
        var next = new (int Row, double Cost)[Math.Min(capacity, trials * steps)];
        var candidates = new int[next.Length];
        for (var i = 0; i < next.Length; i++)
        {
            candidates[i] = i < accepted.Count ? pool[accepted[i]].Row : draw.Next(random);
            next[i] = (candidates[i], costs[candidates[i]]);
        }
        for (used = 0; used < accepted.Count; used++)
            accepted[used] = used;
        pool = next;
        marks?.Mark(candidates, costs);
        return true;
    }

    /// <summary>Each candidate's gain in each range of the rows, range after range.</summary>
    private double[] Gains(List<int> candidates, int chosen)
    {
        if (sparse is not null)
            return [.. candidates.ConvertAll(place => sparse.Gain(pool[place].Row, apply: false))];
        // Every candidate visits a range in turn, while its rows are in cache.
        var gains = new double[FitContext.RangeCount(marks.Words, wordsPerRange) * trials];
        context.ForRanges(marks.Words, wordsPerRange, (first, end, _) =>
        {
            if (chosen < 32 * trials)
                FetchNarrowRows(first, end);
            for (var i = 0; i < trials; i++)
                gains[(first / wordsPerRange * trials) + i] = Gain(candidates[i], first, end, apply: false);
        });
        return gains;
    }

    private int Best(List<int> candidates, int chosen)
    {
        var gains = Gains(candidates, chosen);
        var (best, most) = (0, double.NegativeInfinity);
        for (var i = 0; i < trials; i++)
        {
            var gain = 0.0;
            for (var part = i; part < gains.Length; part += trials)
                gain += gains[part];
            // Equal gains are common, and rounding, which depends on the unit, must not choose between them.
            if (gain > most * (1 + 1e-9))
                (best, most) = (candidates[i], gain);
        }
        return best;
    }

    /// <summary>
    /// Early candidates touch most cache lines of short rows, and those arrive far sooner when read in order.
    /// </summary>
    private void FetchNarrowRows(int firstWord, int endWord)
    {
        if (rows.Points.RowBytes > 32)
            return;
        var (first, end) = (firstWord * Tile.Width, (int)Math.Min(rows.Count, (long)endWord * Tile.Width));
        RowAccessor.Prefetch(ref rows[first].First, (end - first) * rows.Points.RowBytes);
        RowAccessor.Prefetch(ref costs[first], (end - first) * sizeof(double));
    }

    /// <summary>
    /// By how much a pooled candidate would lower the cost of the rows in a range of 64-row words. With apply, the
    /// rows' costs are lowered.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private double Gain(int place, int firstWord, int endWord, bool apply)
    {
        var words = marks.Of(place)[..endWord];
        var gain = 0.0;
        Span<int> marked = stackalloc int[1024];
        while (firstWord < endWord)
            gain = Gain(marked[..IndexList.OfBits(words, ref firstWord, marked)], pool[place].Row, apply, gain);
        return gain;
    }

    // Short rows get a loop without calls, which keeps its values in registers.
    [MethodImpl(Compile.Hot | MethodImplOptions.NoInlining)]
    private double Gain(ReadOnlySpan<int> marked, int candidate, bool apply, double gain)
    {
        var isShort = rows.IsEuclidean && rows.Dimensions < 8;
        return isShort && rows.IsPlainSingle ? Gain(rows.Reader.PlainSingles, true, marked, candidate, apply, gain)
            : isShort ? Gain(rows.Reader, true, marked, candidate, apply, gain)
            : Gain(rows.Reader, false, marked, candidate, apply, gain);
    }

    [MethodImpl(Compile.Inline)]
    private double Gain(
        RowAccessor reader, bool isShort, ReadOnlySpan<int> marked, int candidate, bool apply, double gain)
    {
        var (weights, known) = (rows.Points.RowWeights, costs);
        var centre = reader[candidate];
        for (var i = 0; i < marked.Length; i++)
        {
            var row = marked[i];
            if (!isShort && i + 2 < marked.Length)
                reader.Prefetch(marked[i + 2]);
            var cost = isShort ? Exact.PlainSquaredDistance(reader[row], centre) : rows.Cost(row, rows, candidate);
            var saving = Exact.PositivePart(known[row] - cost);
            gain += weights is null ? saving : weights[row] * saving;
            if (apply)
                known[row] = Branchless.Min(known[row], cost);
        }
        return gain;
    }
}
