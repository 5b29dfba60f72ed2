namespace Centroidal;

/// <summary>What a <see cref="Scaler"/> does. A constant column is moved but not divided.</summary>
public enum Scaling
{
    /// <summary>Each column gets mean 0 and population standard deviation 1.</summary>
    Standard,

    /// <summary>Each column runs from 0 to 1. New rows may fall outside that range.</summary>
    MinMax,

    /// <summary>Each column gets mean 0.</summary>
    Center,

    /// <summary>Each row gets length 1; a row of zeros stays as it is.</summary>
    Unit,

    /// <summary>
    /// Each column gets median 0 and interquartile range 1, which outliers do not affect. Where that range is 0, the
    /// divisor is the mean distance from the median.
    /// </summary>
    Robust,
}
