namespace Centroidal;

/// <summary>
/// How weights enter formulas such as n - 1, which take one row away. A weight of 1 or more is a frequency, from which
/// 1 is taken. A weight below 1 is taken away whole, so that weights which add up to 1 work too.
/// </summary>
internal static class FrequencyWeights
{
    /// <summary>The part of a row's weight that is the row itself, rather than its repeats.</summary>
    public static double Own(double weight) => Math.Min(weight, 1);

    /// <summary>The least <see cref="Own"/> of any row with weight.</summary>
    public static double Unit(Points points)
    {
        var unit = 1.0;
        foreach (var weight in points.Weights)
            unit = weight > 0 ? Math.Min(unit, weight) : unit;
        return unit;
    }
}
