using System.Runtime.CompilerServices;

namespace Centroidal;

/// <summary>The size of one row's values, found without allocating.</summary>
internal static class Magnitudes
{
    /// <summary>
    /// The scale at which a metric sees a row: 1, or <see cref="InverseLength"/>. It is NaN if a value is not finite or
    /// is beyond <see cref="ColumnStatistics.Limit"/>.
    /// </summary>
    public static double ScaleOf(Row row, bool toUnitLength)
    {
        const double Limit = ColumnStatistics.Limit;
        var isUsable = Exact.Dot(row, row) < Limit * Limit / 2 || Largest(row) <= Limit;
        return !isUsable ? double.NaN : toUnitLength ? InverseLength(row) : 1;
    }

    /// <summary>The scale that gives a row length 1: 0 if it has no direction, and NaN if it is not usable.</summary>
    [MethodImpl(Compile.Hot)]
    public static double InverseLength(Row row)
    {
        var squared = Exact.Dot(row, row);
        if (squared is > 1e-290 and < 1e290)
            return 1 / Math.Sqrt(squared);
        var largest = Largest(row);
        if (!(largest <= ColumnStatistics.Limit))
            return double.NaN;
        if (largest <= 1e-300)
            return 0;
        var shrunk = row.Scaled(1 / largest);
        return shrunk.Scale / Math.Sqrt(Exact.Dot(shrunk, shrunk));
    }

    public static double Largest(Row row)
    {
        var largest = 0.0;
        for (var column = 0; column < row.Length; column++)
            largest = Math.Max(largest, Math.Abs(row[column]));
        return largest;
    }
}
