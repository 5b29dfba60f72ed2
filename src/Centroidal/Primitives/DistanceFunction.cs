using System.Globalization;

namespace Centroidal;

/// <summary>
/// A distance of which nothing is known but its value for each pair of rows. No box or bound applies to it, so the
/// searches measure every pair that they have no other reason to skip.
/// </summary>
internal abstract record DistanceFunction
{
    /// <summary>The name of the metric that the caller chose.</summary>
    public abstract string Name { get; }

    /// <summary>A finite distance of 0 or more. Thread-safe.</summary>
    public abstract double Between(Row query, Row target);

    /// <summary>Refuses a function that is plainly no distance on these rows, and returns them.</summary>
    public virtual Points RequireDistance(Points points) => points;
}

/// <summary>The function of <see cref="Metric.Custom"/>, with a check of every value that it returns.</summary>
internal sealed record CustomDistance(Func<ReadOnlySpan<double>, ReadOnlySpan<double>, double> Function)
    : DistanceFunction
{
    private const int PairsTried = 16, ValuesShown = 6;
    private const double Largest = 1e140;

    public override string Name => "custom";

    // A pair is always passed in one order, so that rounding cannot make it differ both ways round.
    public override double Between(Row query, Row target)
    {
        using var scratch = new RowScratch(stackalloc double[RowScratch.OnStack], 2 * query.Length);
        Span<double> x = scratch.Values[..query.Length], y = scratch.Values[query.Length..];
        query.CopyTo(x);
        target.CopyTo(y);
        return x.SequenceCompareTo(y) switch { 0 => 0, < 0 => Checked(x, y), _ => Checked(y, x) };
    }

    /// <summary>Tries a few pairs both ways round, and each of their first rows against itself.</summary>
    public override Points RequireDistance(Points points)
    {
        var (count, largest, leastOwn) = (Math.Min(PairsTried, points.Count - 1), 0.0, double.PositiveInfinity);
        var (worst, worstRow, forth, back) = (0.0, 0, 0.0, 0.0);
        for (var i = 0; i < count; i++)
        {
            var row = (int)((long)i * (points.Count - 1) / count);
            double[] x = points.GetRow(row), y = points.GetRow(row + 1);
            // Values that are not finite are the rows' fault, and a later check names them.
            if (x.SequenceEqual(y) || !x.Concat(y).All(double.IsFinite))
                continue;
            double there = Checked(x, y), home = Checked(y, x);
            (largest, leastOwn) = (Math.Max(largest, there), Math.Min(leastOwn, Function(x, x)));
            if (Math.Abs(there - home) > worst)
                (worst, worstRow, forth, back) = (Math.Abs(there - home), row, there, home);
        }
        if (worst > 1e-6 * largest)
        {
            throw new ClusteringException(DiagnosticCode.InvalidValue,
                $"{new RowIndex(worstRow)} is {forth} from the next by the distance function, but {back} the other " +
                $"way round. Make the function symmetric, as by averaging the two.");
        }
        if (largest > 0 && leastOwn > 1e-3 * largest)
        {
            throw new ClusteringException(DiagnosticCode.InvalidValue,
                $"The distance function puts rows {leastOwn} or more from themselves, not 0. If it is a similarity, " +
                $"turn it into a distance, such as 1 - similarity.");
        }
        return points;
    }

    private static string Show(ReadOnlySpan<double> row) =>
        "(" + string.Join(", ", row[..Math.Min(row.Length, ValuesShown)].ToArray()
            .Select(value => value.ToString("G6", CultureInfo.InvariantCulture)))
        + (row.Length > ValuesShown ? ", ...)" : ")");

    private double Checked(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Function(x, y) is var distance && distance is >= 0 and <= Largest
            ? distance
            : throw new ClusteringException(DiagnosticCode.InvalidValue,
                $"The distance function gave {distance} for the rows {Show(x)} and {Show(y)}. " +
                $"Make it return a number from 0 to {Largest:G1} for every pair.");
}
