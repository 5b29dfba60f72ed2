namespace Centroidal;

/// <summary>Why a fit ended.</summary>
public enum StopReason
{
    /// <summary>No label changed.</summary>
    Stable,

    /// <summary>The last step was within the tolerance.</summary>
    Tolerance,

    /// <summary>The limit on passes was reached first.</summary>
    MaxIterations,
}
