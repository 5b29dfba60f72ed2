using ScottPlot;

namespace Centroidal.Plots;

/// <summary>One axis of a chart: its title and its range, which is never empty.</summary>
internal sealed record Axis(string Title, double Low, double High)
{
    /// <summary>Whether ticks fall on whole numbers only.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Ticks that name things, or none, instead of round numbers.</summary>
    public Tick[]? Names { get; init; }

    public double Span => High - Low;

    /// <summary>An axis that holds these values with a margin.</summary>
    public static Axis Around(string title, IEnumerable<double> values)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (var value in values)
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        if (low > high)
            return new Axis(title, 0, 1);
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        var margin = high > low ? Math.Max((high - low) * 0.05, size * 1e-14) : size / 10;
        return margin > 1e-300 ? new Axis(title, low - margin, high + margin) : new Axis(title, -1, 1);
    }

    /// <summary>An axis from zero to a little above this value.</summary>
    public static Axis UpTo(string title, double high) => new(title, 0, high > 1e-300 ? high * 1.06 : 1);

    /// <summary>Multiples of 1, 2 or 5 times a power of ten, about as many as asked for.</summary>
    public Tick[] Ticks(double count)
    {
        if (Names is not null)
            return Names;
        var rough = Math.Max(Span / Math.Max(2, count), IsWhole ? 1 : 0);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * (rough / power) switch { < 1.5 => 1, < 3.2 => 2, < 7.1 => 5, _ => 10 };
        var first = Math.Ceiling(Low / step);
        return [.. Enumerable.Range(0, (int)(Span / step) + 1).Select(i => (first + i) * step)
            .Where(value => value <= High)
            .Select(value => new Tick(value, Numerals.Number(value, step)))];
    }
}
