using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Centroidal;

/// <summary>
/// Finds rows' exact nearest centres in three sieves: stored bounds name the centres worth a look, bytes bound those
/// afresh, and only the centres still in contention are measured in double. One thread's scratch space.
/// </summary>
internal sealed unsafe class ByteSearch
{
    private const float Down = 0.999999f, Up = 1.000001f;

    private readonly ByteRows rows;
    private readonly ByteCentres rounded;
    private readonly GroupBounds bounds;
    private readonly AlignedBuffer<int> memory;
    private readonly int* measured, picked, groups, contenders, waiting;
    private readonly float* placed;
    private readonly int layers, pitch;
    private int waitingCount;

    /// <param name="rows">The rows.</param>
    /// <param name="rounded">The centres' bytes.</param>
    /// <param name="bounds">The rows' bounds.</param>
    /// <param name="layers">The places for centres in each group.</param>
    public ByteSearch(ByteRows rows, ByteCentres rounded, GroupBounds bounds, int layers)
    {
        (this.rows, this.rounded, this.bounds, this.layers) = (rows, rounded, bounds, layers);
        pitch = (layers * bounds.Groups) + 48;
        memory = new AlignedBuffer<int>(
            ((ByteCentres.RowGroup + 3L) * pitch) + rows.Grid.Stride + ByteCentres.RowGroup);
        measured = memory.First;
        picked = measured + ((nint)ByteCentres.RowGroup * pitch);
        groups = picked + pitch;
        contenders = groups + pitch;
        placed = (float*)(contenders + pitch);
        waiting = (int*)(placed + rows.Grid.Stride);
    }

    /// <summary>
    /// Rows searched, and pairs measured: in bytes with every centre at once, in bytes one by one, and in double.
    /// </summary>
    public (long Rows, long Dense, long Picked, long Exact) Counts;

    public void Round(int centre, Space centres) => rounded.Set(centre, centres[centre], placed);

    /// <summary>Rounds rows to the grid and labels them, with no earlier bounds to go by.</summary>
    [MethodImpl(Compile.Hot)]
    public void Start(int first, int end, Space centres, int[] labels)
    {
        var reader = rows.Space.Reader;
        for (var row = first; row < end; row++)
        {
            var facts = rows.Grid.Round(reader[row], rows[row], placed);
            rows.Facts(row) = new(ByteCentres.RowTerm(facts), facts.Rounding, facts.Error, 0);
            Queue(row, centres, labels);
        }
        Flush(centres, labels);
    }

    /// <summary>Labels a few hundred rows again, after the centres moved by these distances.</summary>
    [MethodImpl(Compile.Hot)]
    public void Continue(int first, int end, Space centres, float[] moves, int[] labels)
    {
        Span<int> open = stackalloc int[end - first + 2];
        var count = 0;
        for (var row = first; row < end; row++)
        {
            ref var facts = ref rows.Facts(row);
            var upper = facts.Upper = (facts.Upper + moves[labels[row]]) * Up;
            open[count] = row;
            count += bounds.Decay(row, upper) || labels[row] >= centres.Count ? 1 : 0;
        }
        open[count] = open[count + 1] = first;

        // A picked pair costs about as much as two among all the others, and more when rows are short.
        var most = (int)(centres.Count * (rows.Grid.Stride + 40.0) / ((2 * rows.Grid.Stride) + 600) / layers) + 2;
        var reader = rows.Space.Reader;
        for (var i = 0; i < count; i++)
        {
            RowReader.Prefetch(rows[open[i + 2]], rows.Grid.Stride);
            if (rows.Grid.Stride <= 128)
                reader.Prefetch(open[i + 2]);
            if (!TryPicked(open[i], most, centres, labels))
                Queue(open[i], centres, labels);
        }
        Flush(centres, labels);
    }

    [MethodImpl(Compile.Hot)]
    private bool TryPicked(int row, int most, Space centres, int[] labels)
    {
        ref var facts = ref rows.Facts(row);
        var own = labels[row];
        var count = own < centres.Count
            ? bounds.Open(row, facts.Upper, layers == 1 ? own : own % bounds.Groups, groups, most)
            : -1;
        if (count < 0)
            return false;
        var width = (count + 7) & -8;
        Vector256<int>.Zero.Store(groups + count);
        for (var layer = 0; layer < layers; layer++)
        {
            rounded.Measure(rows[row], groups, count, layer * bounds.Groups, picked + (layer * width));
            Scan.Pad(picked + (layer * width) + width - 8, count + 8 - width);
        }
        Counts.Picked += count * layers;
        var squares = new GroupBounds.Layers(picked, layers, width, facts.Term);
        labels[row] = Decide(row, centres, squares, groups);
        bounds.Set(row, groups, count, squares, facts.Rounding + rounded.Rounding);
        return true;
    }

