namespace Centroidal;

/// <summary>How a score treats the rows labelled -1.</summary>
public enum NoiseRule
{
    /// <summary>Together they count as one more cluster, as in scikit-learn.</summary>
    AsCluster,

    /// <summary>They are left out.</summary>
    Exclude,
}
