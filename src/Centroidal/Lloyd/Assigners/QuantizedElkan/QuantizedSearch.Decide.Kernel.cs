using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Centroidal;

// The last stages of the search, from one row's quantized distances to its nearest centre. A place is an index into
// those distances, and the contenders are the places whose centres can still be the nearest.
internal sealed unsafe partial class QuantizedSearch
{
    /// <summary>
    /// Returns the nearest centre and stores the row's upper bound. It leaves <paramref name="squares"/> ready for the
    /// lower bounds: the winner's entry is removed, and entries that were measured more finely are tightened. The
    /// columns are the groups in <paramref name="listed"/>, or all groups if that is null.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int Decide(int row, MetricView centres, ElkanBounds.Layers squares, int* listed)
    {
        ref var facts = ref rows.Facts(row);
        Counts.Rows++;
        var length = squares.Count * squares.Width;
        var least = Branchless.Least(squares.Values, length);
        var slack = facts.Rounding + quantized.Rounding;
        var distance = MathF.Sqrt(least + facts.Term);
        // Unless the leading centre was clipped, its error is within the centres' rounding.
        facts.Upper = (distance + facts.Error + quantized.Rounding) * Up;
        var rivals = IndexList.AtMost(squares.Values, length, Square(facts.Upper + slack, facts.Term), contenders);
        var (place, winner) = (contenders[0], Centre(contenders[0], squares.Width, listed));
        var isOpen = rivals > 1 || quantized.Error(winner) > quantized.Rounding;
        if (isOpen && TryRefine(row, squares, listed, ref rivals))
            (place, winner, isOpen) = (contenders[0], centreIds[0], rivals > 1);
        if (isOpen)
            (place, winner) = Recheck(row, centres, squares, listed, rivals);
        squares.Values[place] = int.MaxValue;
        return winner;
    }

    /// <summary>
    /// Measures the contenders with their second bytes, lowers the upper bound, and drops those that are beaten.
    /// Returns false, leaving the contenders as they were, if that would raise the upper bound, as a clipped centre
    /// can.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private bool TryRefine(int row, ElkanBounds.Layers squares, int* listed, ref int rivals)
    {
        ref var facts = ref rows.Facts(row);
        var count = rivals;
        for (var i = 0; i < count; i++)
            centreIds[i] = Centre(contenders[i], squares.Width, listed);
        Vector128<int>.Zero.Store(centreIds + count);
        quantized.Refine(rows[row], centreIds, count, refined);
        var distances = (float*)refined;
        // The leader is the contender with the least upper bound on its distance from the row's grid point, and
        // reach is that bound.
        var (leader, reach) = (0, float.PositiveInfinity);
        for (var i = 0; i < count; i++)
        {
            var squared = (double)squares.Values[contenders[i]] + facts.Term + (refined[i] * (1.0 / Quantizer.Fine));
            distances[i] = MathF.Sqrt(Branchless.Max((float)squared, 0));
            var farthest = (distances[i] + quantized.Refined(centreIds[i]).Error) * Up;
            leader = farthest < reach ? centreIds[i] : leader;
            reach = Branchless.Min(reach, farthest);
        }
        var upper = (reach + facts.Error) * Up;
        if (!(upper <= facts.Upper && upper < float.PositiveInfinity))
            return false;

        var (slack, kept) = (facts.Rounding + quantized.Rounding, 0);
        for (var i = 0; i < count; i++)
        {
            var (place, centre) = (contenders[i], centreIds[i]);
            var (rounding, error) = quantized.Refined(centre);
            var lower = (distances[i] * Down) - ((facts.Rounding + rounding) * Up);
            squares.Values[place] = Square(Branchless.Max(lower + slack, 0) * Down * Down, facts.Term);
            (contenders[kept], centreIds[kept]) = (place, centre);
            // Moving the row by e changes the difference of two squared distances by at most 2 e times the centres'
            // separation, which is far tighter than two separate bounds when the centres are close.
            var nearest = (distances[i] * Down) - (error * Up);
            var isBeaten = lower > upper || (nearest > reach
                && (nearest - reach) * (nearest + reach) > 2.001f * facts.Error * quantized.Separation(leader, centre));
            kept += isBeaten ? 0 : 1;
        }
        Counts.Refined += count;
        (facts.Upper, rivals) = (upper, kept);
        return true;
    }

    /// <summary>Measures the contenders in double, and returns the nearest and its place.</summary>
    [MethodImpl(Compile.Hot)]
    private (int Place, int Winner) Recheck(
        int row, MetricView centres, ElkanBounds.Layers squares, int* listed, int rivals)
    {
        ref var facts = ref rows.Facts(row);
        var (scale, slack, place) = (rows.Quantizer.Scale, facts.Rounding + quantized.Rounding, 0);
        rows.View.Reader.Prefetch(row);
        var argMin = new ExactArgMin(rows.View, row, centres);
        for (var isLast = false; ; isLast = true)
        {
            for (var i = 0; i < rivals; i++)
            {
                var centre = Centre(contenders[i], squares.Width, listed);
                var isRemoved = squares.Values[contenders[i]] == int.MaxValue;
                if (centre >= centres.Count || centre == argMin.Winner || isRemoved)
                    continue;
                var distance = (float)(Math.Sqrt(argMin.Enter(centre)) * scale);
                squares.Values[contenders[i]] = Square((distance + slack) * Down * Down, facts.Term);
                place = argMin.Winner == centre ? contenders[i] : place;
            }
            // Fetching the row itself costs as much as four distances.
            Counts.Exact += rivals + 4;
            var assumed = facts.Upper;
            facts.Upper = ((float)(Math.Sqrt(argMin.Least) * scale) * Up) + 1e-30f;
            if (isLast || facts.Upper <= assumed)
                return (place, argMin.Winner);
            // A clipped centre was farther than it looked, so more centres are in contention.
            var limit = Square(facts.Upper + slack, facts.Term);
            rivals = IndexList.AtMost(squares.Values, squares.Count * squares.Width, limit, contenders);
        }
    }

    /// <summary>
    /// Converts a distance to an entry of the squares: its square, to a millionth, less the row's term. It is capped
    /// below the value that marks padding.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private static int Square(float distance, int term) =>
        Branchless.Truncate(Branchless.Min(distance * distance * Up, 1.5e9f)) - term;

    [MethodImpl(Compile.Inline)]
    private int Centre(int place, int width, int* listed) => listed == null ? place
        : place < width ? listed[place]
        : listed[place % width] + (place / width * bounds.Groups);
}
