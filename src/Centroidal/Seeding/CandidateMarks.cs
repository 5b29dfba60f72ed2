using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// For each candidate centre, a bit for every row that it might bring nearer. No such row is ever missed.
/// </summary>
internal sealed class CandidateMarks
{
    private readonly MetricView rows;
    private readonly FitContext context;
    private readonly ulong[][] marks;
    private readonly PackedCentroids? packed;
    private readonly (Tile Tile, AlignedBuffer<float> Scores)?[] scratch;

    public CandidateMarks(MetricView rows, int capacity, FitContext context)
    {
        (this.rows, this.context) = (rows, context);
        Words = FitContext.RangeCount(rows.Count, Tile.Width);
        marks = new ulong[capacity][];
        packed = rows.IsEuclidean ? new PackedCentroids(new FloatScaling(rows), capacity) : null;
        scratch = new (Tile, AlignedBuffer<float>)?[context.Threads];
    }

    /// <summary>The length of one candidate's marks.</summary>
    public int Words { get; }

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
        var table = packed is null ? new CostTable(rows.Beside(rows.TakeCentres(candidates))) : null;
        context.ForRanges(Words, Math.Max(8, FitContext.RangeSize(rows.Dimensions) / Tile.Width), (first, end, worker) =>
        {
            if (table is not null)
            {
                MarkByTable(table, costs, first, end);
                return;
            }
            var (tile, scores) = scratch[worker] ??= (new Tile(packed!.FloatScaling), new(Tile.ScoreLength(marks.Length)));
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
