namespace Centroidal;

/// <summary>How far apart two clusters are, which is the height at which they merge.</summary>
public enum Linkage
{
    /// <summary>
    /// For sizes a and b, the distance between the means times sqrt(2ab / (a + b)). Euclidean; under haversine, the
    /// distance is the straight line through the Earth.
    /// </summary>
    Ward,

    /// <summary>The least distance between a row of each.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "It is the linkage's name.")]
    Single,

    /// <summary>The greatest distance between a row of each. It keeps the distance of every pair of rows.</summary>
    Complete,

    /// <summary>The mean distance between a row of each. It keeps the distance of every pair of rows.</summary>
    Average,
}