    [MethodImpl(Compile.Inline)]
    private void Queue(int row, Space centres, int[] labels)
    {
        waiting[waitingCount++] = row;
        if (waitingCount == ByteCentres.RowGroup)
            Flush(centres, labels);
    }

    /// <summary>Measures the waiting rows against every centre.</summary>
    [MethodImpl(Compile.Hot)]
    private void Flush(Space centres, int[] labels)
    {
        var count = waitingCount;
        if (count == 0)
            return;
        waitingCount = 0;
        var starts = stackalloc byte*[ByteCentres.RowGroup];
        for (var i = 0; i < ByteCentres.RowGroup; i++)
        {
            starts[i] = rows[waiting[Math.Min(i, count - 1)]];
            for (var centre = centres.Count & -8; centre < layers * bounds.Groups; centre += 8)
                Vector256.Create(int.MaxValue).Store(measured + ((nint)i * pitch) + centre);
        }
        for (var i = 0; rows.Space.Points.RowBytes <= 1024 && i < count; i++)
            rows.Space.Reader.Prefetch(waiting[i]);
        rounded.MeasureAll(starts, centres.Dimensions, measured, pitch);
        Counts.Dense += (long)count * centres.Count;
        for (var i = 0; i < count; i++)
        {
            var row = waiting[i];
            var squares = new GroupBounds.Layers(
                measured + ((nint)i * pitch), layers, bounds.Groups, rows.Facts(row).Term);
            labels[row] = Decide(row, centres, squares, null);
            if (rows.AreKept)
                bounds.SetAll(row, squares, rows.Facts(row).Rounding + rounded.Rounding);
        }
    }

    /// <summary>
    /// Finds the winner and stores its upper bound. The squares are left fit for lower bounds: the winner's is
    /// removed, and those measured exactly are raised to match. Columns are the listed groups, or else all of them.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Decide(int row, Space centres, GroupBounds.Layers squares, int* listed)
    {
        ref var facts = ref rows.Facts(row);
        Counts.Rows++;
        var length = squares.Count * squares.Width;
        var least = Scan.Least(squares.Values, length);
        var slack = facts.Rounding + rounded.Rounding;
        var distance = MathF.Sqrt(least + facts.Term);
        // Unless the leading centre was clipped, its error is within the centres' rounding.
        facts.Upper = (distance + facts.Error + rounded.Rounding) * Up;
        var rivals = IndexList.AtMost(squares.Values, length, Square(facts.Upper + slack, facts.Term), contenders);
        var (place, winner) = (contenders[0], Centre(contenders[0], squares.Width, listed));
        if (rivals > 1 || rounded.Error(winner) > rounded.Rounding)
            (place, winner) = Settle(row, centres, squares, listed, rivals);
        squares.Values[place] = int.MaxValue;
        return winner;
    }

    [MethodImpl(Compile.Hot)]
    private (int Place, int Winner) Settle(int row, Space centres, GroupBounds.Layers squares, int* listed, int rivals)
    {
        ref var facts = ref rows.Facts(row);
        var (scale, slack, place) = (rows.Grid.Scale, facts.Rounding + rounded.Rounding, 0);
        var contest = new Contest(rows.Space, row, centres);
        for (var isLast = false; ; isLast = true)
        {
            for (var i = 0; i < rivals; i++)
            {
                var centre = Centre(contenders[i], squares.Width, listed);
                var isRemoved = squares.Values[contenders[i]] == int.MaxValue;
                if (centre >= centres.Count || centre == contest.Winner || isRemoved)
                    continue;
                var distance = (float)(Math.Sqrt(contest.Enter(centre)) * scale);
                squares.Values[contenders[i]] = Square((distance + slack) * Down * Down, facts.Term);
                place = contest.Winner == centre ? contenders[i] : place;
            }
            // Fetching the row itself costs as much as four distances.
            Counts.Exact += rivals + 4;
            var assumed = facts.Upper;
            facts.Upper = ((float)(Math.Sqrt(contest.Least) * scale) * Up) + 1e-30f;
            if (isLast || facts.Upper <= assumed)
                return (place, contest.Winner);
            // A clipped centre was farther than it looked, so more centres are in contention.
            var limit = Square(facts.Upper + slack, facts.Term);
            rivals = IndexList.AtMost(squares.Values, squares.Count * squares.Width, limit, contenders);
        }
    }

    /// <summary>
    /// A distance as a square less the row's term, give or take a millionth. It stays below the padding.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private static int Square(float distance, int term) =>
        Sse.ConvertToInt32WithTruncation(Vector128.CreateScalarUnsafe(Scan.Min(distance * distance * Up, 1.5e9f)))
            - term;

    [MethodImpl(Compile.Inline)]
    private int Centre(int place, int width, int* listed) => listed == null ? place
        : place < width ? listed[place]
        : listed[place % width] + (place / width * bounds.Groups);
}
