namespace Centroidal;

/// <summary>A walk laid out by position, with one more position of infinite height to close the last valley.</summary>
internal sealed class ReachabilityPlot
{
    public ReachabilityPlot(ReachabilityWalk walk, Points entries)
    {
        var (count, positions) = (entries.Count, new int[entries.Count]);
        (Heights, Sources, Widths, Before) =
            (new double[count + 1], new int[count], new double[count], new double[count + 1]);
        for (var position = 0; position < count; position++)
        {
            var entry = walk.Order[position];
            (positions[entry], Heights[position], Widths[position]) =
                (position, walk.Reachabilities[entry], entries.Weight(entry));
            Sources[position] = walk.Predecessors[entry] < 0 ? -1 : positions[walk.Predecessors[entry]];
            Before[position + 1] = Before[position] + Widths[position];
        }
        Heights[count] = double.PositiveInfinity;
    }

    public double[] Heights { get; }

    /// <summary>The position of each position's predecessor, or -1.</summary>
    public int[] Sources { get; }

    /// <summary>The weights. A width above 1 stands for a level stretch of that many rows.</summary>
    public double[] Widths { get; }

    /// <summary>The total width before each position.</summary>
    public double[] Before { get; }
}

/// <summary>
/// Finds the valleys between a steep fall and a steep rise (Ankerst et al. 1999), with the correction of their ends by
/// predecessors (Schubert and Gertz 2018). Step i leads from position i to the next; ranges include their ends.
/// </summary>
internal sealed class XiValleys
{
    private readonly ReachabilityPlot plot;
    private readonly double[] heights;
    private readonly double shrink;
    private readonly int minSamples, minSize;

    // The falls that can still begin a valley, each with the highest point since.
    private readonly List<(int Start, int End, double Peak)> falls = [];

    public XiValleys(ReachabilityPlot plot, double xi, int minSamples, int minSize)
    {
        (this.plot, heights, shrink, this.minSamples, this.minSize) = (plot, plot.Heights, 1 - xi, minSamples, minSize);
        var peak = 0.0;
        for (var step = 0; step < heights.Length - 1; step++)
        {
            peak = Math.Max(peak, heights[step]);
            var isFall = IsSteep(step, falling: true);
            if (!isFall && !IsSteep(step, falling: false))
                continue;
            DropFallsBelow(peak);
            var end = EndOfSlope(step, isFall);
            if (isFall)
                falls.Add((step, end, 0));
            else
                CloseValley(step, end);
            (step, peak) = (end, 0);
        }
    }

    /// <summary>The valleys that hold no other, from left to right.</summary>
    public List<(int Start, int End)> Innermost { get; } = [];

    // Two zeros or two infinities have no ratio, and count as level.
    private double Ratio(int step) => heights[step] / heights[step + 1];

    private bool IsSteep(int step, bool falling) => falling ? Ratio(step) >= 1 / shrink : Ratio(step) <= shrink;

    /// <summary>The last steep step before the slope turns back, or stays gentle for too long.</summary>
    private int EndOfSlope(int start, bool falling)
    {
        var (end, gentle) = (start, 0.0);
        for (var step = start + 1; step < heights.Length - 1; step++)
        {
            gentle += Math.Max(plot.Widths[step] - 1, 0);
            if (gentle > minSamples || (falling ? Ratio(step) < 1 : Ratio(step) > 1))
                break;
            (end, gentle) = IsSteep(step, falling) ? (step, 0) : (end, gentle + Math.Min(plot.Widths[step], 1));
        }
        return end;
    }

    private void DropFallsBelow(double peak)
    {
        var kept = 0;
        for (var i = 0; i < falls.Count; i++)
        {
            if (double.IsFinite(peak) && peak <= heights[falls[i].Start] * shrink)
                falls[kept++] = falls[i] with { Peak = Math.Max(falls[i].Peak, peak) };
        }
        falls.RemoveRange(kept, falls.Count - kept);
    }

    /// <summary>
    /// Pairs a rise with the nearest fall that makes a valley; those farther back would only enclose it.
    /// </summary>
    private void CloseValley(int riseStart, int riseEnd)
    {
        var rightRim = heights[riseEnd + 1];
        for (var i = falls.Count - 1; i >= 0 && falls[i].Peak <= rightRim * shrink; i--)
        {
            var (start, end, leftRim) = (falls[i].Start, riseEnd, heights[falls[i].Start]);
            if (leftRim * shrink >= rightRim)
            {
                while (start < falls[i].End && heights[start + 1] > rightRim)
                    start++;
            }
            else if (rightRim * shrink >= leftRim)
            {
                while (end > riseStart && heights[end - 1] > leftRim)
                    end--;
            }
            while (end >= riseStart && heights[start] <= heights[end] && plot.Sources[end] < start)
                end--;
            if (end < riseStart || Size(start, end) < Density.Needed(minSize))
                continue;
            if (Innermost.Count == 0 || Innermost[^1].End < start)
                Innermost.Add((start, end));
            return;
        }
    }

    // Of a level stretch at the start, only the last row is on the slope.
    private double Size(int start, int end) =>
        Math.Min(plot.Widths[start], 1) + (plot.Before[end + 1] - plot.Before[start + 1]);
}
