using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// For each candidate centre of k-means++, a bit for every row that may be nearer to it than to the row's present
/// centre. A float or quantized search sets the bits, allowing for its rounding, so it may mark too many rows but never
/// too few.
/// </summary>
internal sealed class CandidateMarks
{
    private readonly MetricView rows;
    private readonly FitContext context;
    private readonly ulong[][] marks;
    private readonly PackedCentroids? packed;
    private readonly QuantizedMarks? quantized;
    private readonly (Tile Tile, AlignedBuffer<float> Scores)?[] scratch;

    public CandidateMarks(MetricView rows, int capacity, FitContext context)
    {
        (this.rows, this.context) = (rows, context);
        Words = FitContext.RangeCount(rows.Count, Tile.Width);
        marks = new ulong[capacity][];
        packed = rows.IsEuclidean ? new PackedCentroids(new FloatScaling(rows), capacity) : null;
        if (rows.IsEuclidean
            && AssignerCostModel.ForPredict(rows.Count, rows.Dimensions, capacity) != AssignerKind.Dense)
            quantized = new QuantizedMarks(rows, capacity, context);
        scratch = new (Tile, AlignedBuffer<float>)?[context.Threads];
    }

    /// <summary>The length of one candidate's marks.</summary>
    public int Words { get; }

    /// <summary>Whether the latest marks came from quantized rows.</summary>
    public bool AreQuantized { get; private set; }

    public ReadOnlySpan<ulong> Of(int candidate) => marks[candidate];

    /// <param name="candidates">Rows.</param>
    /// <param name="costs">Each row's cost to its nearest centre so far.</param>
    public void Mark(int[] candidates, double[] costs)
    {
        for (var i = 0; i < candidates.Length; i++)
        {
            marks[i] ??= new ulong[Words];
            packed?.Set(i, rows[candidates[i]]);
        }
        // Quantizing a row costs about as much as measuring it against 64 candidates in floats.
        AreQuantized = candidates.Length > 64 && quantized?.TrySet(candidates, costs) == true;
        var table = packed is null ? new CostTable(rows.Beside(rows.TakeCentres(candidates))) : null;
        context.ForRanges(
            Words, Math.Max(8, FitContext.RangeSize(rows.Dimensions) / Tile.Width), (first, end, worker) =>
        {
            if (AreQuantized)
            {
                quantized!.Mark(marks, costs, first, end, worker);
                return;
            }
            if (table is not null)
            {
                MarkByTable(table, costs, first, end);
                return;
            }
            var (tile, scores) =
                scratch[worker] ??= (new Tile(packed!.FloatScaling), new(Tile.ScoreLength(marks.Length)));
            MarkByTiles(tile, scores.Span, candidates.Length, costs, first, end);
        });
    }

    [MethodImpl(Compile.Hot)]
    private void MarkByTiles(Tile tile, Span<float> scores, int candidates, double[] costs, int firstWord, int endWord)
    {
        Span<float> limits = stackalloc float[Tile.Width];
        Span<ulong> masks = stackalloc ulong[candidates];
        for (var word = firstWord; word < endWord; word++)
        {
            var first = word * Tile.Width;
            tile.Pack(rows, first, Math.Min(Tile.Width, rows.Count - first));
            tile.ScoreLimits(costs.AsSpan(first, tile.Count), limits);
            tile.Score(packed!, packed!.All[..candidates], scores);
            tile.Below(scores, limits, masks);
            for (var i = 0; i < candidates; i++)
                marks[i][word] = masks[i];
        }
    }

    [MethodImpl(Compile.Hot)]
    private void MarkByTable(CostTable table, double[] costs, int firstWord, int endWord)
    {
        var measured = new double[table.Count];
        for (var i = 0; i < measured.Length; i++)
            Array.Clear(marks[i], firstWord, endWord - firstWord);
        for (var row = firstWord * Tile.Width; row < Math.Min(rows.Count, (long)endWord * Tile.Width); row++)
        {
            table.Costs(rows[row], measured);
            for (var i = 0; i < measured.Length; i++)
                marks[i][row / Tile.Width] |= (measured[i] < costs[row] * (1 + 1e-9) ? 1UL : 0) << row;
        }
    }
}
