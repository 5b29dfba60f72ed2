using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>
/// The optimal k-means of one-dimensional rows, in linear memory and a time that does not grow with k.
/// </summary>
/// <remarks>
/// Clusters are runs of the sorted values. Charging a price per run removes the constraint on their number, and the
/// least cost is convex in that number, so a few prices find exactly k (Grønlund and others, 2017).
/// </remarks>
internal sealed class KMeans1D
{
    // Running sums over the distinct values in order, about the middle one.
    private readonly double[] weights, sums, squares;
    private readonly double origin;
    private readonly int count;

    [MethodImpl(Compile.Hot)]
    private KMeans1D(Points points)
    {
        double[] values = new double[points.Count], shares = new double[points.Count];
        var length = 0;
        for (var row = 0; row < points.Count; row++)
        {
            if (points.Weight(row) > 0)
                (values[length], shares[length++]) = (points[row, 0], points.Weight(row));
        }
        Array.Sort(values, shares, 0, length);
        origin = values[length / 2];
        (weights, sums, squares) = (new double[length + 1], new double[length + 1], new double[length + 1]);
        for (var i = 0; i < length; i++)
        {
            var (last, gap) = (count, values[i] - origin);
            count += i == 0 || values[i] != values[i - 1] ? 1 : 0;
            weights[count] = weights[last] + shares[i];
            sums[count] = sums[last] + (shares[i] * gap);
            squares[count] = squares[last] + (shares[i] * gap * gap);
        }
    }

    /// <summary>Null if there are fewer than k distinct values.</summary>
    public static Points? Centres(MetricView rows, int k, FitContext context)
    {
        var line = new KMeans1D(rows.Points);
        if (line.count < k)
            return null;
        var cuts = line.Cuts(k, context);
        var centres = Points.Allocate(k, 1, rows.Points.IsSingle);
        for (var i = 0; i < k; i++)
            centres.WriteRow(i, [line.origin + line.Mean(cuts[i], cuts[i + 1])]);
        return centres;
    }

    /// <summary>
    /// The k + 1 boundaries of the best k runs. Two solutions with fewer and with more runs close in on k.
    /// </summary>
    private int[] Cuts(int k, FitContext context)
    {
        int[] fewer = [0, count], more = Numbering.Identity(count + 1);
        while (fewer.Length <= k && more.Length > k + 1)
        {
            // At this price both cost the same, so whatever beats them has a number of runs between theirs.
            var cuts = Cheapest((Cost(fewer) - Cost(more)) / (more.Length - fewer.Length), context);
            if (cuts.Length <= fewer.Length || cuts.Length >= more.Length)
                return Splice(fewer, more, k);
            (fewer, more) = cuts.Length <= k + 1 ? (cuts, more) : (fewer, cuts);
        }
        return fewer.Length == k + 1 ? fewer : more;
    }

    /// <summary>
    /// When two solutions with too few and too many runs are both best at one price, so is the start of one joined to
    /// the end of the other, at a place where a run of one lies within a run of the other. This makes one with k runs.
    /// </summary>
    private static int[] Splice(int[] fewer, int[] more, int k)
    {
        int lead = k + 1 - fewer.Length, i = 0;
        while (more[i + lead + 1] > fewer[i + 1])
            i++;
        return [.. more.AsSpan(0, i + lead + 1), .. fewer.AsSpan(i + 1)];
    }

    /// <summary>
    /// The boundaries that minimise the cost plus a price for each run, by dynamic programming. The best start of the
    /// last run never moves back as its end moves on, so a queue of candidate starts serves all ends in O(n log n).
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private int[] Cheapest(double price, FitContext context)
    {
        var best = new double[count + 1];
        int[] starts = new int[count + 1], queue = new int[count + 1], bestFrom = new int[count + 1];
        for (int end = 1, head = 0, tail = 0; end <= count; end++)
        {
            if (end % 65536 == 0)
                context.Cancellation.ThrowIfCancellationRequested();
            while (head < tail && bestFrom[head + 1] <= end)
                head++;
            starts[end] = queue[head];
            best[end] = best[queue[head]] + Cost(queue[head], end) + price;

            while (tail > head && Beats(best, end, queue[tail], Math.Max(bestFrom[tail], end + 1)))
                tail--;
            // The first end at which this start beats the last in the queue: gallop, then bisect.
            int low = Math.Max(bestFrom[tail], end + 1), high = low;
            for (var step = 1L; high <= count && !Beats(best, end, queue[tail], high); step *= 2)
                (low, high) = (high + 1, (int)Math.Min(high + step, count + 1L));
            while (low < high)
            {
                var middle = low + ((high - low) / 2);
                (low, high) = Beats(best, end, queue[tail], middle) ? (low, middle) : (middle + 1, high);
            }
            if (low <= count)
                (queue[++tail], bestFrom[tail]) = (end, low);
        }
        var cuts = new List<int> { count };
        while (cuts[^1] > 0)
            cuts.Add(starts[cuts[^1]]);
        cuts.Reverse();
        return [.. cuts];
    }

    [MethodImpl(Compile.Inline)]
    private bool Beats(double[] best, int start, int rival, int end) =>
        end <= count && best[start] + Cost(start, end) < best[rival] + Cost(rival, end);

    [MethodImpl(Compile.Inline)]
    private double Cost(int start, int end) =>
        squares[end] - squares[start] - ((sums[end] - sums[start]) * Mean(start, end));

    // A weight can vanish in the rounding of the running sum.
    [MethodImpl(Compile.Inline)]
    private double Mean(int start, int end) =>
        weights[end] > weights[start] ? (sums[end] - sums[start]) / (weights[end] - weights[start]) : 0;

    [MethodImpl(Compile.Hot)]
    private double Cost(int[] cuts)
    {
        var total = 0.0;
        for (var i = 1; i < cuts.Length; i++)
            total += Cost(cuts[i - 1], cuts[i]);
        return total;
    }
}
